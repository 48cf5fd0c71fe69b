package persistence_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/algorithms/internal/morsetest"
	"github.com/topokernel/topokernel/algorithms/persistence"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/static"
	"github.com/topokernel/topokernel/topo/topotest"
)

func checkAgainstReduction(t *testing.T, c topo.Complex, f *topo.Field) {
	d := topotest.Must(persistence.Compute(t.Context(), c, f))
	var got [][3]int
	for _, p := range d.Barcode().Bars {
		got = append(got, [3]int{p.Dim, int(p.Birth), int(p.Death)})
	}
	if morsetest.SortClasses(got); !slices.Equal(got, morsetest.Reduce(f)) {
		t.Fatalf("got %v\nwant %v", got, morsetest.Reduce(f))
	}
	g := topotest.Must(gradient.Compute(t.Context(), c, f))
	if other := topotest.Must(persistence.FromGradient(t.Context(), g)); !slices.Equal(other.Barcode().Bars, d.Barcode().Bars) {
		t.Error("FromGradient differs")
	}
	// The strong Morse inequalities, of which the last is an equality.
	excess := 0
	for dim, n := range g.Counts() {
		if excess = n - d.Betti[dim] - excess; excess < 0 || excess > 0 && dim == c.Dim() {
			t.Errorf("critical cells %v, Betti numbers %v", g.Counts(), d.Betti)
		}
	}
}

func TestAgainstMatrixReduction(t *testing.T) {
	morsetest.EachCase(t, checkAgainstReduction)
	for _, m := range []*topo.Mesh{shapes.Cube(9), topotest.Hub(300, 3), shapes.MoebiusStrip(20, 6)} {
		checkAgainstReduction(t, morsetest.Static(m), morsetest.Noise(m))
	}
}

func TestSameOnEveryStructure(t *testing.T) {
	morsetest.EachCase(t, func(t *testing.T, c topo.Complex, f *topo.Field) {
		want := topotest.Must(persistence.Compute(t.Context(), c, f))
		for i, other := range topotest.Structures(t, c.Mesh()) {
			got := topotest.Must(persistence.Compute(parallel.WithThreads(t.Context(), 1+i%4), other, f))
			if !slices.Equal(got.Pairs, want.Pairs) || !slices.Equal(got.Essential, want.Essential) {
				t.Errorf("%s differs", other.Name())
			}
		}
	})
}

func TestCurveTableAndGeometry(t *testing.T) {
	morsetest.EachCase(t, func(t *testing.T, c topo.Complex, f *topo.Field) {
		d := topotest.Must(persistence.Compute(t.Context(), c, f))
		curve := d.Curve()
		for i, threshold := range curve.Thresholds {
			want := make([]int, c.Dim())
			for _, p := range d.Pairs {
				if p.Persistence() >= threshold {
					want[p.Dim]++
				}
			}
			for dim, counts := range curve.Counts {
				if counts[i] != want[dim] {
					t.Fatalf("%d pairs of dimension %d outlast %v, want %d", counts[i], dim, threshold, want[dim])
				}
			}
		}
		if g := d.Geometry(); len(g.Lines) != len(d.Pairs) || d.Table().NumRows() != len(g.Lines)+len(g.Markers) ||
			curve.Table().NumRows() != len(curve.Thresholds) {
			t.Error("the table or the geometry misses a class")
		}
	})
}

func TestArrowsThatRunUphillAreRefused(t *testing.T) {
	m := topotest.Must(topo.NewMesh([]topo.Point{{0}, {1}, {2}}, [][]int{{0, 1, 2}}))
	cell := gradient.NewCell
	g := topotest.Must(gradient.FromArrows(t.Context(), topotest.Must(m.Field("x")),
		[]gradient.Arrow{{Tail: cell(1), Head: cell(1, 2)}, {Tail: cell(0, 2), Head: cell(0, 1, 2)}}))
	if _, err := persistence.FromGradient(t.Context(), g); err == nil || !strings.Contains(err.Error(), "does not follow") {
		t.Error(err)
	}
}

// tryAllMatchings gives the first of a every partner, the diagonal included.
func tryAllMatchings(a, b []persistence.Pair) float64 {
	if len(a) == 0 && len(b) == 0 {
		return 0
	} else if len(a) == 0 {
		return tryAllMatchings(b, a)
	}
	best := max(a[0].Persistence()/2, tryAllMatchings(a[1:], b))
	for i, q := range b {
		cost := math.Abs(a[0].BirthValue - q.BirthValue)
		if a[0].DeathValue != q.DeathValue {
			cost = max(cost, math.Abs(a[0].DeathValue-q.DeathValue))
		}
		best = min(best, max(cost, tryAllMatchings(a[1:], slices.Delete(slices.Clone(b), i, i+1))))
	}
	return best
}

func TestBottleneckAgainstAllMatchings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 600 {
		value := func() float64 { return [...]float64{random.Float64(), float64(random.IntN(6))}[round%2] }
		var d [2]persistence.Diagram
		for side := range d {
			for range random.IntN(6) {
				birth := value()
				d[side].Pairs = append(d[side].Pairs, persistence.Pair{BirthValue: birth, DeathValue: birth + 2*value()})
			}
			if round%3 == 0 && random.IntN(5) > 0 {
				d[side].Essential = []persistence.Pair{{Death: -1, BirthValue: value(), DeathValue: math.Inf(1)}}
			}
		}
		want := tryAllMatchings(d[0].Barcode().Bars, d[1].Barcode().Bars)
		if got := topotest.Must(persistence.Bottleneck(t.Context(), &d[0], &d[1], 0)); got != want {
			t.Fatalf("%v and %v: got %v, want %v", d[0].Barcode().Bars, d[1].Barcode().Bars, got, want)
		}
	}
}

func TestDiagramsAreStable(t *testing.T) {
	m, random := shapes.Cube(14), rand.New(rand.NewPCG(3, 4))
	c, f := morsetest.Static(m), morsetest.Noise(m)
	shaken := slices.Clone(f.Values().(topo.Float64s))
	for i := range shaken {
		shaken[i] += 0.02 * (random.Float64() - 0.5)
	}
	a := topotest.Must(persistence.Compute(t.Context(), c, f))
	b := topotest.Must(persistence.Compute(t.Context(), c, topotest.Must(m.NewField("f", shaken))))
	for dim := range 3 {
		if got := topotest.Must(persistence.Bottleneck(t.Context(), a, b, dim)); got <= 0.005 || got > 0.01 {
			t.Errorf("dimension %d moved by %v", dim, got)
		}
	}
}

func Example() {
	ctx := context.Background()
	c := topotest.Must(static.New(ctx, shapes.Torus(32, 16), static.Options{}))
	f := c.Sample("height", func(x, y, z float64) float64 { return x + 0.1*y + 0.2*z })
	fmt.Println(topotest.Must(persistence.Compute(ctx, c, f)))
	// Output: persistence of "height": pairs by dimension [0 0], Betti numbers [1 2 1]
}

func TestATypedInDiagramPrints(t *testing.T) {
	d := &persistence.Diagram{Pairs: []persistence.Pair{{Dim: 1, BirthValue: 2, DeathValue: 5}}}
	if got, want := d.Table().Title, "persistence of no field: pairs by dimension [0 1], Betti numbers []"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if curve, bars := d.Curve().Table(), d.Barcode().Table(); len(curve.Columns) != 3 || curve.NumRows() != 1 || bars.NumRows() != 1 {
		t.Errorf("got the curve %v and the bars %v", curve, bars)
	}
}

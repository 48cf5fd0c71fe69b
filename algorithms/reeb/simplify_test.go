package reeb

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

// allKinds returns the Reeb graph, the join tree and the split tree.
func allKinds(t *testing.T, f *topo.Field) []*Graph {
	ctx, c := t.Context(), staticOn(t, f.Mesh())
	return []*Graph{topotest.Must(Compute(ctx, c, f, Options{})), topotest.Must(JoinTree(ctx, c, f, Options{})), topotest.Must(SplitTree(ctx, c, f, Options{}))}
}

// between counts, in the part of g from one node to another, the cycles and the
// pieces that hold a node of the given range.
func between(g *Graph, low, high int, holding span) (cycles, pieces int) {
	sets, roots := newSets(len(g.Nodes)), map[int32]bool{}
	for _, a := range g.Arcs {
		if x, y := int32(a.Lower), int32(a.Upper); a.Lower >= low && a.Upper <= high {
			if sets.Root(x) == sets.Root(y) {
				cycles++
			}
			sets.Join(x, y)
		}
	}
	for node := holding.lower; node <= holding.upper; node++ {
		roots[sets.Root(node)] = true
	}
	return cycles, len(roots)
}

// The pairs are right if they give the ranks that define them.
func TestFeaturesGiveThePersistentBettiNumbers(t *testing.T) {
	eachRandomField(t, 70, func(name string, f *topo.Field) {
		g := allKinds(t, f)[0]
		features, last := g.Features(), len(g.Nodes)-1
		for low := 0; low <= last; low += 1 + last/12 {
			for high := low; high <= last; high += 1 + last/12 {
				var got, want [3]int
				for _, x := range features {
					if x.Kind == Loop && x.Lower >= low && x.Upper <= high || x.Kind != Loop && x.Lower <= low && x.Upper > high && x.Kind == DownBranch ||
						x.Kind == UpBranch && x.Lower < low && x.Upper >= high {
						got[x.Kind]++
					}
				}
				early, late := span{0, int32(low)}, span{int32(high), int32(last)}
				want[Loop], _ = between(g, low, high, early)
				_, alive := between(g, 0, high, early)
				_, trunks := between(g, 0, last, early)
				want[DownBranch] = alive - trunks
				_, alive = between(g, low, last, late)
				_, trunks = between(g, 0, last, late)
				if want[UpBranch] = alive - trunks; got != want {
					t.Fatalf("%s, nodes %d to %d: got %v, want %v", name, low, high, got, want)
				}
			}
		}
	})
}

func requireWellFormed(t *testing.T, name string, g *Graph) {
	t.Helper()
	nodes, vertices := slices.Clone(g.Nodes), len(g.Nodes)
	for i, a := range g.Arcs {
		nodes[a.Lower].Up--
		nodes[a.Upper].Down--
		if vertices += a.Size; a.Lower >= a.Upper || len(g.Vertices(i)) != a.Size {
			t.Fatalf("%s: arc %v", name, a)
		}
	}
	for i, n := range g.Nodes {
		if n.Down == 1 && n.Up == 1 || nodes[i].Down != 0 || nodes[i].Up != 0 || g.Segmentation[n.Vertex] != none {
			t.Fatalf("%s: node %v", name, n)
		}
	}
	if want := len(newPlainMesh(g.Field).sorted); vertices != want {
		t.Fatalf("%s: %d of %d vertices are placed", name, vertices, want)
	}
}

func TestSimplifyKeepsExactlyTheLongBranches(t *testing.T) {
	eachRandomField(t, 105, func(name string, f *topo.Field) {
		for _, g := range allKinds(t, f) {
			for _, threshold := range []float64{0, 0.05, 0.3, 0.7, 100} {
				name := fmt.Sprintf("%s, %v, threshold %v", name, g.Kind, threshold)
				s := topotest.Must(g.Simplify(t.Context(), SimplifyOptions{Threshold: threshold}))
				requireWellFormed(t, name, s)
				if got, want := extrema(s, 0), extrema(g, threshold); !maps.Equal(got, want) || s.Components() != g.Components() {
					t.Fatalf("%s: %v has the extrema %v, want %v", name, s, got, want)
				}
				if threshold == 0 && (!slices.Equal(s.Arcs, g.Arcs) || !slices.Equal(s.Segmentation, g.Segmentation)) {
					t.Fatalf("%s: the graph changed", name)
				}
				// No feature of a merge tree hangs on a shorter one.
				if want := lasting(g, threshold); g.Kind != Contours && !slices.Equal(lasting(s, 0), want) {
					t.Fatalf("%s: kept %v, want %v", name, lasting(s, 0), want)
				}
				// A loop loses less than the threshold at each end, and is left only among longer features.
				isLongLoop := func(x Feature) bool { return x.Kind == Loop && x.Persistence >= 3*threshold }
				least := len(g.Features()) - len(slices.DeleteFunc(g.Features(), isLongLoop))
				if s.Loops() < least || s.Loops() > 0 && len(lasting(g, threshold)) == 0 {
					t.Fatalf("%s: %v, from %v", name, s, g.Features())
				}
			}
		}
	})
}

// extrema returns the minima and maxima that are not on a short branch.
func extrema(g *Graph, threshold float64) map[topo.InputID]bool {
	found := map[topo.InputID]bool{}
	for _, n := range g.Nodes {
		if n.Down == 0 || n.Up == 0 {
			found[n.Vertex] = true
		}
	}
	for _, x := range g.Features() {
		if x.Kind != Loop && x.Persistence < threshold {
			delete(found, g.Nodes[[]int{DownBranch: x.Lower, UpBranch: x.Upper}[x.Kind]].Vertex)
		}
	}
	return found
}

func TestZippingChangesNoLongerFeature(t *testing.T) {
	zipped := 0
	eachRandomField(t, 105, func(name string, f *topo.Field) {
		const threshold = 0.4
		g := allKinds(t, f)[0]
		s := newSimplification(g)
		if _, _, err := s.zipLoops(t.Context(), threshold, len(g.Nodes)); err != nil {
			t.Fatal(err)
		}
		s.refresh()
		after := topotest.Must(s.graph(t.Context()))
		if zipped += g.Loops() - after.Loops(); !slices.Equal(lasting(after, threshold), lasting(g, threshold)) {
			t.Fatalf("%s: %v became %v", name, g.Features(), after.Features())
		}
	})
	if zipped < 5 {
		t.Errorf("only %d loops were zipped", zipped)
	}
}

func lasting(g *Graph, threshold float64) (ends [][2]topo.InputID) {
	for _, x := range g.Features() {
		if x.Persistence >= threshold {
			ends = append(ends, [2]topo.InputID{g.Nodes[x.Lower].Vertex, g.Nodes[x.Upper].Vertex})
		}
	}
	return ends
}

func TestSimplifyFindsTheTorusUnderNoise(t *testing.T) {
	m := shapes.WithNoise(shapes.Torus(60, 30), 1)
	noise, values := topotest.Must(m.Field("noise")), make(topo.Float64s, m.NumPoints())
	for v := range m.NumPoints() {
		values[v] = m.Point(v)[2] + 0.2*noise.AtInput(v)
	}
	g := allKinds(t, topotest.Must(m.NewField("f", values)))[0]
	s := topotest.Must(g.Simplify(t.Context(), SimplifyOptions{Threshold: 0.25}))
	if len(g.Nodes) < 50 || len(s.Nodes) != 4 || s.Loops() != 1 {
		t.Fatalf("%v became %v", g, s)
	}
	// The two arcs of the loop are the ring's two sides.
	for _, arc := range []int{1, 2} {
		side := 0.0
		for _, v := range s.Vertices(arc) {
			side += math.Copysign(1, m.Point(v)[0])
		}
		if math.Abs(side) < 0.9*float64(s.Arcs[arc].Size) {
			t.Errorf("arc %d: %v of %d vertices on one side", arc, side, s.Arcs[arc].Size)
		}
	}
	if trunk := topotest.Must(s.Simplify(t.Context(), SimplifyOptions{Threshold: 2})); len(trunk.Arcs) != 1 {
		t.Errorf("without the loop: %v", trunk)
	}
	for _, threshold := range []float64{-1, math.NaN()} {
		if _, err := g.Simplify(t.Context(), SimplifyOptions{Threshold: threshold}); err == nil {
			t.Errorf("threshold %v was accepted", threshold)
		}
	}
}

func TestSimplifyKeepsALargeHoleAmongSmallOnes(t *testing.T) {
	for seed := range uint64(5) {
		plate := topotest.Must(shapes.WithNoise(shapes.Square(120), seed).Threshold("noise", 0.04, 1))
		distance := plate.Sample("distance", func(x, y, _ float64) float64 { return math.Hypot(x-0.5, y-0.5) })
		ring := topotest.Must(topotest.Must(plate.WithField(distance)).Threshold("distance", 0.25, 1))
		g := allKinds(t, topotest.Must(ring.Field("y")))[0]
		s := topotest.Must(g.Simplify(t.Context(), SimplifyOptions{Threshold: 0.4}))
		if features := s.Features(); g.Loops() < 200 || len(features) != 1 || features[0].Kind != Loop {
			t.Errorf("seed %d: of %d loops, %v are left", seed, g.Loops(), features)
		}
	}
}

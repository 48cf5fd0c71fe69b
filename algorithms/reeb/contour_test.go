package reeb

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func comparePoints(p, q topo.Point) int { return slices.Compare(p[:], q[:]) }

func TestContourCrossesTheEdgesOfItsArc(t *testing.T) {
	eachRandomField(t, 35, func(name string, f *topo.Field) {
		p, g := newPlainMesh(f), allKinds(t, f)[0]
		_, levels := p.byCountingContours()
		for i, a := range g.Arcs {
			lower, upper := p.rank[g.Nodes[a.Lower].Vertex], p.rank[g.Nodes[a.Upper].Vertex]
			for _, v := range []rank{lower, (lower + upper) / 2, upper} {
				value, level := f.AtInput(p.sorted[v]), min(v, upper-1)
				for level+1 < upper && f.AtInput(p.sorted[level+1]) == value {
					level++
				}
				var want []topo.Point
				for e, arc := range levels[level] {
					if arc.lower == lower && p.sorted[arc.toward] == g.toward[i] {
						want = append(want, crossing{p.sorted[p.edges[e].lower], p.sorted[p.edges[e].upper]}.at(f, value))
					}
				}
				got := topotest.Must(g.Contour(t.Context(), i, value)).Points
				slices.SortFunc(got, comparePoints)
				if slices.SortFunc(want, comparePoints); len(got) == 0 || !slices.Equal(got, want) {
					t.Fatalf("%s, arc %d at %v:\n got %v\nwant %v", name, i, value, got, want)
				}
			}
		}
	})
}

// In every kind of graph, the arcs at a value share the level set out among them.
func TestContoursOfAllArcsMakeTheLevelSet(t *testing.T) {
	const value = 0.4321
	eachRandomField(t, 35, func(name string, f *topo.Field) {
		p, want := newPlainMesh(f), 0
		for _, e := range p.edges {
			if f.AtInput(p.sorted[e.lower]) < value && value < f.AtInput(p.sorted[e.upper]) {
				want++
			}
		}
		for _, whole := range allKinds(t, f) {
			simpler := topotest.Must(whole.Simplify(t.Context(), SimplifyOptions{Threshold: 0.1}))
			for _, g := range []*Graph{whole, simpler, topotest.Must(simpler.Simplify(t.Context(), SimplifyOptions{Threshold: 0.3}))} {
				got := 0
				for i, a := range g.Arcs {
					if g.Nodes[a.Lower].Value < value && value < g.Nodes[a.Upper].Value {
						points := len(topotest.Must(g.Contour(t.Context(), i, value)).Points)
						got += cmp.Or(points, math.MaxInt32)
					}
				}
				// A removed branch may have gone to an arc that does not reach the value.
				if got > want || got < want && g == whole {
					t.Fatalf("%s, %v: %d points, want %d", name, g, got, want)
				}
			}
		}
	})
}

func TestContourOfABallIsASphereFacingOut(t *testing.T) {
	f := shapes.Cube(21).Sample("f", func(x, y, z float64) float64 { return math.Hypot(x-0.5, math.Hypot(y-0.5, z-0.5)) })
	g := allKinds(t, f)[0]
	sphere, volume := topotest.Must(g.Contour(t.Context(), 0, 0.4)), 0.0
	for _, polygon := range sphere.Polygons {
		for i := 2; i < len(polygon); i++ {
			a, b, c := sphere.Points[polygon[0]], sphere.Points[polygon[i-1]], sphere.Points[polygon[i]]
			volume += (a[0]*(b[1]*c[2]-b[2]*c[1]) + a[1]*(b[2]*c[0]-b[0]*c[2]) + a[2]*(b[0]*c[1]-b[1]*c[0])) / 6
		}
	}
	if want := 4 * math.Pi / 3 * 0.4 * 0.4 * 0.4; math.Abs(volume-want) > 0.02*want {
		t.Errorf("volume %v, want %v", volume, want)
	}
	if _, err := g.Contour(t.Context(), 0, 7); err == nil || !strings.Contains(err.Error(), "runs from 0 to") {
		t.Errorf("value out of range: got %v", err)
	}
	if _, err := g.Contour(t.Context(), -1, 0.4); err == nil || !strings.Contains(err.Error(), "no arc -1") {
		t.Errorf("arc out of range: got %v", err)
	}
}

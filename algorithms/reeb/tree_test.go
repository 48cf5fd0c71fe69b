package reeb

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

// bySweepingEdges builds a merge tree by union-find on the mesh itself.
func (p *plainMesh) bySweepingEdges(kind Kind) *Graph {
	n := len(p.sorted)
	whole, swept, seen := newSets(n), newSets(n), make([]bool, n)
	left := map[int32]int{}
	for _, e := range p.edges {
		whole.Join(e.lower, e.upper)
	}
	order := upTo(n)
	for _, v := range order {
		left[whole.Root(v)]++
	}
	if kind == Superlevel {
		slices.Reverse(order)
	}
	var arcs []*draftArc
	open, arcOf := map[int32]*draftArc{}, make([]*draftArc, n)
	for _, v := range order {
		roots := map[int32]*draftArc{}
		for _, e := range p.edges {
			if w := e.lower + e.upper - v; (e.lower == v || e.upper == v) && seen[w] {
				roots[swept.Root(w)] = open[swept.Root(w)]
			}
		}
		for root, arc := range roots {
			swept.Join(root, v)
			arc.upper = v
		}
		seen[v] = true
		switch left[whole.Root(v)]--; {
		case left[whole.Root(v)] == 0:
		case len(roots) == 1:
			arcOf[v] = slices.Collect(maps.Values(roots))[0]
			open[swept.Root(v)] = arcOf[v]
		default:
			open[swept.Root(v)] = &draftArc{v, none, none}
			arcs = append(arcs, open[swept.Root(v)])
		}
	}
	for _, a := range arcs {
		a.lower, a.upper = min(a.lower, a.upper), max(a.lower, a.upper)
	}
	return p.graph(arcs, arcOf)
}

func TestMergeTreesMatchASweepOfTheEdges(t *testing.T) {
	eachRandomField(t, 70, func(name string, f *topo.Field) {
		p, c := newPlainMesh(f), staticOn(t, f.Mesh())
		requireSame(t, name+", join", topotest.Must(JoinTree(t.Context(), c, f, Options{})), p.bySweepingEdges(Sublevel))
		requireSame(t, name+", split", topotest.Must(SplitTree(t.Context(), c, f, Options{})), p.bySweepingEdges(Superlevel))
	})
}

func TestContourTreeRefusesLoops(t *testing.T) {
	c := staticOn(t, shapes.Torus(16, 8))
	_, err := ContourTree(t.Context(), c, topotest.Must(c.Field("z")), Options{})
	if err == nil || !strings.Contains(err.Error(), "has loops (1, the first from vertex") {
		t.Errorf("torus: got %v", err)
	}
	c = staticOn(t, shapes.Terrain(20, 1))
	f := topotest.Must(c.Field("height"))
	want, _ := newPlainMesh(f).byCountingContours()
	requireSame(t, "terrain", topotest.Must(ContourTree(t.Context(), c, f, Options{})), want)
}

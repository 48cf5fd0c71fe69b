package reeb

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// Simplify returns the graph without the Features whose persistence is below the
// threshold; g stays as it is. A branch is flooded up to its saddle, and its
// vertices go to an arc there. A loop's sides are zipped together.
//
// Where features overlap, removing one can shorten another, which is then removed
// in turn if it has fallen below the threshold.
func (g *Graph) Simplify(ctx context.Context, threshold float64) (*Graph, error) {
	if !(threshold >= 0) {
		return nil, fmt.Errorf("persistence threshold %v: it must be 0 or more", threshold)
	}
	s := &simplification{source: g, arcs: make([]changingArc, len(g.Arcs))}
	for i, a := range g.outline().arcs {
		s.arcs[i].span = a
	}
	isShort := func(feature span) bool { return g.height(feature) < threshold }
	for changed := true; changed; {
		zipped, err := s.zipLoops(ctx, isShort)
		if err != nil {
			return nil, err
		}
		floodedDown, floodedUp := s.floodBranches(isShort, false), s.floodBranches(isShort, true)
		changed = zipped || floodedDown || floodedUp
	}
	s.dissolveRegularNodes()
	return s.graph(ctx)
}

// A simplification is the story of the source's arcs, which are its first. Nodes
// are named by their index in the source.
type simplification struct {
	source *Graph
	arcs   []changingArc
}

// A changingArc is live until others take it in.
type changingArc struct {
	span
	// heirs is a path, from the bottom up.
	heirs []int32
	// index is a live arc's place in the simplified graph.
	index int32
}

func (s *simplification) add(ends span) int32 {
	s.arcs = append(s.arcs, changingArc{span: ends})
	return int32(len(s.arcs) - 1)
}

// live returns the graph as it stands, and where its arcs are in s.arcs.
func (s *simplification) live() (o outline, ids []int32) {
	o.nodes = len(s.source.Nodes)
	for id, a := range s.arcs {
		if a.heirs == nil {
			o.arcs, ids = append(o.arcs, a.span), append(ids, int32(id))
		}
	}
	return o, ids
}

// floodBranches shrinks each short down branch, or up branch, to its saddle. Arcs
// that led out of the branch start at the saddle.
func (s *simplification) floodBranches(isShort func(span) bool, upBranches bool) (changed bool) {
	o, ids := s.live()
	upright := func(x span) span { return x }
	if upBranches {
		o, upright = o.mirrored(), o.mirror
	}
	parent, oldest := o.sublevelComponents()
	surface := make([]int32, o.nodes)
	for node, join := range slices.Backward(parent) {
		surface[node] = int32(node)
		if join != none && (surface[join] != join || oldest[join] != oldest[node] && isShort(upright(span{oldest[node], join}))) {
			surface[node] = surface[join]
		}
	}
	// The elder side of a saddle always keeps an arc below it.
	heirAt := make([]int32, o.nodes)
	for i, a := range o.arcs {
		if surface[a.lower] != surface[a.upper] {
			heirAt[a.upper] = ids[i]
		}
	}
	for i, a := range o.arcs {
		if saddle := surface[a.lower]; saddle != a.lower {
			heir := heirAt[saddle]
			if saddle != surface[a.upper] {
				heir = s.add(upright(span{saddle, a.upper}))
			}
			s.arcs[ids[i]].heirs, changed = []int32{heir}, true
		}
	}
	return changed
}

// dissolveRegularNodes joins the arcs at nodes that have one below and one above.
func (s *simplification) dissolveRegularNodes() {
	o, ids := s.live()
	down, up, next := make([]int32, o.nodes), make([]int32, o.nodes), make([]int, o.nodes)
	for i, a := range o.arcs {
		up[a.lower]++
		down[a.upper]++
		next[a.lower] = i
	}
	isRegular := func(node int32) bool { return down[node] == 1 && up[node] == 1 }
	for i, a := range o.arcs {
		if isRegular(a.lower) || !isRegular(a.upper) {
			continue
		}
		whole := []int32{s.add(a)}
		s.arcs[ids[i]].heirs = whole
		for ends := &s.arcs[whole[0]].span; isRegular(ends.upper); ends.upper = o.arcs[next[ends.upper]].upper {
			s.arcs[ids[next[ends.upper]]].heirs = whole
		}
	}
}

// image returns the arc of the simplified graph that took in a source arc at a level.
func (s *simplification) image(arc int32, isBelow func(topo.InputID) bool) int32 {
	for heirs := s.arcs[arc].heirs; heirs != nil; heirs = s.arcs[arc].heirs {
		arc = heirs[sort.Search(len(heirs)-1, func(i int) bool { return !isBelow(s.source.Nodes[s.arcs[heirs[i]].upper].Vertex) })]
	}
	return s.arcs[arc].index
}

func (s *simplification) graph(ctx context.Context) (*Graph, error) {
	g := &Graph{Kind: s.source.Kind, Field: s.source.Field, simplified: s}
	_, ids := s.live()
	down, up, nodeAt := make([]int, len(s.source.Nodes)), make([]int, len(s.source.Nodes)), make([]int, len(s.source.Nodes))
	for _, id := range ids {
		up[s.arcs[id].lower]++
		down[s.arcs[id].upper]++
	}
	for i, n := range s.source.Nodes {
		if n.Down, n.Up = down[i], up[i]; n.Down+n.Up > 0 {
			nodeAt[i], g.Nodes = len(g.Nodes), append(g.Nodes, n)
		}
	}
	slices.SortFunc(ids, func(x, y int32) int {
		return cmp.Or(cmp.Compare(s.arcs[x].lower, s.arcs[y].lower), cmp.Compare(s.arcs[x].upper, s.arcs[y].upper), cmp.Compare(x, y))
	})
	for i, id := range ids {
		a := &s.arcs[id]
		a.index, g.Arcs = int32(i), append(g.Arcs, Arc{Lower: nodeAt[a.lower], Upper: nodeAt[a.upper]})
	}
	if err := s.segment(ctx, g); err != nil {
		return nil, err
	}
	return g, nil
}

func (s *simplification) segment(ctx context.Context, g *Graph) error {
	g.Segmentation = slices.Clone(s.source.Segmentation)
	// A node that has gone follows one of its arcs.
	for i, a := range s.source.Arcs {
		g.Segmentation[s.source.Nodes[a.Lower].Vertex], g.Segmentation[s.source.Nodes[a.Upper].Vertex] = int32(i), int32(i)
	}
	for _, n := range g.Nodes {
		g.Segmentation[n.Vertex] = none
	}
	less, err := g.inputOrder()
	if err != nil {
		return err
	}
	err = parallel.For(ctx, "Simplifying", len(g.Segmentation), func(_, lo, hi int) error {
		for v := topo.InputID(lo); v < topo.InputID(hi); v++ {
			if arc := g.Segmentation[v]; arc != none {
				g.Segmentation[v] = s.image(arc, func(node topo.InputID) bool { return less(node, v) })
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, arc := range g.Segmentation {
		if arc != none {
			g.Arcs[arc].Size++
		}
	}
	return nil
}

// inputOrder returns the order of the vertices, for input ids.
func (g *Graph) inputOrder() (less func(a, b topo.InputID) bool, err error) {
	f, err := g.Field.Mesh().NewField(g.Field.Name(), g.Field.Values())
	return func(a, b topo.InputID) bool { return f.Less(topo.ID(a), topo.ID(b)) }, err
}

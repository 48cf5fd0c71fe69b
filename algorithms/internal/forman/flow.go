package forman

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// The ends of a path, other than an index into Critical.
const (
	// Boundary is a facet of one top cell.
	Boundary = -1
	// Fork is a facet of three or more, where an ascending path has no one way on.
	Fork = -2
)

// stop turns the index of a critical cell into a step, and back.
func stop(i int32) int32 { return -3 - i }

// ascents holds the steps of ascending paths.
type ascents struct {
	// across holds for each top cell the one beyond its facet, Boundary, Fork, or
	// the stop of its own index.
	across []int32
	// forked tells whether two V-paths of top cells can meet.
	forked bool
}

func (g *Gradient) finishAscents(across []int32) *ascents {
	a := &ascents{across: across}
	for i, c := range g.Critical {
		if c.Cell.Dim() == g.Mesh.Dim() {
			across[c.tops[0]] = stop(int32(i))
		}
		a.forked = a.forked || len(c.tops) > 2
	}
	a.forked = a.forked || slices.Contains(across, Fork)
	return a
}

func (g *Gradient) buildAscents(ctx context.Context) (*ascents, error) {
	if _, err := g.stars.get(ctx, g.buildStars); err != nil {
		return nil, err
	}
	across := make([]int32, len(g.facets))
	err := parallel.For(ctx, "Indexing paths", len(across), func(_, lo, hi int) error {
		for t := topo.ID(lo); t < topo.ID(hi); t++ {
			if g.facets[t] != 0 {
				across[t] = g.beyond(t)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return g.finishAscents(across), nil
}

// beyond returns the step from a paired top cell.
func (g *Gradient) beyond(t topo.ID) int32 {
	var buffer [4]topo.ID
	switch tops := g.Around(buffer[:0], g.Facet(t)); len(tops) {
	case 1:
		return Boundary
	case 2:
		return tops[0] ^ tops[1] ^ t
	}
	return Fork
}

// Paths follows the V-paths of a gradient.
type Paths struct {
	*Gradient
	*ascents
	edgeTable *edgeTable
	// facetIndex finds the critical facets, if paths of top cells can meet.
	facetIndex map[Cell]int32
}

// Paths builds the tables that paths need, unless an earlier call has.
func (g *Gradient) Paths(ctx context.Context) (*Paths, error) {
	ascents, err := g.ascents.get(ctx, g.buildAscents)
	if err != nil {
		return nil, err
	}
	table, err := g.table.get(ctx, g.buildTable)
	if err != nil {
		return nil, err
	}
	p := &Paths{Gradient: g, ascents: ascents, edgeTable: table}
	if p.forked {
		p.facetIndex = map[Cell]int32{}
		for _, i := range g.OfDim(g.Mesh.Dim() - 1) {
			p.facetIndex[g.Critical[i].Cell] = i
		}
		_, err = g.stars.get(ctx, g.buildStars)
	}
	return p, err
}

// Forked reports whether ascending paths branch, at facets of three or more cells.
func (p *Paths) Forked() bool { return p.forked }

// Starts returns the top cells on a critical facet.
func (p *Paths) Starts(saddle int32) []topo.ID { return p.Critical[saddle].tops }

// Descend visits the V-path from a vertex to its minimum.
func (p *Paths) Descend(v topo.InputID, visit func(Cell)) {
	for ; p.down[v] >= 0; v = p.down[v] {
		visit(Cell{v, -1, -1, -1})
		visit(Cell{min(v, p.down[v]), max(v, p.down[v]), -1, -1})
	}
	visit(Cell{v, -1, -1, -1})
}

// Ascend visits the cells against the flow from a top cell, as far as they go.
func (p *Paths) Ascend(t topo.ID, visit func(Cell)) {
	for ; t >= 0; t = p.across[t] {
		top := p.Top(t)
		if visit(top); p.facets[t] != 0 {
			visit(top.Without(int(p.facets[t] - 1)))
		}
	}
}

func endOf(step int32) int32 {
	if step < Fork {
		return stop(step)
	}
	return step
}

// A Flow finds where paths end. It shortens each path that it has followed, so
// any number of them cost no more than the mesh is large.
type Flow []int32

// Downhill returns the flow of the vertices, by input id. Unused points end at Boundary.
func (p *Paths) Downhill(ctx context.Context) (Flow, error) {
	f, err := newFlow(ctx, p.down)
	for _, i := range p.OfDim(0) {
		f[p.Critical[i].Vertex] = stop(i)
	}
	return f, err
}

// Uphill returns the flow of the top cells against the arrows, by position.
func (p *Paths) Uphill(ctx context.Context) (Flow, error) { return newFlow(ctx, p.across) }

func newFlow[I ~int32](ctx context.Context, steps []I) (Flow, error) {
	f := make(Flow, len(steps))
	return f, parallel.For(ctx, "", len(f), func(_, lo, hi int) error {
		for i, step := range steps[lo:hi] {
			f[lo+i] = int32(step)
		}
		return nil
	})
}

// End returns an index into Critical, Boundary or Fork. Goroutines may call it side
// by side, since all write the same end into a step.
func (f Flow) End(from int32) int32 {
	last := from
	for last >= 0 {
		last = atomic.LoadInt32(&f[last])
	}
	for from >= 0 && atomic.LoadInt32(&f[from]) >= 0 {
		from = atomic.SwapInt32(&f[from], last)
	}
	return endOf(last)
}

// Ends uses up the flow, and returns the end of every path.
func (f Flow) Ends(ctx context.Context) ([]int32, error) {
	err := parallel.For(ctx, "Manifolds", len(f), func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			if atomic.LoadInt32(&f[i]) >= 0 {
				f.End(int32(i))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return f, parallel.For(ctx, "", len(f), func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			f[i] = endOf(f[i])
		}
		return nil
	})
}

// Forks returns the facets at which ascending paths stop for want of one way on.
func (p *Paths) Forks() (facets []Cell) {
	if !p.forked {
		return nil
	}
	for t, step := range p.across {
		if step == Fork {
			facets = append(facets, p.Facet(topo.ID(t)))
		}
	}
	slices.SortFunc(facets, Compare)
	return facets
}

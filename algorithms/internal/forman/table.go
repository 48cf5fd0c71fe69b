package forman

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// An edgeTable leads from an edge of a volume to its triangle, which is the step
// of a path between saddles. It also holds the critical edges. An edge lies in
// the row of its lower id.
type edgeTable struct {
	start []int32
	slots []edgeSlot
}

type edgeSlot struct {
	far topo.InputID
	// apex is the triangle's third vertex, or the complement of an index into Critical.
	apex topo.InputID
}

// Rows up to this length are left unsorted and scanned.
const shortRow = 24

func (g *Gradient) buildTable(ctx context.Context) (*edgeTable, error) {
	if g.edges == nil {
		return &edgeTable{}, nil
	}
	e := &edgeTable{start: make([]int32, len(g.down)+1)}
	next := e.start[1:]
	err := g.eachEdge(ctx, func(near topo.InputID, _ edgeSlot) { atomic.AddInt32(&next[near], 1) })
	if err != nil {
		return nil, err
	}
	e.slots = make([]edgeSlot, accumulate(next))
	err = g.eachEdge(ctx, func(near topo.InputID, s edgeSlot) { e.slots[atomic.AddInt32(&next[near], 1)-1] = s })
	if err != nil {
		return nil, err
	}
	for v := range g.down {
		if row := e.row(topo.InputID(v)); len(row) > shortRow {
			slices.SortFunc(row, compareSlots)
		}
	}
	return e, nil
}

func compareSlots(a, b edgeSlot) int { return cmp.Compare(a.far, b.far) }

// tailCorners gives, for the code of each triangle of a tetrahedron, the corners
// that are the edge's ends and then the apex.
var tailCorners = [4][4][3]uint8{
	{1: {2, 3, 1}, {1, 3, 2}, {1, 2, 3}},
	{1: {2, 3, 0}, {0, 3, 2}, {0, 2, 3}},
	{1: {1, 3, 0}, {0, 3, 1}, {0, 1, 3}},
	{1: {1, 2, 0}, {0, 2, 1}, {0, 1, 2}},
}

// eachEdge visits the entries of the table, in parallel.
func (g *Gradient) eachEdge(ctx context.Context, visit func(near topo.InputID, s edgeSlot)) error {
	for _, i := range g.OfDim(1) {
		c := g.Critical[i].Cell
		visit(c[0], edgeSlot{c[1], topo.InputID(^i)})
	}
	return parallel.For(ctx, "Indexing paths", len(g.edges), func(_, lo, hi int) error {
		for word := lo; word < hi; word++ {
			for codes := g.edges[word]; codes != 0; {
				shift := bits.TrailingZeros32(codes) &^ 1
				top, at := g.Top(topo.ID(4*word+shift/8)), &tailCorners[shift/2&3][codes>>shift&3]
				visit(top[at[0]&3], edgeSlot{top[at[1]&3], top[at[2]&3]})
				codes &^= 3 << shift
			}
		}
		return nil
	})
}

func (e *edgeTable) row(v topo.InputID) []edgeSlot { return e.slots[e.start[v]:e.start[v+1]] }

// find returns the first slot of the edge from a to b > a, or -1.
func (e *edgeTable) find(a, b topo.InputID) int32 {
	row := e.row(a)
	if len(row) > shortRow {
		if i, ok := slices.BinarySearchFunc(row, edgeSlot{far: b}, compareSlots); ok {
			return e.start[a] + int32(i)
		}
		return -1
	}
	for i := range row {
		if row[i].far == b {
			return e.start[a] + int32(i)
		}
	}
	return -1
}

// partners appends the triangle paired with an edge, or the edge paired with a triangle.
func (e *edgeTable) partners(out []Cell, c Cell) []Cell {
	if c.Dim() == 1 {
		if slot := e.find(c[0], c[1]); slot >= 0 && e.slots[slot].apex >= 0 {
			out = append(out, c.With(e.slots[slot].apex))
		}
		return out
	}
	for k, apex := range c[:3] {
		edge := c.Without(k)
		if slot := e.find(edge[0], edge[1]); slot >= 0 && e.slots[slot].apex == apex {
			out = append(out, edge)
		}
	}
	return out
}

// EachArrow visits all arrows: those from vertices by input id, then in a volume
// those from edges by their ids, then those to top cells by position.
func (g *Gradient) EachArrow(visit func(tail, head Cell)) {
	for v, w := range g.down {
		if tail := NewCell(topo.InputID(v)); w >= 0 {
			visit(tail, tail.With(w))
		}
	}
	if g.edges != nil {
		table := g.table.now(g.buildTable)
		var row []edgeSlot
		for v := range topo.InputID(len(g.down)) {
			row = append(row[:0], table.row(v)...)
			slices.SortFunc(row, compareSlots)
			for _, s := range row {
				if tail := (Cell{v, s.far, -1, -1}); s.apex >= 0 {
					visit(tail, tail.With(s.apex))
				}
			}
		}
	}
	for t, code := range g.facets {
		if code != 0 {
			head := g.Top(topo.ID(t))
			visit(head.Without(int(code-1)), head)
		}
	}
}

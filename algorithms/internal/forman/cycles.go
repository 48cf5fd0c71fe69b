package forman

import (
	"context"
	"fmt"
	"sort"

	"github.com/topokernel/topokernel/topo"
)

// A level is the graph of the arrows between two dimensions.
type level struct {
	nodes int
	// next appends the neighbours of a node, all along the flow or all against it.
	next func(out []int32, node int32) []int32
	cell func(node int32) Cell
}

func (g *Gradient) checkAcyclic(ctx context.Context) error {
	levels := []level{g.vertexLevel(), g.topLevel()}
	if g.edges != nil {
		levels = append(levels, g.table.now(g.buildTable).level())
	}
	for _, l := range levels {
		if err := l.checkAcyclic(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (g *Gradient) vertexLevel() level {
	return level{len(g.down), func(out []int32, v int32) []int32 {
		if g.down[v] >= 0 {
			out = append(out, int32(g.down[v]))
		}
		return out
	}, func(v int32) Cell { return NewCell(topo.InputID(v)) }}
}

func (g *Gradient) topLevel() level {
	var tops []topo.ID
	return level{len(g.facets), func(out []int32, t int32) []int32 {
		if g.facets[t] == 0 {
			return out
		}
		tops = g.Around(tops[:0], g.Facet(t))
		for _, other := range tops {
			if other != t {
				out = append(out, other)
			}
		}
		return out
	}, g.Top}
}

func (e *edgeTable) level() level {
	edge := func(slot int32) Cell {
		near := sort.Search(len(e.start), func(v int) bool { return e.start[v] > slot }) - 1
		return Cell{topo.InputID(near), e.slots[slot].far, -1, -1}
	}
	return level{len(e.slots), func(out []int32, slot int32) []int32 {
		if apex := e.slots[slot].apex; apex >= 0 {
			ends := edge(slot)
			for _, v := range ends[:2] {
				if next := e.find(min(v, apex), max(v, apex)); next >= 0 {
					out = append(out, next)
				}
			}
		}
		return out
	}, edge}
}

// checkAcyclic searches depth first. The complement of a node on the stack marks
// where the search leaves it.
func (l level) checkAcyclic(ctx context.Context) error {
	const entered, left = 1, 2
	state := make([]uint8, l.nodes)
	var stack []int32
	for root := range int32(l.nodes) {
		if root%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for stack = append(stack, root); len(stack) > 0; {
			node := stack[len(stack)-1]
			switch stack = stack[:len(stack)-1]; {
			case node < 0:
				state[^node] = left
			case state[node] == entered:
				return fmt.Errorf("a closed V-path runs through %v", l.cell(node))
			case state[node] == 0:
				state[node] = entered
				stack = l.next(append(stack, ^node), node)
			}
		}
	}
	return nil
}

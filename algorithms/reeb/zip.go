package reeb

import (
	"cmp"
	"context"
	"slices"
)

// A zipper finds short cycles and glues each into a path.
type zipper struct {
	*simplification
	// arcsAt may still list arcs that are no longer live.
	arcsAt [][]int32
	visits []visit
	search int
	queue  []int32
}

// A visit says by which arc a search came to a node, and which it took from the top.
type visit struct {
	search    int
	by, first int32
}

// zipLoops removes the short loops, the shortest first. One that an earlier removal
// has moved is left for the next call.
func (s *simplification) zipLoops(ctx context.Context, isShort func(span) bool) (changed bool, err error) {
	o, ids := s.live()
	loops := slices.DeleteFunc(o.loops(), func(loop span) bool { return !isShort(loop) })
	if len(loops) == 0 {
		return false, ctx.Err()
	}
	slices.SortStableFunc(loops, func(a, b span) int { return cmp.Compare(a.upper-a.lower, b.upper-b.lower) })
	z := &zipper{simplification: s, arcsAt: make([][]int32, o.nodes), visits: make([]visit, o.nodes)}
	for _, id := range ids {
		z.list(id)
	}
	for _, loop := range loops {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		if cycle := z.findCycle(loop); cycle != nil {
			z.zip(cycle)
		}
	}
	return true, nil
}

func (z *zipper) list(arc int32) {
	a := z.arcs[arc]
	z.arcsAt[a.lower], z.arcsAt[a.upper] = append(z.arcsAt[a.lower], arc), append(z.arcsAt[a.upper], arc)
}

func (z *zipper) otherEnd(arc, node int32) int32 { return z.arcs[arc].lower + z.arcs[arc].upper - node }

// findCycle searches breadth first from the top of a range of nodes, until two
// paths meet that left the top by different arcs.
func (z *zipper) findCycle(within span) []int32 {
	z.search++
	z.visits[within.upper], z.queue = visit{z.search, none, none}, append(z.queue[:0], within.upper)
	for next := 0; next < len(z.queue); next++ {
		node := z.queue[next]
		z.arcsAt[node] = slices.DeleteFunc(z.arcsAt[node], func(arc int32) bool { return z.arcs[arc].heirs != nil })
		for _, arc := range z.arcsAt[node] {
			other, first := z.otherEnd(arc, node), z.visits[node].first
			if first == none {
				first = arc
			}
			switch seen := z.visits[other]; {
			case other < within.lower || other >= within.upper:
			case seen.search != z.search:
				z.visits[other], z.queue = visit{z.search, arc, first}, append(z.queue, other)
			case seen.first != first:
				return z.appendPath(z.appendPath([]int32{arc}, node), other)
			}
		}
	}
	return nil
}

func (z *zipper) appendPath(path []int32, node int32) []int32 {
	for arc := z.visits[node].by; arc != none; arc = z.visits[node].by {
		path, node = append(path, arc), z.otherEnd(arc, node)
	}
	return path
}

// zip makes one point of all the points of a cycle that have the same value.
func (z *zipper) zip(cycle []int32) {
	var nodes, path []int32
	for _, arc := range cycle {
		nodes = append(nodes, z.arcs[arc].lower, z.arcs[arc].upper)
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	for i, upper := range nodes[1:] {
		path = append(path, z.add(span{nodes[i], upper}))
		z.list(path[i])
	}
	for _, arc := range cycle {
		from, _ := slices.BinarySearch(nodes, z.arcs[arc].lower)
		to, _ := slices.BinarySearch(nodes, z.arcs[arc].upper)
		z.arcs[arc].heirs = path[from:to]
	}
}

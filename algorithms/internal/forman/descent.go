package forman

import (
	"context"
	"math"
	"slices"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// A Descent holds all V-paths from one critical cell, where they can both split
// and meet: from a 2-saddle of a volume, or from a maximum if Paths is Forked.
// It visits each cell once, however many paths run through it.
type Descent struct {
	// Ends lists the critical cells that the paths reach, by index.
	Ends []End

	paths *Paths
	// If heights is not nil, edges whose slots are below floor in it are left out.
	heights []float32
	floor   float32
	// nodes[0] stands for the critical cell, and every other for a facet reached.
	nodes []node
	seen  nodeSet
	ready []int32
}

// An End is a critical cell with the paths that lead to it.
type End struct {
	Critical int32
	// Paths counts them, up to math.MaxInt64. Odd is exact even beyond.
	Paths int64
	Odd   bool
	node  int32
}

type node struct {
	tail Cell
	// apex makes the tail into its head, or is the complement of an index into Critical.
	apex    topo.InputID
	parent  int32
	next    [4]int32 // 0 where there is none
	waiting int32
	odd     bool
	paths   int64
}

// EachDescent traces from the given critical cells in parallel. visit gets the
// place of each in the list, and must not keep the Descent.
func (p *Paths) EachDescent(ctx context.Context, task string, cells []int32, visit func(i int, d *Descent)) error {
	descents := make([]*Descent, parallel.Threads(ctx))
	return parallel.For(ctx, task, len(cells), func(worker, lo, hi int) error {
		if descents[worker] == nil {
			descents[worker] = &Descent{paths: p}
		}
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			descents[worker].trace(p.Critical[cells[i]].Cell)
			visit(i, descents[worker])
		}
		return ctx.Err()
	})
}

// trace explores breadth first, so parents give shortest paths.
func (d *Descent) trace(from Cell) {
	dim := from.Dim()
	d.seen.reset()
	d.nodes = append(d.nodes[:0], node{tail: from.Without(dim), apex: from[dim], paths: 1, odd: true})
	for i := int32(0); int(i) < len(d.nodes); i++ {
		apex := d.nodes[i].apex
		if apex < 0 {
			continue
		}
		head := d.nodes[i].tail.With(apex)
		for k, v := range head[:dim+1] {
			if v != apex || i == 0 {
				next := d.reach(head.Without(k), i)
				d.nodes[i].next[k] = next
			}
		}
	}
	d.count()
}

// reach returns the node of a facet, or 0 if no path goes on from it or ends there.
func (d *Descent) reach(facet Cell, parent int32) int32 {
	name, apex, ok := d.paths.step(facet)
	if !ok || d.heights != nil && d.heights[name] < d.floor {
		return 0
	}
	n := d.seen.findOrAdd(name, int32(len(d.nodes)))
	if int(n) == len(d.nodes) {
		d.nodes = append(d.nodes, node{})
		added := &d.nodes[n]
		added.tail, added.apex, added.parent = facet, apex, parent
	}
	d.nodes[n].waiting++
	return n
}

// step looks up a tail or a critical cell, and gives it a number of its own.
func (p *Paths) step(tail Cell) (name int32, apex topo.InputID, ok bool) {
	if p.edges != nil && tail[2] < 0 {
		slot := p.edgeTable.find(tail[0], tail[1])
		if slot < 0 {
			return 0, 0, false
		}
		return slot, p.edgeTable.slots[slot].apex, true
	}
	var tops [4]topo.ID
	for _, t := range p.Around(tops[:0], tail) {
		if p.Facet(t) == tail {
			return t, p.Top(t)[p.facets[t]-1], true
		}
	}
	i, ok := p.facetIndex[tail]
	return ^i, topo.InputID(^i), ok
}

// count adds up the paths to each node once those to all its parents are known.
func (d *Descent) count() {
	d.Ends, d.ready = d.Ends[:0], append(d.ready[:0], 0)
	for i := 0; i < len(d.ready); i++ {
		n := &d.nodes[d.ready[i]]
		if n.apex < 0 {
			d.Ends = append(d.Ends, End{int32(^n.apex), n.paths, n.odd, d.ready[i]})
		}
		for _, next := range &n.next {
			if next == 0 {
				continue
			}
			m := &d.nodes[next]
			m.paths, m.odd = m.paths+min(n.paths, math.MaxInt64-m.paths), m.odd != n.odd
			if m.waiting--; m.waiting == 0 {
				d.ready = append(d.ready, next)
			}
		}
	}
	slices.SortFunc(d.Ends, func(a, b End) int { return int(a.Critical - b.Critical) })
}

// Back visits a shortest path to an end, from the end back to the start.
func (d *Descent) Back(end End, visit func(Cell)) {
	for i := end.node; i != 0; {
		visit(d.nodes[i].tail)
		i = d.nodes[i].parent
		visit(d.nodes[i].tail.With(d.nodes[i].apex))
	}
}

// Length returns the number of cells that Back visits.
func (d *Descent) Length(end End) (cells int) {
	for i := end.node; i != 0; i = d.nodes[i].parent {
		cells += 2
	}
	return cells
}

// Heads visits the critical cell and all cells of its dimension on its paths.
func (d *Descent) Heads(visit func(Cell)) {
	for i := range d.nodes {
		if n := &d.nodes[i]; n.apex >= 0 {
			visit(n.tail.With(n.apex))
		}
	}
}

// A nodeSet is a hash table that starts small for each descent: most are tiny,
// and must not pay to clear the table of a large one.
type nodeSet struct {
	slots, spare []nodeSlot
	count        int
}

// A nodeSlot with node 0 is free.
type nodeSlot struct{ name, node int32 }

func (s *nodeSet) reset() { s.resize(64) }

func (s *nodeSet) resize(size int) {
	s.slots, s.count = slices.Grow(s.slots[:0], size)[:size], 0
	clear(s.slots)
}

func (s *nodeSet) findOrAdd(name, node int32) int32 {
	if 2*s.count > len(s.slots) {
		s.spare = append(s.spare[:0], s.slots...)
		s.resize(4 * len(s.slots))
		for _, old := range s.spare {
			if old.node != 0 {
				s.findOrAdd(old.name, old.node)
			}
		}
	}
	for at := int(uint64(uint32(name)) * 0x9E3779B97F4A7C15 >> 33); ; at++ {
		slot := &s.slots[at&(len(s.slots)-1)]
		if slot.node == 0 {
			*slot = nodeSlot{name, node}
			s.count++
		}
		if slot.name == name {
			return slot.node
		}
	}
}

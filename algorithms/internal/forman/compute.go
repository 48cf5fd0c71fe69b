package forman

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// Compute pairs the cells of every lower star, and returns f in the numbering of
// c. With forPaths it also notes where ascending paths go while it has the stars
// at hand, which costs four bytes a top cell.
func Compute(ctx context.Context, c topo.Complex, f *topo.Field, forPaths bool) (*Gradient, *topo.Field, error) {
	order, err := topo.NewOrder(ctx, c, f)
	if err != nil {
		return nil, nil, err
	}
	f, rank := order.Field, order.Rank
	if err := c.Prepare(ctx, topo.Between(0, c.Dim())); err != nil {
		return nil, nil, err
	}
	g, err := blank(ctx, f)
	if err != nil {
		return nil, nil, err
	}
	g.lowerStar = true
	var across []int32
	if forPaths {
		across = make([]int32, len(g.facets))
	}
	workers := make([]*pairer, parallel.Threads(ctx))
	err = topo.Sweep(ctx, c, "Gradient", 0, func(cur *topo.Cursor, worker int, lo, hi topo.ID) error {
		if workers[worker] == nil {
			workers[worker] = &pairer{g: g, complex: c, dim: c.Dim(), rank: rank, across: across}
		}
		for v := lo; v < hi; v++ {
			if err := workers[worker].visit(v, cur.Star(v)); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	var found [][]Critical
	for _, w := range workers {
		if w != nil {
			found = append(found, w.found)
		}
	}
	if g.setCritical(found); forPaths {
		g.ascents.value.Store(g.finishAscents(across))
	}
	return g, f, nil
}

// A pairer is one worker: it writes the arrows of lower stars into a Gradient.
type pairer struct {
	lowerStar
	g       *Gradient
	complex topo.Complex
	dim     int
	rank    []topo.ID
	across  []int32
	found   []Critical

	star []topo.StarCell
	// ids holds the input ids of the centre and then of its lower neighbours.
	ids []topo.InputID
}

func (p *pairer) visit(v topo.ID, star []topo.StarCell) error {
	p.load(star, p.rank, p.rank[v])
	p.star, p.ids = star, append(p.ids[:0], p.complex.InputID(v))
	if len(p.lower) == 0 {
		p.found = append(p.found, p.g.newCritical(NewCell(p.ids[0]), nil))
		return nil
	}
	if len(p.lower) > maxLower {
		return fmt.Errorf("vertex %d (input id) has %d lower neighbours: the limit is %d", p.ids[0], len(p.lower), maxLower)
	}
	for n := range p.lower {
		p.ids = append(p.ids, p.complex.InputID(p.neighbour(int32(n+1))))
	}
	p.g.down[p.ids[0]] = p.ids[1]
	p.gather(p.dim)
	p.pair()
	for _, a := range p.arrows {
		if a.tail == a.head {
			p.recordCritical(&p.members[a.head])
		} else {
			p.record(&p.members[a.tail], &p.members[a.head])
		}
	}
	return nil
}

// position returns where a cell of the star is in the mesh.
func (p *pairer) position(cell int32) topo.ID { return p.complex.InputCell(p.star[cell].ID) }

// below is 1 if a < b and else 0.
func below(a, b topo.InputID) int { return int(uint32(a-b) >> 31) }

func (p *pairer) record(tail, head *member) {
	a, b, c := head.key.split()
	x, y, _ := tail.key.split()
	apex, t := p.ids[a+b+c-x-y], p.position(head.first)
	corner := below(p.ids[0], apex) + below(p.ids[a], apex) + below(p.ids[b], apex)
	if p.dim == 3 && c == 0 {
		link := &p.star[head.first].Link
		fourth := p.complex.InputID(link[0] ^ link[1] ^ link[2] ^ p.neighbour(a) ^ p.neighbour(b))
		triangle := below(p.ids[0], fourth) + below(p.ids[a], fourth) + below(p.ids[b], fourth)
		atomic.OrUint32(&p.g.edges[t/4], uint32(corner+1)<<edgeShift(t, triangle))
		return
	}
	if c != 0 {
		corner += below(p.ids[c], apex)
	}
	p.g.facets[t] = uint8(corner + 1)
	switch {
	case p.across == nil:
	case tail.around == 2:
		p.across[t] = p.position(tail.others ^ head.first)
	case tail.around == 1:
		p.across[t] = Boundary
	default:
		p.across[t] = Fork
	}
}

func (p *pairer) recordCritical(m *member) {
	a, b, c := m.key.split()
	cell, corners := NewCell(p.ids[0]), make([]topo.ID, 0, 3)
	for _, n := range [...]int32{a, b, c} {
		if n != 0 {
			cell, corners = cell.With(p.ids[n]), append(corners, p.neighbour(n))
		}
	}
	var tops []topo.ID
	switch len(corners) {
	case p.dim:
		tops = []topo.ID{p.position(m.first)}
	case p.dim - 1:
		for i := range p.star {
			if link := p.star[i].Link[:]; slices.Contains(link, corners[0]) && slices.Contains(link, corners[len(corners)-1]) {
				tops = append(tops, p.position(int32(i)))
			}
		}
		slices.Sort(tops)
	}
	p.found = append(p.found, Critical{Cell: cell, Vertex: p.ids[0], Value: p.g.field.AtInput(p.ids[0]), tops: tops})
}

package forman

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// New makes the gradient of n given arrows on the mesh of f, and validates it.
func New(ctx context.Context, f *topo.Field, n int, arrow func(i int) (tail, head Cell)) (*Gradient, error) {
	if f == nil {
		return nil, errors.New("the field is nil: get one with Field(name)")
	}
	g, err := blank(ctx, f)
	if err != nil {
		return nil, err
	}
	for v := range g.Mesh.NumPoints() {
		if math.IsNaN(f.AtInput(v)) && g.Mesh.Used(v) {
			return nil, fmt.Errorf("field %q is NaN at vertex %d (input id): vertices cannot be ordered", f.Name(), v)
		}
	}
	if _, err := g.stars.get(ctx, g.buildStars); err != nil {
		return nil, err
	}
	var tops []topo.ID
	for i := range n {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		tail, head := arrow(i)
		if tops = tops[:0]; g.wellFormed(head) {
			tops = g.Around(tops, head)
		}
		switch {
		case len(tops) == 0:
			return nil, fmt.Errorf("arrow %d: its head, %v, is not a cell of the mesh", i, head)
		case tail == None || head.Without(head.opposite(tail)) != tail || tail == head:
			return nil, fmt.Errorf("arrow %d: its tail, %v, is not a facet of its head, %v", i, tail, head)
		}
		if taken := g.join(tail, head, tops); taken != None {
			return nil, fmt.Errorf("arrow %d: %w", i, pairedTwice(taken))
		}
	}
	found, err := g.findCritical(ctx)
	if err != nil {
		return nil, err
	}
	g.setCritical(found)
	if err := g.checkAcyclic(ctx); err != nil {
		return nil, err
	}
	// The table was built before the critical edges were known.
	g.table.value.Store(nil)
	return g, nil
}

func pairedTwice(c Cell) error { return fmt.Errorf("%v is paired twice", c) }

// join stores an arrow, given the top cells around its head. It returns the cell
// whose earlier arrow it replaced, or None.
func (g *Gradient) join(tail, head Cell, tops []topo.ID) (taken Cell) {
	taken = None
	switch corner := head.opposite(tail); head.Dim() {
	case 1:
		if g.down[tail[0]] >= 0 {
			taken = tail
		}
		g.down[tail[0]] = head[corner]
	case g.Mesh.Dim():
		if g.facets[tops[0]] != 0 {
			taken = head
		}
		g.facets[tops[0]] = uint8(corner + 1)
	default:
		for i, t := range tops {
			word, shift := &g.edges[t/4], edgeShift(t, g.Top(t).opposite(head))
			if *word>>shift&3 != 0 {
				taken = head
			}
			if *word &^= 3 << shift; i == 0 {
				*word |= uint32(corner+1) << shift
			}
		}
	}
	return taken
}

// Validate checks that the arrows are a matching without cycles, and that the
// cells they leave out are the critical ones.
func (g *Gradient) Validate(ctx context.Context) error {
	found, err := g.findCritical(ctx)
	if err != nil {
		return err
	}
	unpaired := Gradient{field: g.field}
	unpaired.setCritical(found)
	if !slices.EqualFunc(unpaired.Critical, g.Critical, func(a, b Critical) bool { return a.Cell == b.Cell }) {
		return fmt.Errorf("the %d unpaired cells are not the %d critical ones", len(unpaired.Critical), len(g.Critical))
	}
	return g.checkAcyclic(ctx)
}

// findCritical looks at every cell of the mesh, and fails if one is paired twice.
func (g *Gradient) findCritical(ctx context.Context) ([][]Critical, error) {
	if err := g.PrepareLookUps(ctx); err != nil {
		return nil, err
	}
	if g.edges != nil {
		if err := g.table.now(g.buildTable).checkUnique(); err != nil {
			return nil, err
		}
	}
	found, top := make([][]Critical, parallel.Threads(ctx)), g.Mesh.Dim()
	return found, parallel.For(ctx, "Checking the gradient", len(g.down), func(worker, lo, hi int) error {
		var cells, partners []Cell
		for v := topo.InputID(lo); v < topo.InputID(hi); v++ {
			cells = g.facesFrom(cells[:0], v)
			for _, t := range g.star(v) {
				if g.facets[t] == 0 && g.Top(t)[0] == v {
					cells = append(cells, g.Top(t))
				}
			}
			for _, c := range cells {
				if partners = g.partners(partners[:0], c); len(partners) > 1 {
					return pairedTwice(c)
				} else if len(partners) == 0 && c.Dim() >= top-1 {
					found[worker] = append(found[worker], g.newCritical(c, g.Around(nil, c)))
				} else if len(partners) == 0 {
					found[worker] = append(found[worker], g.newCritical(c, nil))
				}
			}
		}
		return nil
	})
}

// facesFrom fills out with the cells below the top dimension whose lowest id is v.
func (g *Gradient) facesFrom(out []Cell, v topo.InputID) []Cell {
	for i, t := range g.star(v) {
		if i == 0 {
			out = append(out, Cell{v, -1, -1, -1})
		}
		top := g.Top(t)
		higher := top.Vertices()[slices.Index(top[:], v)+1:]
		for k, a := range higher {
			out = append(out, Cell{v, a, -1, -1})
			for _, b := range higher[k+1:] {
				if g.edges != nil {
					out = append(out, Cell{v, a, b, -1})
				}
			}
		}
	}
	slices.SortFunc(out, func(a, b Cell) int {
		if a[1] != b[1] {
			return int(a[1]) - int(b[1])
		}
		return int(a[2]) - int(b[2])
	})
	return slices.Compact(out)
}

func (e *edgeTable) checkUnique() error {
	for v := range topo.InputID(len(e.start) - 1) {
		for i, s := range e.row(v) {
			if e.find(v, s.far) != e.start[v]+int32(i) {
				return pairedTwice(Cell{v, s.far, -1, -1})
			}
		}
	}
	return nil
}

package forman

import (
	"context"
	"slices"

	"github.com/topokernel/topokernel/topo"
)

// stars lists the top cells at each point. It serves the look-ups of arbitrary
// cells, which computing and tracing a gradient on a manifold never make.
type stars struct {
	start []int32
	cells []topo.ID
}

func (g *Gradient) buildStars(ctx context.Context) (*stars, error) {
	corners, width := g.Mesh.Cells(), g.Mesh.Dim()+1
	s := &stars{start: make([]int32, len(g.down)+1), cells: make([]topo.ID, len(corners))}
	next := s.start[1:]
	for _, v := range corners {
		next[v]++
	}
	accumulate(next)
	for t := range g.Mesh.NumCells() {
		if t%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, v := range corners[int(t)*width:][:width] {
			s.cells[next[v]] = t
			next[v]++
		}
	}
	return s, nil
}

// checkEvery is the number of cheap steps between two looks at a context.
const checkEvery = 1 << 12

// accumulate turns counts into the sums of those before, and returns the total.
func accumulate(counts []int32) (sum int32) {
	for i, n := range counts {
		counts[i] = sum
		sum += n
	}
	return sum
}

// PrepareLookUps does under ctx what the first look-up would do.
func (g *Gradient) PrepareLookUps(ctx context.Context) error {
	if _, err := g.stars.get(ctx, g.buildStars); err != nil {
		return err
	}
	_, err := g.table.get(ctx, g.buildTable)
	return err
}

func (g *Gradient) star(v topo.InputID) []topo.ID {
	s := g.stars.now(g.buildStars)
	return s.cells[s.start[v]:s.start[v+1]]
}

// Around appends the positions of the top cells that contain c, in ascending order.
func (g *Gradient) Around(out []topo.ID, c Cell) []topo.ID {
	vertices := c.Vertices()
	star := g.star(c[0])
	for _, v := range vertices[1:] {
		if other := g.star(v); len(other) < len(star) {
			star = other
		}
	}
	corners, width := g.Mesh.Cells(), g.Mesh.Dim()+1
	for _, t := range star {
		shared := 0
		for _, v := range corners[int(t)*width:][:width] {
			if c.has(v) {
				shared++
			}
		}
		if shared == len(vertices) {
			out = append(out, t)
		}
	}
	return out
}

// Contains reports whether c is a well-formed cell of the mesh.
func (g *Gradient) Contains(c Cell) bool {
	var tops [8]topo.ID
	return g.wellFormed(c) && len(g.Around(tops[:0], c)) > 0
}

func (g *Gradient) wellFormed(c Cell) bool {
	dim := c.Dim()
	for k, v := range c {
		if k > dim && v != -1 || k <= dim && (v < 0 || int(v) >= len(g.down) || k > 0 && v <= c[k-1]) {
			return false
		}
	}
	return dim >= 0 && dim <= g.Mesh.Dim()
}

// partners appends the cells that c is paired with: in a matching at most one.
func (g *Gradient) partners(out []Cell, c Cell) []Cell {
	dim, top := c.Dim(), g.Mesh.Dim()
	if dim <= 1 {
		for k, v := range c[:dim+1] {
			if w := g.down[v]; w >= 0 && dim == 0 {
				out = append(out, c.With(w))
			} else if w >= 0 && w == c[1-k] {
				out = append(out, NewCell(v))
			}
		}
	}
	if top == 3 && (dim == 1 || dim == 2) {
		out = g.table.now(g.buildTable).partners(out, c)
	}
	if dim >= top-1 {
		var tops [8]topo.ID
		for _, t := range g.Around(tops[:0], c) {
			if facet := g.Facet(t); facet == c {
				out = append(out, g.Top(t))
			} else if dim == top && facet != None {
				out = append(out, facet)
			}
		}
	}
	return out
}

// Partner returns the cell that a cell of the mesh is paired with, or None.
func (g *Gradient) Partner(c Cell) Cell {
	var found [2]Cell
	if partners := g.partners(found[:0], c); len(partners) > 0 {
		return partners[0]
	}
	return None
}

// AscendingWall returns a critical edge of a volume and the edges whose V-paths
// lead to it, breadth first.
func (g *Gradient) AscendingWall(saddle Cell) []Cell {
	table := g.table.now(g.buildTable)
	wall, seen := []Cell{saddle}, map[Cell]bool{saddle: true}
	var tops []topo.ID
	var tails []Cell
	for i := 0; i < len(wall); i++ {
		edge := wall[i]
		tops, tails = g.Around(tops[:0], edge), tails[:0]
		for _, t := range tops {
			for _, v := range g.Top(t) {
				if !edge.has(v) {
					tails = table.partners(tails, edge.With(v))
				}
			}
		}
		for _, tail := range tails {
			if !seen[tail] {
				seen[tail], wall = true, append(wall, tail)
			}
		}
	}
	return slices.Clip(wall)
}

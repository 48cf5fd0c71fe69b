package gradient

import (
	"fmt"

	"github.com/topokernel/topokernel/algorithms/internal/forman"
	"github.com/topokernel/topokernel/topo"
)

// A Cell is a vertex, edge, triangle or tetrahedron: its input ids in ascending
// order, padded with -1. Cells can be compared with == and used as map keys.
type Cell [4]topo.InputID

// NewCell returns the cell on one to four vertices, given in any order.
func NewCell(vertices ...topo.InputID) Cell {
	if len(vertices) < 1 || len(vertices) > 4 {
		panic(fmt.Errorf("a cell has 1 to 4 vertices, not %d", len(vertices)))
	}
	return Cell(forman.NewCell(vertices...))
}

// Dim returns 0 for a vertex, up to 3 for a tetrahedron.
func (c Cell) Dim() int { return forman.Cell(c).Dim() }

// Vertices returns the input ids in ascending order.
func (c Cell) Vertices() []topo.InputID { return c[:c.Dim()+1] }

// Center returns the barycentre of a cell of m.
func (c Cell) Center(m *topo.Mesh) topo.Point { return forman.Cell(c).Center(m) }

func (c Cell) String() string { return forman.Cell(c).String() }

// An Arrow pairs a cell, its Head, with one of its facets, its Tail.
type Arrow struct{ Tail, Head Cell }

// A Critical cell is in no arrow. Its index is its dimension.
type Critical struct {
	Cell Cell
	// Vertex is the cell's highest vertex, and Value the field there.
	Vertex topo.InputID
	Value  float64
}

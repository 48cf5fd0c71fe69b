// Package emit holds what the writers share: one view of meshes and results, and
// the writing of numbers.
package emit

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/topokernel/topokernel/topo"
)

// The groups of shapes, in the order that cell arrays follow.
const (
	Markers = iota
	Lines
	Polygons
	Tetrahedra
)

// A Model is what is to be written.
type Model struct {
	Coords                  topo.Values
	Groups                  [4]Group
	PointArrays, CellArrays []topo.Array
}

// A Group is the shapes of one kind.
type Group struct {
	// Count is the number of shapes, and Corners that of all their points.
	Count, Corners int
	Each           iter.Seq[[]topo.ID]
}

// NumPoints returns the number of points.
func (m *Model) NumPoints() int { return m.Coords.Len() / 3 }

// NumCells returns the number of shapes of all kinds.
func (m *Model) NumCells() (n int) {
	for _, g := range m.Groups {
		n += g.Count
	}
	return n
}

// NewModel returns the view of a mesh, without copying its cells, or of a result.
func NewModel(source topo.Geometric) (*Model, error) {
	if mesh, ok := source.(*topo.Mesh); ok {
		return meshModel(mesh), nil
	}
	g := source.Geometry()
	coords := make(topo.Float64s, 0, 3*len(g.Points))
	for _, p := range g.Points {
		coords = append(coords, p[:]...)
	}
	m := &Model{Coords: coords, PointArrays: g.PointArrays, CellArrays: g.CellArrays}
	m.Groups[Markers].Each = slices.Chunk(g.Markers, 1)
	m.Groups[Lines].Each, m.Groups[Polygons].Each = slices.Values(g.Lines), slices.Values(g.Polygons)
	m.Groups[Tetrahedra].Each = func(yield func([]topo.ID) bool) {
		for i := 0; i < len(g.Tetrahedra) && yield(g.Tetrahedra[i][:]); i++ {
		}
	}
	return m, m.countAndCheck()
}

func meshModel(mesh *topo.Mesh) *Model {
	m := &Model{Coords: mesh.Coords(), PointArrays: mesh.PointArrays()}
	if m.Coords == nil {
		coords := make(topo.Float64s, 0, 3*int(mesh.NumPoints()))
		for i := range mesh.NumPoints() {
			p := mesh.Point(i)
			coords = append(coords, p[:]...)
		}
		m.Coords = coords
	}
	for _, a := range mesh.CellArrays() {
		m.CellArrays = append(m.CellArrays, a.Select(mesh.CellSources()))
	}
	for i := range m.Groups {
		m.Groups[i].Each = func(func([]topo.ID) bool) {}
	}
	m.Groups[mesh.Dim()] = Group{int(mesh.NumCells()), len(mesh.Cells()), func(yield func([]topo.ID) bool) {
		ids := make([]topo.ID, mesh.Dim()+1)
		for cell := range slices.Chunk(mesh.Cells(), len(ids)) {
			for k, p := range cell {
				ids[k] = topo.ID(p)
			}
			if !yield(ids) {
				return
			}
		}
	}}
	return m
}

func (m *Model) countAndCheck() error {
	for i := range m.Groups {
		g := &m.Groups[i]
		for shape := range g.Each {
			if len(shape) <= i || slices.Min(shape) < 0 || int(slices.Max(shape)) >= m.NumPoints() {
				return fmt.Errorf("%s %d has the points %v: it needs %d or more, from 0 to %d",
					[]string{"marker", "line", "polygon", "tetrahedron"}[i], g.Count, shape, i+1, m.NumPoints()-1)
			}
			g.Count, g.Corners = g.Count+1, g.Corners+len(shape)
		}
	}
	for i, a := range slices.Concat(m.PointArrays, m.CellArrays) {
		tuples := m.NumPoints()
		if i >= len(m.PointArrays) {
			tuples = m.NumCells()
		}
		if want := tuples * max(a.Components, 1); a.Values == nil || a.Values.Len() != want {
			return fmt.Errorf("array %q does not have the %d values that it needs", a.Name, want)
		}
	}
	return nil
}

// A Writer writes numbers. As with any bufio.Writer, an error shows at Flush.
type Writer struct {
	*bufio.Writer
	Order binary.AppendByteOrder
}

// Put writes bytes.
func (w Writer) Put(data []byte) { _, _ = w.Write(data) }

// Int32 writes a binary integer.
func (w Writer) Int32(x int32) { w.Put(w.Order.AppendUint32(w.AvailableBuffer(), uint32(x))) }

// Uint64 writes a binary integer.
func (w Writer) Uint64(x uint64) { w.Put(w.Order.AppendUint64(w.AvailableBuffer(), x)) }

// Binary writes values[from:to] in their own type.
func (w Writer) Binary(values topo.Values, from, to int) {
	for i := from; i < to; i++ {
		switch v := values.(type) {
		case topo.Uint8s:
			w.Put(v[i : i+1])
		case topo.Float32s:
			w.Int32(int32(math.Float32bits(v[i])))
		case topo.Int64s:
			w.Uint64(uint64(v[i]))
		case topo.Uint64s:
			w.Uint64(v[i])
		default:
			w.Uint64(math.Float64bits(values.At(i)))
		}
	}
}

// Type returns a number for the type of values, in the order Uint8s, Float32s,
// Float64s, Int64s, Uint64s, and the bytes of one value.
func Type(values topo.Values) (index, size int) {
	switch values.(type) {
	case topo.Uint8s:
		return 0, 1
	case topo.Float32s:
		return 1, 4
	case topo.Int64s:
		return 3, 8
	case topo.Uint64s:
		return 4, 8
	}
	return 2, 8
}

// AppendText appends the shortest text that reads back as the same value.
func AppendText(text []byte, values topo.Values, i int) []byte {
	switch v := values.(type) {
	case topo.Float32s:
		return strconv.AppendFloat(text, float64(v[i]), 'g', -1, 32)
	case topo.Int64s:
		return strconv.AppendInt(text, v[i], 10)
	case topo.Uint64s:
		return strconv.AppendUint(text, v[i], 10)
	}
	return strconv.AppendFloat(text, values.At(i), 'g', -1, 64)
}

package surface

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/cut"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// A merger numbers points by their coordinates, first seen first. Its hash table
// holds ids alone, a tenth of what a map from points would take.
type merger struct {
	// slots holds ids from 1, and is at most two thirds full.
	slots  []topo.InputID
	count  int
	seed   uint64
	coords *scan.Column
}

func newMerger(kind scan.Kind, expected int) *merger {
	return &merger{slots: make([]topo.InputID, expected*3/2+64), seed: rand.Uint64(), coords: scan.NewColumn(kind, 3*expected)}
}

func (m *merger) point(id int) topo.Point {
	return topo.Point{m.coords.Float(3 * id), m.coords.Float(3*id + 1), m.coords.Float(3*id + 2)}
}

// slot returns the place that holds a point, or the empty one where it belongs.
func (m *merger) slot(p topo.Point) *topo.InputID {
	hash := m.seed
	for _, x := range p {
		high, low := bits.Mul64(hash^math.Float64bits(x+0), 0x9e3779b97f4a7c15) // -0 + 0 is 0
		hash = high ^ low
	}
	at, _ := bits.Mul64(hash*0x9e3779b97f4a7c15, uint64(len(m.slots)))
	for m.slots[at] != 0 && m.point(int(m.slots[at]-1)) != p {
		if at++; at == uint64(len(m.slots)) {
			at = 0
		}
	}
	return &m.slots[at]
}

func (m *merger) id(s *scan.Scanner, p topo.Point) topo.InputID {
	if 3*m.count >= 2*len(m.slots) {
		m.slots = make([]topo.InputID, 2*len(m.slots))
		for id := range m.count {
			*m.slot(m.point(id)) = topo.InputID(id + 1)
		}
	}
	slot := m.slot(p)
	if *slot == 0 {
		for _, x := range p {
			if math.IsNaN(x) {
				s.Fail("expected a coordinate, found NaN")
			}
			m.coords.AddFloat(x)
		}
		m.count++
		*slot = topo.InputID(m.count)
	}
	return *slot - 1
}

// pointsFor guesses the points of a surface: half its triangles, and some for a boundary.
func pointsFor(triangles int) int { return triangles/2 + triangles/32 }

// ReadSTL reads either form of STL. A binary file may start with "solid" too.
func ReadSTL(s *scan.Scanner) topo.MeshData {
	read := stlText
	if head := s.Peek(512); s.IsBinarySTL() || bytes.IndexByte(head[:min(512, len(head))], 0) >= 0 {
		read = stlBinary
	}
	b := cut.New(s)
	return b.Finish(topo.MeshData{Coords: read(s, b).coords.Values()})
}

func stlBinary(s *scan.Scanner, b *cut.Builder) *merger {
	const size, normalSize = 50, 12
	s.Take(80, "the STL header")
	n := scan.Numbers{Scanner: s, Encoding: scan.LittleEndian}.Count(scan.Uint32, "the number of triangles")
	room := s.Room(n, size, "triangles")
	b.Reserve(cut.Triangle, room)
	points := newMerger(scan.Float32, pointsFor(room))
	var face [3]topo.InputID
	for range n {
		data := s.Take(size, "a triangle")[normalSize:]
		at := func(i int) float64 { return float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:]))) }
		for k := range face {
			face[k] = points.id(s, topo.Point{at(3 * k), at(3*k + 1), at(3*k + 2)})
		}
		b.Add(cut.Triangle, face[:])
	}
	if rest := s.Peek(size); len(rest) >= size && len(bytes.Trim(rest, "\x00")) > 0 {
		s.Fail("more triangles follow the declared %d", n)
	}
	return points
}

func stlText(s *scan.Scanner, b *cut.Builder) *merger {
	expected := s.CountAhead("endfacet")[0]
	b.Reserve(cut.Triangle, expected)
	points := newMerger(scan.Float64, pointsFor(expected))
	var face []topo.InputID
	for !s.AtEnd() {
		s.Expect("solid")
		for s.Line(); s.Accept("facet"); {
			if s.Accept("normal") {
				for range 3 {
					s.Word()
				}
			}
			s.Expect("outer", "loop")
			for face = face[:0]; s.Accept("vertex"); {
				face = append(face, points.id(s, topo.Point{s.Float("a coordinate"), s.Float("a coordinate"), s.Float("a coordinate")}))
			}
			s.Expect("endloop", "endfacet")
			b.Add(cut.Polygon, face)
		}
		if !s.Accept("end") {
			s.Expect("endsolid")
		}
		s.Line()
	}
	return points
}

package surface

import (
	"bytes"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/cut"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// A merger numbers points by their coordinates, first seen first.
type merger struct {
	ids    map[topo.Point]topo.InputID
	coords *scan.Column
	kind   scan.Kind
}

func (m *merger) read(in scan.Numbers) topo.InputID {
	var p topo.Point
	for k := range p {
		p[k] = in.Float(m.kind, "a coordinate")
	}
	id, seen := m.ids[p]
	if !seen {
		id = topo.InputID(len(m.ids))
		m.ids[p] = id
		for _, x := range p {
			m.coords.AddFloat(x)
		}
	}
	return id
}

// ReadSTL reads either form of STL. A binary file may start with "solid" too.
func ReadSTL(s *scan.Scanner) topo.MeshData {
	kind, read := scan.Float64, stlText
	if head := s.Peek(512); s.IsBinarySTL() || bytes.IndexByte(head[:min(512, len(head))], 0) >= 0 {
		kind, read = scan.Float32, stlBinary
	}
	b, points := cut.New(s), &merger{map[topo.Point]topo.InputID{}, scan.NewColumn(kind, 0), kind}
	read(s, b, points)
	return b.Finish(topo.MeshData{Coords: points.coords.Values()})
}

func stlBinary(s *scan.Scanner, b *cut.Builder, points *merger) {
	in := scan.Numbers{Scanner: s, Encoding: scan.LittleEndian}
	s.Take(80, "the STL header")
	n := in.Count(scan.Uint32, "the number of triangles")
	b.Reserve(cut.Triangle, s.Room(n, 50, "triangles"))
	for range n {
		s.Take(12, "a triangle")
		b.Add(cut.Triangle, []topo.InputID{points.read(in), points.read(in), points.read(in)})
		s.Take(2, "a triangle")
	}
	if rest := s.Peek(50); len(rest) >= 50 && len(bytes.Trim(rest, "\x00")) > 0 {
		s.Fail("more triangles follow the declared %d", n)
	}
}

func stlText(s *scan.Scanner, b *cut.Builder, points *merger) {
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
				face = append(face, points.read(scan.Numbers{Scanner: s}))
			}
			s.Expect("endloop", "endfacet")
			b.Add(cut.Polygon, face)
		}
		if !s.Accept("end") {
			s.Expect("endsolid")
		}
		s.Line()
	}
}

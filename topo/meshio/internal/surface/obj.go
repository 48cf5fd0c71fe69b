package surface

import (
	"bytes"
	"strings"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/cut"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// ReadOBJ reads the points and faces of a Wavefront file. A point is what a "v"
// line gives, so seams in textures or normals do not cut the surface.
func ReadOBJ(s *scan.Scanner) topo.MeshData {
	s.Comment = '#'
	var coords topo.Float64s
	var face []topo.InputID
	b := cut.New(s)
	for !s.AtEnd() {
		word := s.Word()
		keyword := word[0] | ' ' // lower case
		if keyword < 'a' || keyword > 'z' {
			s.Fail("expected a Wavefront OBJ keyword such as v or f, found %.40q; other formats named .obj, such as MNI's, are not read", word)
		}
		if len(word) > 1 && !strings.EqualFold(string(word), "fo") {
			keyword = 0
		}
		switch keyword {
		case 'v':
			for range 3 {
				if !objContinues(s) {
					s.OnLine("a coordinate")
				}
				coords = append(coords, s.Float("a coordinate"))
			}
		case 'f':
			for face = face[:0]; objContinues(s); {
				face = append(face, objCorner(s, len(coords)/3))
			}
			if len(face) < 3 {
				s.Fail("a face has %d points, but needs three or more", len(face))
			}
			b.Add(cut.Polygon, face)
		case 'l', 'p':
			b.Add(cut.Lower, nil)
		}
		for objContinues(s) {
			s.Word()
		}
	}
	return b.Finish(topo.MeshData{Coords: coords})
}

// objContinues reports whether the statement has another word, after any backslash
// that continues it on the next line.
func objContinues(s *scan.Scanner) bool {
	for !s.AtLineEnd() {
		if s.Next() != '\\' {
			return true
		}
		s.Line()
		s.Next()
	}
	return false
}

// objCorner reads "v", "v/vt", "v//vn" or "v/vt/vn". Negative numbers count back
// from the latest point; positive ones may name a point that comes later.
func objCorner(s *scan.Scanner, points int) topo.InputID {
	word := s.Word()
	if bytes.HasSuffix(word, []byte{'\\'}) {
		word = bytes.Clone(word[:len(word)-1])
		s.Line()
	}
	text, _, _ := bytes.Cut(word, []byte{'/'})
	number, ok := scan.ParseInt(text)
	if number < 0 {
		number += int64(points) + 1
	}
	if !ok || number < 1 || number > scan.MaxCount {
		s.Expected("the number of a point, from 1", word)
	}
	return topo.InputID(number - 1)
}

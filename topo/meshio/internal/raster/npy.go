// Package raster reads samples on regular grids: NumPy arrays, NRRD, Esri ASCII
// grids, grey PNG images and raw data.
package raster

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// gridOf returns a grid with one unnamed array.
func gridOf(g topo.Grid, values topo.Values) topo.MeshData {
	return topo.MeshData{Grid: &g, PointArrays: []topo.Array{{Name: scan.Unnamed(0), Values: values}}}
}

// dimsOf pads sizes to three.
func dimsOf(sizes []int) [3]int {
	dims := [3]int{1, 1, 1}
	copy(dims[:], sizes)
	return dims
}

var numpyKinds = map[string]scan.Kind{
	"b1": scan.Uint8, "i1": scan.Int8, "u1": scan.Uint8, "i2": scan.Int16, "u2": scan.Uint16, "i4": scan.Int32, "u4": scan.Uint32,
	"i8": scan.Int64, "u8": scan.Uint64, "f2": scan.Float16, "f4": scan.Float32, "f8": scan.Float64,
}

// An NPY is the content of a .npy file.
type NPY struct {
	// Sizes has the fastest axis first, and so is the shape reversed unless Fortran.
	Sizes   []int
	Fortran bool
	Values  topo.Values
}

// ReadArray reads a .npy file of any shape.
func ReadArray(s *scan.Scanner) NPY {
	head := s.Take(8, "the NumPy signature")
	if !bytes.HasPrefix(head, []byte("\x93NUMPY")) {
		s.Expected("the NumPy signature", head)
	}
	lengthKind := scan.Uint32
	if head[6] == 1 {
		lengthKind = scan.Uint16
	}
	in := scan.Numbers{Scanner: s, Encoding: scan.LittleEndian}
	header := string(s.Take(min(in.Count(lengthKind, "the header's length"), scan.MaxLine), "the header"))
	entry := func(key, value string) string {
		match := regexp.MustCompile(`['"]` + key + `['"]\s*:\s*` + value).FindStringSubmatch(header)
		if match == nil {
			s.Fail("expected an array of plain numbers with a %s, found the header %.120q", key, strings.TrimSpace(header))
		}
		return match[1]
	}
	descr := entry("descr", `['"]([^'"]+)['"]`)
	kind := numpyKinds[strings.TrimLeft(descr, "<>|=")]
	if kind == 0 {
		s.Fail("arrays of type %q are not read: want booleans, integers or real floats", descr)
	}
	if descr[0] == '>' {
		in.Encoding = scan.BigEndian
	}
	a := NPY{Fortran: entry("fortran_order", `(True|False)`) == "True"}
	for _, word := range strings.FieldsFunc(entry("shape", `\(([^)]*)\)`), func(r rune) bool { return r == ',' || r == ' ' || r == 'L' }) {
		n, ok := scan.ParseInt([]byte(word))
		if !ok {
			s.Expected("a size in the shape", []byte(word))
		}
		a.Sizes = append(a.Sizes, s.AsCount(n, "a size"))
	}
	if !a.Fortran {
		slices.Reverse(a.Sizes)
	}
	a.Values = in.Column(kind, s.Product("an array", a.Sizes...), "values").Values()
	return a
}

// ReadNPY reads an array of two or three axes as a grid.
func ReadNPY(s *scan.Scanner) topo.MeshData {
	a := ReadArray(s)
	if len(a.Sizes) > 3 {
		a.Sizes = slices.DeleteFunc(a.Sizes, func(n int) bool { return n == 1 })
	}
	if len(a.Sizes) < 2 || len(a.Sizes) > 3 {
		s.Fail("a grid has two or three axes, but this array has %d; AttachFields puts a list of values on a mesh", len(a.Sizes))
	}
	return gridOf(topo.Grid{Dims: dimsOf(a.Sizes)}, a.Values)
}

// ReadRaw reads a file of nothing but samples, after a header of some bytes.
func ReadRaw(in scan.Numbers, g topo.Grid, kind scan.Kind, header int64) topo.MeshData {
	n := in.Product("a grid", g.Dims[:]...)
	if left, exact := in.Left(); exact && left-header != int64(n*kind.Size()) {
		in.Fail("%d samples of %d bytes need %d bytes, but there are %d: check the sizes and the type", n, kind.Size(), n*kind.Size(), left-header)
	}
	in.Skip(header, "the header")
	data := gridOf(g, in.Column(kind, n, "samples").Values())
	if len(in.Peek(1)) > 0 {
		in.Fail("more data follows the %d samples: check the sizes and the type", n)
	}
	return data
}

package raster

import (
	"bytes"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// nrrdKinds has the type names without spaces and without "_t".
var nrrdKinds = map[string]scan.Kind{
	"signedchar": scan.Int8, "int8": scan.Int8, "uchar": scan.Uint8, "unsignedchar": scan.Uint8, "uint8": scan.Uint8,
	"short": scan.Int16, "shortint": scan.Int16, "signedshort": scan.Int16, "signedshortint": scan.Int16, "int16": scan.Int16,
	"ushort": scan.Uint16, "unsignedshort": scan.Uint16, "unsignedshortint": scan.Uint16, "uint16": scan.Uint16,
	"int": scan.Int32, "signedint": scan.Int32, "int32": scan.Int32, "uint": scan.Uint32, "unsignedint": scan.Uint32, "uint32": scan.Uint32,
	"longlong": scan.Int64, "longlongint": scan.Int64, "signedlonglong": scan.Int64, "signedlonglongint": scan.Int64, "int64": scan.Int64,
	"ulonglong": scan.Uint64, "unsignedlonglong": scan.Uint64, "unsignedlonglongint": scan.Uint64, "uint64": scan.Uint64,
	"float": scan.Float32, "double": scan.Float64,
}

type nrrd struct {
	*scan.Scanner
	// fields has its keys in lower case and without spaces.
	fields map[string]string
	// listed holds the names that follow "data file: LIST".
	listed []string
}

// ReadNRRD reads a .nrrd file, or a .nhdr header and its data files. A first axis
// that is not spatial gives the array's components.
func ReadNRRD(s *scan.Scanner) topo.MeshData {
	f := &nrrd{Scanner: s, fields: map[string]string{}}
	f.header()
	var sizes []int
	for _, word := range f.words("sizes") {
		sizes = append(sizes, s.AsCount(f.integer("sizes", word), "a size"))
	}
	if int64(len(sizes)) != f.integer("dimension", f.need("dimension")) || len(sizes) == 0 {
		s.Fail("expected one size for each of %s dimensions, found %v", f.need("dimension"), sizes)
	}
	width, axes := f.axes(sizes)
	g := f.geometry(sizes, axes)
	data := gridOf(g, f.samples(s.Product("a grid", sizes...)))
	data.PointArrays[0].Components = width
	return data
}

func (f *nrrd) header() {
	f.Next()
	if first := f.Line(); !bytes.HasPrefix(bytes.ToUpper(first), []byte("NRRD")) {
		f.Expected("the NRRD signature", first)
	}
	for len(f.Peek(1)) > 0 {
		line := strings.TrimSpace(scan.Text(f.Line()))
		key, value, isField := strings.Cut(line, ":")
		switch {
		case line == "":
			if f.headerIsWhole() {
				return
			}
		case strings.HasPrefix(f.fields["datafile"], "LIST"):
			f.listed = append(f.listed, line)
		case line[0] == '#' || strings.HasPrefix(value, "="):
		case !isField:
			f.Expected(`a field such as "sizes: 64 64"`, []byte(line))
		default:
			f.fields[squeeze(key)] = strings.TrimSpace(value)
		}
	}
}

var laterField = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(#.*\s+)*(?i:(endian|space|spacings|axis|center|kinds|data|line|byte|dimension|content|labels|units)[a-z \t]*:[ \t])`)
})

// headerIsWhole tells the blank line that ends a header from one that was typed into it.
func (f *nrrd) headerIsWhole() bool {
	next := f.Peek(1024)
	return f.fields["type"] != "" && f.fields["sizes"] != "" && f.fields["encoding"] != "" &&
		!strings.HasPrefix(f.fields["datafile"], "LIST") && !laterField().Match(next[:min(len(next), 1024)])
}

func squeeze(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), "")) }

func (f *nrrd) need(key string) string {
	if f.fields[key] == "" {
		f.Fail("the header lacks the field %q", key)
	}
	return f.fields[key]
}

// words splits a field, keeping each vector in parentheses whole.
func (f *nrrd) words(key string) []string {
	return regexp.MustCompile(`\([^)]*\)|\S+`).FindAllString(f.fields[key], -1)
}

func (f *nrrd) integer(key, word string) int64 {
	n, ok := scan.ParseInt([]byte(word))
	if !ok {
		f.Expected("an integer in the field "+key, []byte(word))
	}
	return n
}

func (f *nrrd) number(key, word string) float64 {
	x, ok := scan.ParseFloat([]byte(strings.TrimSpace(word)), 64)
	if !ok {
		f.Expected("a number in the field "+key, []byte(word))
	}
	return x
}

// ofAxis returns an axis's entry in a field, in lower case, or "".
func (f *nrrd) ofAxis(key string, axis int) string {
	if words := f.words(key); axis < len(words) {
		return strings.ToLower(words[axis])
	}
	return ""
}

// axes returns the number of components and which axes are spatial.
func (f *nrrd) axes(sizes []int) (width int, spatial []int) {
	width = 1
	for axis, size := range sizes {
		isSpatial := slices.Contains([]string{"", "domain", "space", "time", "???", "none"}, f.ofAxis("kinds", axis))
		switch {
		case size == 1 && len(sizes) > 3:
		case axis == 0 && len(sizes) > 2 && (!isSpatial || f.ofAxis("spacedirections", 0) == "none"):
			width = size
		default:
			spatial = append(spatial, axis)
		}
	}
	if len(spatial) > 3 {
		f.Fail("a grid has two or three axes, but this one has the sizes %v", sizes)
	}
	return width, spatial
}

func (f *nrrd) vector(key, text string) (p topo.Point) {
	for k, word := range strings.Split(strings.Trim(text, "()"), ",") {
		if k < 3 {
			p[k] = f.number(key, word)
		}
	}
	return p
}

func (f *nrrd) geometry(sizes, axes []int) topo.Grid {
	g := topo.Grid{Dims: [3]int{1, 1, 1}}
	if origin := f.fields["spaceorigin"]; origin != "" {
		g.Origin = f.vector("space origin", origin)
	}
	for k, axis := range axes {
		given := func(key string) (float64, bool) {
			x := math.NaN()
			if word := f.ofAxis(key, axis); word != "" {
				x = f.number(key, word)
			}
			return x, !math.IsNaN(x)
		}
		g.Dims[k], g.Steps[k][k] = sizes[axis], 1
		low, hasLow := given("axismins")
		high, hasHigh := given("axismaxs")
		if hasLow {
			g.Origin[k] = low
		}
		if direction := f.ofAxis("spacedirections", axis); strings.HasPrefix(direction, "(") {
			g.Steps[k] = f.vector("space directions", direction)
		} else if spacing, ok := given("spacings"); ok {
			g.Steps[k][k] = spacing
		} else if hasLow && hasHigh && f.ofAxis("centers", axis)+f.ofAxis("centerings", axis) == "cell" {
			g.Steps[k][k] = (high - low) / float64(max(1, sizes[axis]))
			g.Origin[k] += g.Steps[k][k] / 2
		} else if hasLow && hasHigh {
			g.Steps[k][k] = (high - low) / float64(max(1, sizes[axis]-1))
		}
	}
	return g
}

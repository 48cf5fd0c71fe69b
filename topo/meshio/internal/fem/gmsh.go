package fem

import (
	"slices"
	"strings"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/cut"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

type elementType struct {
	shape cut.Shape
	nodes int
}

var gmshTypes = [...]elementType{
	15: {cut.Lower, 1}, 1: {cut.Lower, 2}, 8: {cut.Lower, 3}, 26: {cut.Lower, 4}, 27: {cut.Lower, 5}, 28: {cut.Lower, 6},
	2: {cut.Triangle, 3}, 9: {cut.Triangle, 6}, 20: {cut.Triangle, 9}, 21: {cut.Triangle, 10}, 22: {cut.Triangle, 12},
	23: {cut.Triangle, 15}, 24: {cut.Triangle, 15}, 25: {cut.Triangle, 21},
	3: {cut.Quad, 4}, 10: {cut.Quad, 9}, 16: {cut.Quad, 8}, 36: {cut.Quad, 16}, 37: {cut.Quad, 25}, 38: {cut.Quad, 36},
	4: {cut.Tetrahedron, 4}, 11: {cut.Tetrahedron, 10}, 29: {cut.Tetrahedron, 20}, 30: {cut.Tetrahedron, 35}, 31: {cut.Tetrahedron, 56},
	5: {cut.Hexahedron, 8}, 12: {cut.Hexahedron, 27}, 17: {cut.Hexahedron, 20}, 92: {cut.Hexahedron, 64}, 93: {cut.Hexahedron, 125},
	6: {cut.Wedge, 6}, 13: {cut.Wedge, 18}, 18: {cut.Wedge, 15}, 90: {cut.Wedge, 40}, 91: {cut.Wedge, 75},
	7: {cut.Pyramid, 5}, 14: {cut.Pyramid, 14}, 19: {cut.Pyramid, 13}, 118: {cut.Pyramid, 30}, 119: {cut.Pyramid, 55},
}

type gmsh struct {
	scan.Numbers
	version float64
	// size is the kind of counts, and tag that of the numbers of nodes and elements.
	size, tag       scan.Kind
	coords          topo.Float64s
	nodes, elements tags
	builder         *cut.Builder
	corners         []topo.InputID
	pointViews      views
	cellViews       views
}

// ReadGmsh reads versions 2, 4.0 and 4.1 of the .msh format, as text or binary.
func ReadGmsh(s *scan.Scanner) topo.MeshData {
	f := &gmsh{Numbers: scan.Numbers{Scanner: s}, builder: cut.New(s)}
	for !s.AtEnd() {
		section, ok := strings.CutPrefix(string(s.Word()), "$")
		if !ok {
			s.Expected("a section such as $Nodes", []byte(section))
		}
		s.Line()
		if !f.section(strings.ToLower(section)) {
			f.skipSection(section)
		} else if !s.Accept("$End" + section) {
			s.Expected("$End"+section+" after the declared entries", s.Word())
		}
	}
	return f.builder.Finish(topo.MeshData{Coords: f.coords, PointArrays: f.pointViews.arrays, CellArrays: f.cellViews.arrays})
}

func (f *gmsh) skipSection(name string) {
	for f.SkipPast("$"); len(f.Peek(len(name)+3)) < len(name)+3 || !strings.EqualFold(string(f.Peek(0)[:len(name)+3]), "End"+name); {
		if f.AtEnd() {
			f.Expected("$End"+name, nil)
		}
		f.SkipPast("$")
	}
	f.Word()
}

func (f *gmsh) section(name string) (known bool) {
	if f.version == 0 && slices.Contains([]string{"nod", "nodes", "elements"}, name) {
		f.Fail("expected $MeshFormat first; version 1 is not read")
	}
	switch modern := f.version > 3; {
	case name == "meshformat":
		f.format()
	case name == "nodes" && modern:
		f.eachBlock("nodes", f.nodeBlock)
	case name == "nodes":
		f.nodeList()
	case name == "elements" && modern:
		f.eachBlock("elements", f.elementBlock)
	case name == "elements":
		f.elementList()
	case name == "nodedata":
		f.pointViews.read(f.Numbers, &f.nodes, "node")
	case name == "elementdata":
		f.cellViews.read(f.Numbers, &f.elements, "element")
	default:
		return false
	}
	return true
}

func (f *gmsh) format() {
	f.version, f.size = f.Scanner.Float("the version"), scan.Int32
	if !(f.version >= 2 && f.version < 3) && f.version != 4 && f.version != 4.1 {
		f.Fail("version %v of Gmsh's format is not read: save it as 2.2 or 4.1", f.version)
	}
	isBinary, size := f.Scanner.Int("the file type") != 0, f.Scanner.Int("the data size")
	if f.version > 3 && size == 8 {
		f.size = scan.Uint64
	}
	if f.tag = f.size; f.version == 4 {
		f.tag = scan.Int32
	}
	if f.Encoding = scan.ASCII; isBinary {
		f.Line()
		if f.Encoding = scan.BigEndian; f.Take(4, "the byte order")[0] == 1 {
			f.Encoding = scan.LittleEndian
		}
	}
}

// listLength reads the line of text that opens a section of version 2.
func (f *gmsh) listLength(what string) int {
	n := f.Scanner.Count("the number of " + what)
	f.Line()
	return n
}

func (f *gmsh) position() {
	for range 3 {
		f.coords = append(f.coords, f.Float(scan.Float64, "a coordinate"))
	}
}

func (f *gmsh) nodeList() {
	n := f.listLength("nodes")
	f.coords = slices.Grow(f.coords, 3*f.Room(n, 8, "nodes"))
	for range n {
		f.nodes.add(f.Int(scan.Int32, "a node's number"))
		f.position()
	}
}

func (f *gmsh) elementList() {
	total := f.listLength("elements")
	f.builder.Expect(f.Room(total, 8, "elements"))
	for left := total; left > 0; {
		// Text gives each element its own type and tag count; binary, each group.
		var kind elementType
		n, extra := 1, 0
		if f.Encoding != scan.ASCII {
			kind, n, extra = f.elementType(), f.Count(scan.Int32, "a number of elements"), f.Count(scan.Int32, "a number of tags")
		}
		if left -= n; left < 0 {
			f.Fail("there are more elements than the declared %d", total)
		}
		for range n {
			f.elements.add(f.Int(scan.Int32, "an element's number"))
			if f.Encoding == scan.ASCII {
				kind, extra = f.elementType(), f.Count(scan.Int32, "a number of tags")
			}
			for range extra {
				f.Int(scan.Int32, "an element's tag")
			}
			f.element(kind)
		}
	}
}

func (f *gmsh) elementType() elementType {
	code := f.Count(scan.Int32, "an element type")
	if code >= len(gmshTypes) || gmshTypes[code].nodes == 0 {
		f.Fail("Gmsh element type %d is not read", code)
	}
	return gmshTypes[code]
}

func (f *gmsh) element(kind elementType) {
	f.corners = f.corners[:0]
	for range kind.nodes {
		f.corners = append(f.corners, topo.InputID(f.nodes.position(f.Scanner, f.Int(f.tag, "a node's number"), "node")))
	}
	f.builder.Add(kind.shape, f.corners)
}

// eachBlock reads a section of version 4. A block returns how many items it had.
func (f *gmsh) eachBlock(what string, block func(dim int) int) {
	blocks, total := f.Count(f.size, "the number of blocks"), f.Count(f.size, "the number of "+what)
	if f.version > 4 {
		f.Int(f.size, "the lowest number")
		f.Int(f.size, "the highest number")
	}
	if room := f.Room(total, 4, what); what == "nodes" {
		f.coords = slices.Grow(f.coords, 3*room)
	}
	found := 0
	for range blocks {
		dim, entity := f.Int(scan.Int32, "an entity"), f.Int(scan.Int32, "an entity")
		if f.version == 4 {
			dim = entity // they come in the other order
		}
		found += block(f.AsCount(dim, "an entity's dimension"))
	}
	if found != total {
		f.Fail("%d %s are declared, but the blocks hold %d", total, what, found)
	}
}

func (f *gmsh) nodeBlock(dim int) int {
	if f.Int(scan.Int32, "the parametric flag") == 0 {
		dim = 0
	}
	n := f.Count(f.size, "a number of nodes")
	for i := 0; i < n && f.version > 4; i++ {
		f.nodes.add(f.Int(f.tag, "a node's number"))
	}
	for range n {
		if f.version == 4 {
			f.nodes.add(f.Int(f.tag, "a node's number"))
		}
		f.position()
		for range dim {
			f.Float(scan.Float64, "a parametric coordinate")
		}
	}
	return n
}

func (f *gmsh) elementBlock(int) int {
	kind, n := f.elementType(), f.Count(f.size, "a number of elements")
	f.builder.Reserve(kind.shape, f.Room(n, (kind.nodes+1)*f.Size(f.tag), "elements"))
	for range n {
		f.elements.add(f.Int(f.tag, "an element's number"))
		f.element(kind)
	}
	return n
}

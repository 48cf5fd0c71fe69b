package vtk

import (
	"slices"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// An extent is a box of samples or cells.
type extent struct{ low, size [3]int }

func (f *xmlFile) extent(t tag, name string) (e extent) {
	if t.attributes[name] == "" {
		f.Fail("<%s> lacks its %s", t.name, name)
	}
	ends := t.numbers(f.Scanner, name, make([]float64, 6)...)
	for axis := range 3 {
		e.low[axis] = int(max(-1<<31, min(1<<31, ends[2*axis])))
		e.size[axis] = f.AsCount(int64(max(0, ends[2*axis+1]-ends[2*axis]+1)), "a grid size")
	}
	return e
}

func (e extent) cells() extent {
	for axis, n := range e.size {
		if n > 1 {
			e.size[axis]--
		}
	}
	return e
}

// structured puts the pieces of a grid in their places.
func (f *xmlFile) structured() topo.MeshData {
	var pointBoxes, cellBoxes []extent
	for _, p := range f.pieces {
		box := f.extent(p.tag, "Extent")
		pointBoxes, cellBoxes = append(pointBoxes, box), append(cellBoxes, box.cells())
	}
	whole := pointBoxes[0]
	if len(f.pieces) > 1 {
		whole = f.extent(f.dataset, "WholeExtent")
	}
	data := topo.MeshData{Grid: &topo.Grid{Dims: whole.size}}
	data.PointArrays = f.place("PointData", whole, pointBoxes, &data.Notes)
	data.CellArrays = f.place("CellData", whole.cells(), cellBoxes, &data.Notes)
	switch f.dataset.name {
	case "StructuredGrid":
		data.Coords = f.coords(f.place("Points", whole, pointBoxes, &data.Notes))
	case "RectilinearGrid":
		for axis := range 3 {
			data.Grid.Axes[axis] = f.axis(axis, whole, pointBoxes)
		}
	default:
		f.placeImage(data.Grid, whole)
	}
	return data
}

func (f *xmlFile) placeImage(g *topo.Grid, whole extent) {
	g.Origin = topo.Point(f.dataset.numbers(f.Scanner, "Origin", 0, 0, 0))
	spacing := f.dataset.numbers(f.Scanner, "Spacing", 1, 1, 1)
	direction := f.dataset.numbers(f.Scanner, "Direction", 1, 0, 0, 0, 1, 0, 0, 0, 1)
	for axis := range 3 {
		for k := range 3 {
			g.Steps[axis][k] = direction[3*k+axis] * spacing[axis]
			g.Origin[k] += float64(whole.low[axis]) * g.Steps[axis][k]
		}
	}
}

func (f *xmlFile) axis(axis int, whole extent, boxes []extent) []float64 {
	along := func(e extent) extent { return extent{[3]int{e.low[axis]}, [3]int{e.size[axis], 1, 1}} }
	all := topo.Array{Values: topo.Float64s{}}
	var spans []extent
	for i, p := range f.pieces {
		arrays := p.arrays["Coordinates"]
		if len(arrays) != 3 || arrays[axis].Values.Len() != boxes[i].size[axis] {
			f.Fail("expected <Coordinates> with three arrays as long as the piece's sides, %v", boxes[i].size)
		}
		all.Values, spans = scan.Concat(all.Values, arrays[axis].Values), append(spans, along(boxes[i]))
	}
	return scan.Floats(all.Select(f.sources(along(whole), spans)).Values)
}

// place returns the arrays of an element over the whole grid.
func (f *xmlFile) place(element string, whole extent, boxes []extent, notes *[]string) []topo.Array {
	var tuples []int
	for _, box := range boxes {
		tuples = append(tuples, f.Product("a grid", box.size[:]...))
	}
	arrays := f.join(element, tuples, notes)
	if len(boxes) > 1 && len(arrays) > 0 {
		sources := f.sources(whole, boxes)
		for i := range arrays {
			arrays[i] = arrays[i].Select(sources)
		}
	}
	return arrays
}

// sources returns for each place of the whole its position in the joined pieces.
func (f *xmlFile) sources(whole extent, boxes []extent) []topo.ID {
	present, n := 0, f.Product("a grid", whole.size[:]...)
	for _, box := range boxes {
		present += f.Product("a grid", box.size[:]...)
	}
	if present < n {
		f.Fail("the pieces do not cover the WholeExtent")
	}
	sources, next := slices.Repeat([]topo.ID{-1}, n), topo.ID(0)
	for _, box := range boxes {
		for i := range box.size[0] * box.size[1] * box.size[2] {
			at, stride := 0, 1
			for axis, size := range box.size {
				x := box.low[axis] + i%size - whole.low[axis]
				if x < 0 || x >= whole.size[axis] {
					f.Fail("a piece reaches outside the WholeExtent")
				}
				at, stride, i = at+x*stride, stride*whole.size[axis], i/size
			}
			sources[at], next = next, next+1
		}
	}
	if slices.Contains(sources, -1) {
		f.Fail("the pieces do not cover the WholeExtent")
	}
	return sources
}

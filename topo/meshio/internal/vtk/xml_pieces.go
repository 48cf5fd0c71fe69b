package vtk

import (
	"fmt"
	"slices"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/cut"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// unstructured puts the pieces one after another. Their points are not merged.
func (f *xmlFile) unstructured() topo.MeshData {
	b, shift := cut.New(f.Scanner), 0
	var points, cells []int
	for _, p := range f.pieces {
		count, before := p.count(f.Scanner, "NumberOfPoints", 0), b.Added()
		for _, section := range cellSections {
			list, declared := p.cells[section.name], p.count(f.Scanner, "NumberOf"+section.name, 0)
			if list == nil {
				list = &cellList{}
			}
			if list.sizes.total != declared {
				f.Fail("NumberOf%s is %d, but <%[1]s> has %[3]d offsets", section.name, declared, list.sizes.total)
			}
			if section.cellType != 0 {
				list.setType(section.cellType)
			}
			list.facesOf = p.polyhedra(f.Scanner, shift, count)
			if len(f.pieces) > 1 && shift == 0 {
				renumber(f.Scanner, list.points, 0, count)
			}
			list.addTo(f.Scanner, b, shift, count)
		}
		points, cells = append(points, count), append(cells, b.Added()-before)
		shift = f.AsCount(int64(shift+count), "a number of points")
	}
	var data topo.MeshData
	data.Coords = f.coords(f.join("Points", points, &data.Notes))
	data.PointArrays, data.CellArrays = f.join("PointData", points, &data.Notes), f.join("CellData", cells, &data.Notes)
	if len(f.pieces) > 1 {
		data.Notes = append(data.Notes, fmt.Sprintf("pieces: %d, whose shared points are separate until Weld is called", len(f.pieces)))
	}
	return b.Finish(data)
}

func (f *xmlFile) coords(arrays []topo.Array) topo.Values {
	if len(arrays) == 0 || arrays[0].Components != 3 {
		f.Fail("expected <Points> with an array of three components")
	}
	return arrays[0].Values
}

// join concatenates the arrays of an element over all pieces, each of which has
// the given number of tuples.
func (f *xmlFile) join(element string, tuples []int, notes *[]string) []topo.Array {
	var joined []topo.Array
	first := true
	for i, p := range f.pieces {
		if tuples[i] == 0 {
			continue
		}
		own := f.fitting(p, element, tuples[i], notes)
		if first {
			joined = own
		}
		for k := len(joined) - 1; k >= 0 && !first; k-- {
			a := &joined[k]
			at := slices.IndexFunc(own, func(b topo.Array) bool {
				return (b.Name == a.Name || element == "Points") && b.Components == a.Components
			})
			if at >= 0 {
				a.Values = scan.Concat(a.Values, own[at].Values)
			} else {
				*notes = append(*notes, fmt.Sprintf("array %q is missing from piece %d, and was left out", a.Name, i))
				joined = slices.Delete(joined, k, k+1)
			}
		}
		first = false
	}
	return joined
}

// fitting returns those arrays of a piece's element that have so many tuples.
func (f *xmlFile) fitting(p *piece, element string, tuples int, notes *[]string) (arrays []topo.Array) {
	for _, a := range p.arrays[element] {
		want := f.Product("an array", tuples, max(a.Components, 1))
		if p.packed[a] {
			a.Values = unpackBits(a.Values.(topo.Uint8s), want)
		}
		switch have := a.Values.Len(); {
		case have == want:
			arrays = append(arrays, *a)
		case have > want && element == "CellData": // ParaView passes on data for the corners of cells
			*notes = append(*notes, fmt.Sprintf("array %q has %d values instead of %d, and was left out", a.Name, have, want))
		default:
			f.Fail("the array %q in <%s> has %d values, but should have %d", a.Name, element, have, want)
		}
	}
	return arrays
}

// polyhedra returns a function that gives the faces of a cell, for cells in
// ascending order, from either of the two ways in which VTK has stored them.
func (p *piece) polyhedra(s *scan.Scanner, shift, count int) func(cell int) []topo.InputID {
	part := func(name string, from, to topo.InputID) []topo.InputID {
		if from < 0 || from > to || int(to) > len(p.faces[name]) {
			s.Fail("a polyhedron needs entries %d to %d of the array %q, which has %d", from, to, name, len(p.faces[name]))
		}
		return p.faces[name][from:to]
	}
	row := func(name, ends string, i topo.InputID) []topo.InputID {
		if i == 0 {
			return part(name, 0, part(ends, 0, 1)[0])
		}
		bounds := part(ends, i-1, i+1)
		return part(name, bounds[0], bounds[1])
	}
	addFace := func(stream, face []topo.InputID) []topo.InputID {
		stream = append(append(stream, topo.InputID(len(face))), face...)
		renumber(s, stream[len(stream)-len(face):], shift, count)
		return stream
	}
	next := topo.InputID(0)
	return func(cell int) []topo.InputID {
		if p.faces["polyhedron_offsets"] != nil {
			faces := row("polyhedron_to_faces", "polyhedron_offsets", topo.InputID(cell))
			stream := []topo.InputID{topo.InputID(len(faces))}
			for _, face := range faces {
				stream = addFace(stream, row("face_connectivity", "face_offsets", face))
			}
			return stream
		}
		stream := slices.Clone(part("faces", next, next+1))
		next++
		for range stream[0] {
			face := part("faces", next+1, next+1+part("faces", next, next+1)[0])
			stream, next = addFace(stream, face), next+1+topo.InputID(len(face))
		}
		return stream
	}
}

package table

import "slices"

// Faces numbers the edges and triangles whose lowest vertex lies in a range, in
// lexicographic order of their vertices. It is a trie, and stands where the
// TopoCluster paper has hash maps: smaller, and searched without hashing.
type Faces struct {
	// Depth is 1 if only edges are numbered, 2 if triangles are too.
	Depth int
	// First holds the first vertex, edge and triangle id of the range.
	First [3]ID
	// Edges has a row of upper vertices for each vertex, and Triangles a row of
	// third vertices for each edge.
	Edges, Triangles Table
}

// Count returns the number of vertices (0), edges (1) or triangles (2).
func (f *Faces) Count(dim int) int {
	return [3]int{len(f.Edges.Start) - 1, len(f.Edges.Items), len(f.Triangles.Items)}[dim]
}

// Owns reports whether v lies in the range.
func (f *Faces) Owns(v ID) bool { return uint(v-f.First[0]) < uint(len(f.Edges.Start)-1) }

// Bytes returns the memory that f holds.
func (f *Faces) Bytes() int64 { return f.Edges.Bytes() + f.Triangles.Bytes() }

// Edge returns the id of the edge a < b, which must exist.
func (f *Faces) Edge(a, b ID) ID { return f.First[1] + f.Edges.position(a-f.First[0], b) }

// Triangle returns the id of the triangle on edge e whose highest vertex is c.
func (f *Faces) Triangle(e, c ID) ID { return f.First[2] + f.Triangles.position(e-f.First[1], c) }

// Find returns the id of the edge or triangle at the given positions of sorted corners.
func (f *Faces) Find(corners []ID, subset []int) ID {
	e := f.Edge(corners[subset[0]], corners[subset[1]])
	if len(subset) == 2 {
		return e
	}
	return f.Triangle(e, corners[subset[2]])
}

// position returns where in Items a row holds x.
func (t *Table) position(row, x ID) int32 {
	lo, hi := t.Start[row], t.Start[row+1]
	for hi-lo > 16 {
		if middle := (lo + hi) / 2; t.Items[middle] <= x {
			lo = middle
		} else {
			hi = middle
		}
	}
	for t.Items[lo] != x {
		lo++
	}
	return lo
}

// AppendCorners appends the vertices of all edges (dim 1) or triangles (dim 2).
func (f *Faces) AppendCorners(out []ID, dim int) []ID {
	out = slices.Grow(out, (dim+1)*f.Count(dim))
	for v := range ID(f.Count(0)) {
		for e := f.Edges.Start[v]; e < f.Edges.Start[v+1]; e++ {
			a, b := f.First[0]+v, f.Edges.Items[e]
			if dim == 1 {
				out = append(out, a, b)
				continue
			}
			for _, c := range f.Triangles.Row(e) {
				out = append(out, a, b, c)
			}
		}
	}
	return out
}

// Subsets[d][k] lists the k-faces of a d-simplex as positions among its corners.
// For sorted corners the faces are in lexicographic order.
var Subsets = [4][3][][]int{
	2: {1: {{0, 1}, {0, 2}, {1, 2}}},
	3: {
		1: {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}},
		2: {{0, 1, 2}, {0, 1, 3}, {0, 2, 3}, {1, 2, 3}},
	},
}

// FillFaces writes the ids of the k-faces of simplices of a dimension, given by
// their sorted corners, in the order of Subsets. A face outside the range gets -1.
func (f *Faces) FillFaces(out, corners []ID, dim, k int) {
	switch {
	case dim == 2:
		for ; len(corners) >= 3; corners, out = corners[3:], out[3:] {
			a, b, c := corners[0], corners[1], corners[2]
			out[0], out[1], out[2] = f.edgeIfOwned(a, b), f.edgeIfOwned(a, c), f.edgeIfOwned(b, c)
		}
	case k == 1:
		for ; len(corners) >= 4; corners, out = corners[4:], out[6:] {
			a, b, c, d := corners[0], corners[1], corners[2], corners[3]
			out[0], out[1], out[2] = f.edgeIfOwned(a, b), f.edgeIfOwned(a, c), f.edgeIfOwned(a, d)
			out[3], out[4], out[5] = f.edgeIfOwned(b, c), f.edgeIfOwned(b, d), f.edgeIfOwned(c, d)
		}
	default:
		for ; len(corners) >= 4; corners, out = corners[4:], out[4:] {
			a, b, c, d := corners[0], corners[1], corners[2], corners[3]
			out[0], out[1], out[2], out[3] = -1, -1, -1, -1
			if f.Owns(a) {
				ab := f.Edge(a, b)
				out[0], out[1], out[2] = f.Triangle(ab, c), f.Triangle(ab, d), f.Triangle(f.Edge(a, c), d)
			}
			if f.Owns(b) {
				out[3] = f.Triangle(f.Edge(b, c), d)
			}
		}
	}
}

// FillTriangles is FillFaces for the triangles of tetrahedra whose edges it has
// filled in already.
func (f *Faces) FillTriangles(out, corners, edges []ID) {
	for ; len(corners) >= 4; corners, edges, out = corners[4:], edges[6:], out[4:] {
		c, d := corners[2], corners[3]
		out[0], out[1], out[2], out[3] = -1, -1, -1, -1
		if ab, ac := edges[0], edges[1]; ab >= 0 {
			out[0], out[1], out[2] = f.Triangle(ab, c), f.Triangle(ab, d), f.Triangle(ac, d)
		}
		if bc := edges[3]; bc >= 0 {
			out[3] = f.Triangle(bc, d)
		}
	}
}

func (f *Faces) edgeIfOwned(a, b ID) ID {
	if !f.Owns(a) {
		return -1
	}
	return f.Edge(a, b)
}

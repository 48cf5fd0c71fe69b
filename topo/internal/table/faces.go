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

// A FacesBuilder makes Faces vertex by vertex, and reuses its memory.
type FacesBuilder struct {
	faces Faces
	ends  []ID
	pairs []uint64
}

// Reset begins a range at vertex lo.
func (b *FacesBuilder) Reset(lo ID, depth int) {
	f := &b.faces
	f.Depth, f.First = depth, [3]ID{lo}
	f.Edges = Table{Start: append(f.Edges.Start[:0], 0), Items: f.Edges.Items[:0]}
	f.Triangles = Table{Start: append(f.Triangles.Start[:0], 0), Items: f.Triangles.Items[:0]}
}

// AddCell takes the sorted corners of a cell around the current vertex.
func (b *FacesBuilder) AddCell(c [4]ID) {
	v := b.faces.First[0] + ID(len(b.faces.Edges.Start)-1)
	if b.faces.Depth < 2 {
		for _, w := range c[1:] {
			if w > v && w != NoCorner {
				b.ends = append(b.ends, w)
			}
		}
		return
	}
	switch v {
	case c[0]:
		b.pairs = append(b.pairs, pair(c[1], c[2]), pair(c[1], c[3]), pair(c[2], c[3]))
	case c[1]:
		b.pairs = append(b.pairs, pair(c[2], c[3]))
	case c[3]:
		return
	}
	// The other upper corners come as the first of a pair.
	b.ends = append(b.ends, c[3])
}

func pair(a, b ID) uint64 { return uint64(a)<<32 | uint64(b) }

// EndVertex numbers the faces of the current vertex and moves to the next.
func (b *FacesBuilder) EndVertex() {
	f := &b.faces
	pairs := SortUnique(b.pairs)
	for i, p := range pairs {
		if i == 0 || p>>32 != pairs[i-1]>>32 {
			b.ends = append(b.ends, ID(p>>32))
		}
	}
	ends := SortUnique(b.ends)
	f.Edges.Items = append(f.Edges.Items, ends...)
	f.Edges.Start = append(f.Edges.Start, int32(len(f.Edges.Items)))
	if f.Depth == 2 {
		for _, w := range ends {
			for ; len(pairs) > 0 && ID(pairs[0]>>32) == w; pairs = pairs[1:] {
				f.Triangles.Items = append(f.Triangles.Items, ID(pairs[0]))
			}
			f.Triangles.Start = append(f.Triangles.Start, int32(len(f.Triangles.Items)))
		}
	}
	b.ends, b.pairs = b.ends[:0], b.pairs[:0]
}

// Count returns the number of edges (1) or triangles (2) so far.
func (b *FacesBuilder) Count(dim int) int { return b.faces.Count(dim) }

// Faces returns a copy of what was built. Its edges and triangles start at 0.
func (b *FacesBuilder) Faces() *Faces {
	f := b.faces
	f.Edges = Table{Start: slices.Clone(f.Edges.Start), Items: slices.Clone(f.Edges.Items)}
	f.Triangles = Table{Start: slices.Clone(f.Triangles.Start), Items: slices.Clone(f.Triangles.Items)}
	return &f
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

// Find returns the id of an edge or triangle from its sorted vertices.
func (f *Faces) Find(corners []ID) ID {
	e := f.Edge(corners[0], corners[1])
	if len(corners) == 2 {
		return e
	}
	return f.Triangle(e, corners[2])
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

// FillFaces writes the ids of the k-faces of a simplex with sorted corners, in
// the order of Subsets. A face outside the range gets -1.
func (f *Faces) FillFaces(out, corners []ID, k int) {
	for i, subset := range Subsets[len(corners)-1][k] {
		a := corners[subset[0]]
		if !f.Owns(a) {
			out[i] = -1
			continue
		}
		id := f.Edge(a, corners[subset[1]])
		if k == 2 {
			id = f.Triangle(id, corners[subset[2]])
		}
		out[i] = id
	}
}

// Package lattice cuts the boxes of a regular grid into simplices around the
// diagonal from their lowest to their highest sample.
package lattice

// A Lattice is a grid without its axes of one sample.
type Lattice struct {
	Dim int
	// Size and Stride give the samples along each axis, fastest first, and the
	// step in ids between them. Beyond Dim, Size is 1.
	Size, Stride [3]int
}

// New returns the lattice of a grid with the given samples along its axes.
func New(dims [3]int) Lattice {
	l := Lattice{Size: [3]int{1, 1, 1}}
	stride := 1
	for _, n := range dims {
		if n > 1 {
			l.Size[l.Dim], l.Stride[l.Dim] = n, stride
			l.Dim++
		}
		stride *= n
	}
	return l
}

// Paths lists the simplices of a box by the axes along which each steps from the
// lowest corner to the highest. Even and odd permutations alternate.
func (l *Lattice) Paths() [][3]int {
	if l.Dim == 2 {
		return paths2
	}
	return paths3
}

var (
	paths2 = [][3]int{{0, 1}, {1, 0}}
	paths3 = [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 2, 0}, {1, 0, 2}, {2, 0, 1}, {2, 1, 0}}
)

// Boxes returns the number of squares or cubes.
func (l *Lattice) Boxes() int {
	return (l.Size[0] - 1) * (l.Size[1] - 1) * max(l.Size[2]-1, 1)
}

// EachCell visits the simplices box by box, all with the same orientation, but
// for those with a missing sample. missing may be nil.
func (l *Lattice) EachCell(missing []bool, visit func(box int, corners [4]int32)) {
	nx, ny := l.Size[0]-1, l.Size[1]-1
	for box := range l.Boxes() {
		lowest := box%nx*l.Stride[0] + box/nx%ny*l.Stride[1] + box/nx/ny*l.Stride[2]
		for p, path := range l.Paths() {
			corners := [4]int32{int32(lowest)}
			whole := missing == nil || !missing[lowest]
			for k := range l.Dim {
				corners[k+1] = corners[k] + int32(l.Stride[path[k]])
				whole = whole && (missing == nil || !missing[corners[k+1]])
			}
			if p%2 == 1 {
				corners[1], corners[2] = corners[2], corners[1]
			}
			if whole {
				visit(box, corners)
			}
		}
	}
}

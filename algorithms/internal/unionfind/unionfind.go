// Package unionfind keeps disjoint sets of small integers.
package unionfind

import "slices"

// A Forest holds each element's parent. The root of a set is its lowest element.
type Forest []int32

// Reset makes n sets of one element, reusing the forest's memory.
func (f *Forest) Reset(n int) {
	*f = slices.Grow((*f)[:0], n)[:n]
	for i := range *f {
		(*f)[i] = int32(i)
	}
}

// Root returns the lowest element of i's set.
func (f Forest) Root(i int32) int32 {
	for f[i] != i {
		f[i] = f[f[i]]
		i = f[i]
	}
	return i
}

// Join merges the sets of two elements.
func (f Forest) Join(a, b int32) {
	a, b = f.Root(a), f.Root(b)
	f[max(a, b)] = min(a, b)
}

// Count returns the number of sets.
func (f Forest) Count() (sets int) {
	for i, parent := range f {
		if parent == int32(i) {
			sets++
		}
	}
	return sets
}

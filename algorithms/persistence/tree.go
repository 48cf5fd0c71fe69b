package persistence

import (
	"cmp"
	"slices"

	"github.com/topokernel/topokernel/algorithms/internal/forman"
)

// A tree is a k-d tree from which points are taken. The root of a range of points
// is the one in its middle.
type tree struct {
	points []point
	taken  []bool
	// gone counts the points taken from the range of each root.
	gone []int
}

// arrange puts points in the order of a tree.
func arrange(points []point, axis int) {
	if len(points) > 1 {
		slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a[axis], b[axis]) })
		arrange(points[:len(points)/2], 1-axis)
		arrange(points[len(points)/2+1:], 1-axis)
	}
}

func newTree(arranged []point) *tree {
	return &tree{arranged, make([]bool, len(arranged)), make([]int, len(arranged))}
}

func (t *tree) refill() {
	clear(t.taken)
	clear(t.gone)
}

func near(p, q point, radius float64) bool {
	return forman.Gap(p[0], q[0]) <= radius && forman.Gap(p[1], q[1]) <= radius
}

// take removes and returns a point within radius of p, or returns -1.
func (t *tree) take(p point, radius float64) int {
	i := t.search(p, radius, 0, len(t.points), 0)
	if i >= 0 {
		t.remove(i)
	}
	return i
}

// search tries p's own side first, which tends to find a close partner.
func (t *tree) search(p point, radius float64, lo, hi, axis int) int {
	root := (lo + hi) / 2
	if lo == hi || t.gone[root] == hi-lo {
		return -1
	}
	q, own, other := t.points[root], [2]int{lo, root}, [2]int{root + 1, hi}
	if p[axis] > q[axis] {
		own, other = other, own
	}
	if i := t.search(p, radius, own[0], own[1], 1-axis); i >= 0 || forman.Gap(p[axis], q[axis]) > radius {
		return i
	}
	if !t.taken[root] && near(p, q, radius) {
		return root
	}
	return t.search(p, radius, other[0], other[1], 1-axis)
}

func (t *tree) remove(i int) {
	t.taken[i] = true
	for lo, hi := 0, len(t.points); ; {
		root := (lo + hi) / 2
		switch t.gone[root]++; {
		case i < root:
			hi = root
		case i > root:
			lo = root + 1
		default:
			return
		}
	}
}

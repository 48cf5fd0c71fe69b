// Package octree sorts points into a bucketed point-region (PR) octree.
package octree

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/internal/indexed"
	"github.com/topokernel/topokernel/topo/parallel"
)

// maxDepth ends the halving of a cube around points that coincide, or nearly.
const maxDepth = 48

// A Node is a cube and the points in it.
type Node struct {
	Centre topo.Point
	Half   float64
	// First and End bound the node's part of Tree.Points.
	First, End topo.ID
	// Children are the octants that hold points; a leaf has none.
	Children []Node
}

// A Tree holds the used points of a mesh.
type Tree struct {
	Root Node
	// Points lists the points leaf by leaf, in Morton order of the leaves.
	Points []topo.InputID
}

// Build splits every cube with more than bucket points. Points that no split
// separates are dealt into several leaves with the same cube.
func Build(ctx context.Context, m *topo.Mesh, bucket int) (*Tree, error) {
	if bucket < 1 {
		return nil, fmt.Errorf("a cluster or leaf of %d vertices is impossible: want 1 or more, or 0 for the default", bucket)
	}
	t := &Tree{Points: indexed.UsedPoints(m)}
	t.Root.End = topo.ID(len(t.Points))
	low, high, err := bounds(ctx, m, t.Points)
	if err != nil {
		return nil, err
	}
	for k := range low {
		t.Root.Half = max(t.Root.Half, high[k]/2-low[k]/2)
	}
	for k := range low {
		t.Root.Centre[k] = low[k] + t.Root.Half
	}
	s := splitter{m, bucket, t.Points, make([]topo.InputID, len(t.Points)), make([]uint8, len(t.Points))}
	level := []*Node{&t.Root}
	for depth := 0; len(level) > 0; depth++ {
		if err := s.splitLevel(ctx, level, depth); err != nil {
			return nil, err
		}
		var next []*Node
		for _, n := range level {
			for i := range n.Children {
				next = append(next, &n.Children[i])
			}
		}
		level = next
	}
	return t, nil
}

type box struct{ low, high topo.Point }

func (b *box) add(p topo.Point) {
	for k, x := range p {
		if x < b.low[k] {
			b.low[k] = x
		} else if x > b.high[k] {
			b.high[k] = x
		}
	}
}

func bounds(ctx context.Context, m *topo.Mesh, points []topo.InputID) (low, high topo.Point, err error) {
	first := m.Point(points[0])
	boxes := slices.Repeat([]box{{first, first}}, parallel.Threads(ctx))
	err = parallel.For(ctx, "", len(points), func(worker, lo, hi int) error {
		b := boxes[worker]
		for _, i := range points[lo:hi] {
			b.add(m.Point(i))
		}
		boxes[worker] = b
		return nil
	})
	for _, b := range boxes[1:] {
		boxes[0].add(b.low)
		boxes[0].add(b.high)
	}
	return boxes[0].low, boxes[0].high, err
}

type splitter struct {
	mesh          *topo.Mesh
	bucket        int
	points, spare []topo.InputID
	octants       []uint8
}

// splitLevel finds the octants point by point, not node by node: the first levels
// have fewer nodes than there are threads.
func (s *splitter) splitLevel(ctx context.Context, level []*Node, depth int) error {
	level = slices.DeleteFunc(slices.Clone(level), func(n *Node) bool { return int(n.End-n.First) <= s.bucket })
	if len(level) == 0 {
		return nil
	}
	err := parallel.For(ctx, "", int(level[len(level)-1].End), func(_, lo, hi int) error {
		first := sort.Search(len(level), func(i int) bool { return int(level[i].End) > lo })
		for _, n := range level[first:] {
			if int(n.First) >= hi {
				break
			}
			for i := max(lo, int(n.First)); i < min(hi, int(n.End)); i++ {
				p := s.mesh.Point(s.points[i])
				s.octants[i] = bit(p[0] >= n.Centre[0]) | bit(p[1] >= n.Centre[1])<<1 | bit(p[2] >= n.Centre[2])<<2
				s.spare[i] = s.points[i]
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return parallel.For(ctx, "", len(level), func(_, lo, hi int) error {
		for _, n := range level[lo:hi] {
			s.split(n, depth)
		}
		return nil
	})
}

// split deals the node's points from spare into its children.
func (s *splitter) split(n *Node, depth int) {
	if depth >= maxDepth {
		for first := n.First; first < n.End; first += topo.ID(s.bucket) {
			n.Children = append(n.Children, Node{Centre: n.Centre, Half: n.Half, First: first, End: min(first+topo.ID(s.bucket), n.End)})
		}
		return
	}
	points, octants := s.spare[n.First:n.End], s.octants[n.First:n.End]
	var next [8]topo.ID
	for _, octant := range octants {
		next[octant&7]++
	}
	first := n.First
	for octant, count := range next {
		next[octant] = first
		if count > 0 {
			n.Children = append(n.Children, n.child(octant, first, first+count))
		}
		first += count
	}
	for i, id := range points {
		s.points[next[octants[i]]] = id
		next[octants[i]]++
	}
}

func bit(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}

func (n *Node) child(octant int, first, end topo.ID) Node {
	child := Node{Centre: n.Centre, Half: n.Half / 2, First: first, End: end}
	for k := range child.Centre {
		child.Centre[k] += child.Half * float64(2*(octant>>k&1)-1)
	}
	return child
}

// Walk visits n and, where visit returns true, the nodes below, in order.
func (n *Node) Walk(visit func(*Node) bool) {
	if visit(n) {
		for i := range n.Children {
			n.Children[i].Walk(visit)
		}
	}
}

// LeafStarts returns where each leaf begins in Points, and then their number.
func (t *Tree) LeafStarts() []topo.ID {
	starts := []topo.ID{0}
	t.Root.Walk(func(n *Node) bool {
		if n.Children == nil {
			starts = append(starts, n.End)
		}
		return true
	})
	return starts
}

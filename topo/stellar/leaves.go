package stellar

import (
	"math"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/internal/octree"
)

// A Leaf is a cube of the octree with the vertices in it.
type Leaf struct {
	Low, High topo.Point
	// The leaf's vertices are those from FirstVertex up to, but without, EndVertex.
	FirstVertex, EndVertex topo.ID

	tree *tree
}

// Cells expands the leaf's list: all top cells with a vertex in it, ascending.
func (l Leaf) Cells() []topo.ID { return l.tree.Lists.Append(nil, l.tree.BlockOf(l.FirstVertex)) }

// Leaves returns all leaves, in the order of their vertices. Visiting them in this
// order expands each once.
func (c *Complex) Leaves() []Leaf {
	inf := math.Inf(1)
	return c.LeavesIn(topo.Point{-inf, -inf, -inf}, topo.Point{inf, inf, inf})
}

// LeavesIn descends the tree to the leaves whose cubes meet a box.
func (c *Complex) LeavesIn(low, high topo.Point) []Leaf {
	var leaves []Leaf
	root := &c.tree.root
	root.Walk(func(n *octree.Node) bool {
		leaf := Leaf{FirstVertex: n.First, EndVertex: n.End, tree: c.tree}
		for k, centre := range n.Centre {
			// The slack covers the rounding of the centres on the way down.
			reach := n.Half + 1e-14*(math.Abs(root.Centre[k])+root.Half)
			leaf.Low[k], leaf.High[k] = centre-reach, centre+reach
			if leaf.High[k] < low[k] || leaf.Low[k] > high[k] {
				return false
			}
		}
		if n.Children == nil {
			leaves = append(leaves, leaf)
		}
		return true
	})
	return leaves
}

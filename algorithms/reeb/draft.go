package reeb

import (
	"cmp"
	"context"
	"slices"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// A rank names a vertex by its place in the order, so that comparing two names
// compares the vertices.
type rank = int32

// none stands for no vertex, edge or arc.
const none = -1

// A draft is a graph as a method leaves it, with its arcs in any order.
type draft struct {
	arcs []draftArc
	// arcOf holds by rank an index into arcs, or none for a node.
	arcOf []int32
}

// A draftArc's toward is as in Graph.
type draftArc struct{ lower, upper, toward rank }

// graph puts the draft in the one form that all methods and structures share.
func (d *draft) graph(ctx context.Context, c topo.Complex, order *topo.Order) (*Graph, error) {
	nodeAt, nodes := make([]int32, len(d.arcOf)), 0
	for v, arc := range d.arcOf {
		if arc == none {
			nodeAt[v] = int32(nodes)
			nodes++
		}
	}
	g := &Graph{Field: order.Field, Nodes: make([]Node, nodes), Arcs: make([]Arc, len(d.arcs)), toward: make([]topo.InputID, len(d.arcs))}
	for _, a := range d.arcs {
		g.Nodes[nodeAt[a.lower]].Up++
		g.Nodes[nodeAt[a.upper]].Down++
	}
	final := make([]int32, len(d.arcs))
	for i, arc := range d.sortArcs(g.Nodes, nodeAt) {
		a := d.arcs[arc]
		g.Arcs[i], final[arc] = Arc{Lower: int(nodeAt[a.lower]), Upper: int(nodeAt[a.upper])}, int32(i)
		if a.toward != none {
			g.toward[i] = c.InputID(order.Sorted[a.toward])
		}
	}
	mesh := c.Mesh()
	g.Segmentation = slices.Repeat([]int32{none}, int(mesh.NumPoints()))
	err := parallel.For(ctx, "", len(d.arcOf), func(_, lo, hi int) error {
		for v := topo.ID(lo); v < topo.ID(hi); v++ {
			r, input := order.Rank[v], c.InputID(v)
			if arc := d.arcOf[r]; arc != none {
				g.Segmentation[input] = final[arc]
			} else {
				n := &g.Nodes[nodeAt[r]]
				n.Vertex, n.Value, n.Position = input, g.Field.AtInput(input), mesh.Point(input)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	g.countSizes()
	return g, nil
}

// sortArcs lists the arcs by lower node, upper node and toward.
func (d *draft) sortArcs(nodes []Node, nodeAt []int32) []int32 {
	next, sum := make([]int32, len(nodes)), int32(0)
	for i := range nodes {
		next[i] = sum
		sum += int32(nodes[i].Up)
	}
	sorted := make([]int32, len(d.arcs))
	for arc, a := range d.arcs {
		slot := &next[nodeAt[a.lower]]
		sorted[*slot] = int32(arc)
		*slot++
	}
	for i, end := range next {
		if up := int32(nodes[i].Up); up > 1 {
			slices.SortFunc(sorted[end-up:end], func(x, y int32) int {
				return cmp.Or(cmp.Compare(d.arcs[x].upper, d.arcs[y].upper), cmp.Compare(d.arcs[x].toward, d.arcs[y].toward))
			})
		}
	}
	return sorted
}

func (g *Graph) countSizes() {
	for _, arc := range g.Segmentation {
		if arc != none {
			g.Arcs[arc].Size++
		}
	}
}

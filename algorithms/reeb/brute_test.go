package reeb

import (
	"cmp"
	"maps"
	"slices"

	"github.com/topokernel/topokernel/topo"
)

// A plainMesh is a mesh's edges and cells by rank, found without the code under test.
type plainMesh struct {
	field  *topo.Field
	sorted []topo.InputID
	rank   map[topo.InputID]rank
	edges  []edge
	// cells lists the edges of each cell.
	cells [][]int32
}

func newPlainMesh(f *topo.Field) *plainMesh {
	m, p := f.Mesh(), &plainMesh{field: f, rank: map[topo.InputID]rank{}}
	for v := range m.NumPoints() {
		if m.Used(v) {
			p.sorted = append(p.sorted, v)
		}
	}
	slices.SortStableFunc(p.sorted, func(a, b topo.InputID) int { return cmp.Compare(f.AtInput(a), f.AtInput(b)) })
	for r, v := range p.sorted {
		p.rank[v] = rank(r)
	}
	ids := map[edge]int32{}
	for t := range m.NumCells() {
		var edges []int32
		for _, a := range m.Cell(t) {
			for _, b := range m.Cell(t) {
				if e := (edge{p.rank[a], p.rank[b]}); e.lower < e.upper {
					if _, ok := ids[e]; !ok {
						ids[e], p.edges = int32(len(p.edges)), append(p.edges, e)
					}
					edges = append(edges, ids[e])
				}
			}
		}
		p.cells = append(p.cells, edges)
	}
	return p
}

// contours labels from scratch the edges that cross the level just above v.
func (p *plainMesh) contours(v rank) map[int32]int32 {
	joined, labels := newSets(len(p.edges)), map[int32]int32{}
	for _, cell := range p.cells {
		first := int32(none)
		for _, e := range cell {
			if p.edges[e].lower <= v && v < p.edges[e].upper {
				if labels[e] = e; first == none {
					first = e
				}
				joined.Join(e, first)
			}
		}
	}
	for e := range labels {
		labels[e] = joined.Root(e)
	}
	return labels
}

// byCountingContours is the definition: it finds all contours between every two
// vertices, and follows them by the edges they share. It also returns, for the level
// above each vertex, the arc of each edge that crosses it.
func (p *plainMesh) byCountingContours() (*Graph, []map[int32]*draftArc) {
	var arcs []*draftArc
	var levels []map[int32]*draftArc
	arcOf, before := make([]*draftArc, len(p.sorted)), map[int32]*draftArc{}
	for v := range rank(len(p.sorted)) {
		labels, below, above := p.contours(v), map[*draftArc]bool{}, map[int32]rank{}
		for e, ends := range p.edges {
			if ends.upper == v {
				below[before[int32(e)]] = true
			} else if ends.lower == v {
				above[labels[int32(e)]] = max(above[labels[int32(e)]], ends.upper)
			}
		}
		arcByLabel := map[int32]*draftArc{}
		for e, label := range labels {
			arcByLabel[label] = cmp.Or(arcByLabel[label], before[e])
		}
		for label, toward := range above {
			if len(below) == 1 && len(above) == 1 {
				arcOf[v] = slices.Collect(maps.Keys(below))[0]
				arcByLabel[label] = arcOf[v]
			} else {
				arcByLabel[label] = &draftArc{lower: v, toward: toward}
				arcs = append(arcs, arcByLabel[label])
			}
		}
		for arc := range below {
			arc.upper = v
		}
		before = map[int32]*draftArc{}
		for e, label := range labels {
			before[e] = arcByLabel[label]
		}
		levels = append(levels, before)
	}
	return p.graph(arcs, arcOf), levels
}

func (p *plainMesh) graph(arcs []*draftArc, arcOf []*draftArc) *Graph {
	slices.SortFunc(arcs, func(a, b *draftArc) int {
		return cmp.Or(cmp.Compare(a.lower, b.lower), cmp.Compare(a.upper, b.upper), cmp.Compare(a.toward, b.toward))
	})
	m := p.field.Mesh()
	g := &Graph{Field: p.field, Segmentation: slices.Repeat([]int32{none}, int(m.NumPoints()))}
	node := map[rank]int{}
	for r, v := range p.sorted {
		if g.Segmentation[v] = int32(slices.Index(arcs, arcOf[r])); arcOf[r] == nil {
			node[rank(r)] = len(g.Nodes)
			g.Nodes = append(g.Nodes, Node{Vertex: v, Value: p.field.AtInput(v), Position: m.Point(v)})
		}
	}
	for _, a := range arcs {
		size := 0
		for _, other := range arcOf {
			if other == a {
				size++
			}
		}
		g.Nodes[node[a.lower]].Up++
		g.Nodes[node[a.upper]].Down++
		g.Arcs = append(g.Arcs, Arc{node[a.lower], node[a.upper], size})
		if a.toward != none {
			g.toward = append(g.toward, p.sorted[a.toward])
		}
	}
	return g
}

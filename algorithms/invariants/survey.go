package invariants

import (
	"sync"

	"github.com/topokernel/topokernel/algorithms/internal/unionfind"
	"github.com/topokernel/topokernel/topo"
)

// A survey gathers what the workers find.
type survey struct {
	complex topo.Complex
	// euler holds each vertex's share: the simplices of which it is the lowest.
	euler []int32
	// corner holds the lowest vertex of each cell.
	corner []topo.ID

	mu       sync.Mutex
	counts   [4]int
	vertices unionfind.Forest
	// sides has two elements for each cell, one for each orientation.
	sides    unionfind.Forest
	boundary [][]topo.InputID
	defects  []Defect
}

func newSurvey(c topo.Complex) *survey {
	s := &survey{complex: c, euler: make([]int32, c.NumVertices()), corner: make([]topo.ID, c.Count(c.Dim()))}
	s.vertices.Reset(len(s.euler))
	s.sides.Reset(2 * len(s.corner))
	return s
}

func (s *survey) components() []Component {
	c := s.complex
	var pieces []Component
	indexOfRoot := map[topo.ID]int{}
	pieceOf := func(v topo.ID) *Component { return &pieces[indexOfRoot[s.vertices.Root(v)]] }
	for i := range c.Mesh().NumPoints() {
		v := c.Vertex(i)
		if v < 0 {
			continue
		}
		if _, known := indexOfRoot[s.vertices.Root(v)]; !known {
			indexOfRoot[s.vertices.Root(v)] = len(pieces)
			pieces = append(pieces, Component{Vertex: i, Orientable: true, Manifold: true})
		}
		pieceOf(v).Euler += int(s.euler[v])
	}
	for t, v := range s.corner {
		if s.sides.Root(int32(2*t)) == s.sides.Root(int32(2*t+1)) {
			pieceOf(v).Orientable = false
		}
	}
	for _, d := range s.defects {
		pieceOf(c.Vertex(d.Vertices[0])).Manifold = false
	}
	for v := range s.boundaryRoots() {
		pieceOf(v).Boundaries++
	}
	for i := range pieces {
		pieces[i].setGenus(c.Dim())
	}
	return pieces
}

// boundaryRoots returns one vertex of each connected piece of the boundary.
func (s *survey) boundaryRoots() map[topo.ID]bool {
	var joined unionfind.Forest
	joined.Reset(len(s.euler))
	for _, facet := range s.boundary {
		for _, p := range facet[1:] {
			joined.Join(s.complex.Vertex(facet[0]), s.complex.Vertex(p))
		}
	}
	roots := map[topo.ID]bool{}
	for _, facet := range s.boundary {
		roots[joined.Root(s.complex.Vertex(facet[0]))] = true
	}
	return roots
}

func (c *Component) setGenus(dim int) {
	switch missing := 2 - c.Euler - c.Boundaries; {
	case dim != 2 || !c.Manifold:
		c.Genus = NoGenus
	case c.Orientable:
		c.Genus = missing / 2
	default:
		c.Genus = missing
	}
}

package topo

import (
	"cmp"
	"fmt"
	"slices"
)

// related is Get, except that a simplex is its own only face of its dimension.
func (c *complexOf) related(s Simplex, dim int) []ID {
	if s.Dim < 0 || s.Dim > c.Dim() {
		panic(fmt.Errorf("%v is out of range: dimensions run from 0 to %d", s, c.Dim()))
	}
	if dim == s.Dim {
		checkID(s.Dim, s.ID, c.Count(s.Dim))
		return []ID{s.ID}
	}
	return c.Get(Between(s.Dim, dim), s.ID)
}

func (c *complexOf) Vertices(s Simplex) []ID { return c.related(s, 0) }

func (c *complexOf) Find(vertices ...ID) (Simplex, bool) {
	for _, v := range vertices {
		checkID(0, v, c.vertices)
	}
	dim := len(vertices) - 1
	if dim < 0 || dim > c.Dim() {
		return Simplex{}, false
	}
	sorted := slices.Sorted(slices.Values(vertices))
	for _, id := range c.related(Simplex{0, sorted[0]}, dim) {
		if s := (Simplex{dim, id}); slices.Equal(c.Vertices(s), sorted) {
			return s, true
		}
	}
	return Simplex{}, false
}

func (c *complexOf) Star(s Simplex) []Simplex {
	star := []Simplex{{s.Dim, c.related(s, s.Dim)[0]}}
	for dim := s.Dim + 1; dim <= c.Dim(); dim++ {
		for _, id := range c.related(s, dim) {
			star = append(star, Simplex{dim, id})
		}
	}
	return star
}

func (c *complexOf) Link(s Simplex) []Simplex {
	own := c.Vertices(s)
	touches := func(v ID) bool { return slices.Contains(own, v) }
	link := []Simplex{}
	for _, coface := range c.Star(s)[1:] {
		dim := coface.Dim - s.Dim - 1
		for _, id := range c.related(coface, dim) {
			if face := (Simplex{dim, id}); !slices.ContainsFunc(c.Vertices(face), touches) {
				link = append(link, face)
			}
		}
	}
	slices.SortFunc(link, func(a, b Simplex) int { return cmp.Or(cmp.Compare(a.Dim, b.Dim), cmp.Compare(a.ID, b.ID)) })
	return link
}

func (c *complexOf) OnBoundary(s Simplex) bool {
	facetDim := c.Dim() - 1
	return slices.ContainsFunc(c.related(s, facetDim), func(facet ID) bool {
		return len(c.related(Simplex{facetDim, facet}, c.Dim())) == 1
	})
}

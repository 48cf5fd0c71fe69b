package mtfg

import (
	"math"

	"github.com/topokernel/topokernel/algorithms/mtfg/internal/surface"
	"github.com/topokernel/topokernel/topo"
)

const (
	// A collapse makes no triangle whose height is a smaller share of its longest
	// edge than thinnest, unless the triangle was thinner before. Below flat, not
	// even the sign of its area can be trusted.
	thinnest, flat = 1e-3, 1e-12
	// leastCosine bounds how far a collapse turns a triangle that is not of a terrain.
	leastCosine = 0.2
	// straight is the sine up to which the outline of a terrain counts as a line.
	straight = 1e-5
)

// A shape judges what a collapse does to the triangles in space, on which the note
// is silent. A terrain is judged from above: no triangle may turn over and the
// outline may not move, so every extraction tiles the same ground exactly once.
type shape struct {
	surface *surface.Surface
	points  []topo.Point
	// up is the axis along which the mesh is a terrain, or none.
	up int
}

func newShape(m *topo.Mesh, s *surface.Surface) shape {
	sh := shape{surface: s, points: make([]topo.Point, m.NumPoints())}
	for i := range sh.points {
		sh.points[i] = m.Point(topo.InputID(i))
	}
	for sh.up = 2; sh.up != none && !sh.isTerrain(); {
		sh.up--
	}
	return sh
}

// isTerrain reports whether, seen along up, no two neighbouring triangles overlap
// and hardly any is seen edge-on.
func (sh *shape) isTerrain() bool {
	s, edgeOn := sh.surface, int32(0)
	for edge := range 3 * s.NumTriangles() {
		other := s.Across(edge)
		if other > edge {
			continue
		}
		x, y := s.Ends(edge)
		a, b := sh.points[x], sh.points[y]
		here := normal(a, b, sh.points[s.Vertex(edge)])[sh.up]
		there := -here
		if other != none {
			there = normal(a, b, sh.points[s.Vertex(other)])[sh.up]
		}
		if here == 0 || there == 0 {
			edgeOn++
		} else if here > 0 == (there > 0) {
			return false
		}
	}
	return edgeOn <= s.NumTriangles()/20
}

// at returns where the vertex at a corner lies; for a terrain, on the ground.
func (sh *shape) at(corner int32) topo.Point {
	p := sh.points[sh.surface.Vertex(corner)]
	if sh.up != none {
		p[sh.up] = 0
	}
	return p
}

func (sh *shape) allows(fan []surface.Wedge, closed bool) bool {
	p1, p2 := sh.at(fan[0].At), sh.at(fan[0].From)
	if !closed && sh.up != none && !between(p1, p2, sh.at(fan[len(fan)-1].To)) {
		return false
	}
	_, _, moved := surface.Sides(fan, closed)
	for _, w := range moved {
		if !sh.allowsMove(p1, p2, sh.at(w.From), sh.at(w.To)) {
			return false
		}
	}
	return true
}

// allowsMove judges a triangle on the edge ab whose apex goes from p1 to p2.
func (sh *shape) allowsMove(p1, p2, a, b topo.Point) bool {
	before, after := normal(a, b, p1), normal(a, b, p2)
	areaBefore, areaAfter := math.Sqrt(dot(before, before)), math.Sqrt(dot(after, after))
	if areaBefore == 0 {
		return sh.up == none
	}
	rim := squaredDistance(a, b)
	was := areaBefore / max(rim, squaredDistance(p1, a), squaredDistance(p1, b))
	is := areaAfter / max(rim, squaredDistance(p2, a), squaredDistance(p2, b))
	return dot(before, after) > leastCosine*areaBefore*areaAfter && is >= max(flat, min(thinnest, was))
}

// between reports whether p lies on the segment from a to b.
func between(p, a, b topo.Point) bool {
	n := normal(p, a, b)
	return dot(minus(a, p), minus(b, p)) < 0 && dot(n, n) <= straight*straight*squaredDistance(p, a)*squaredDistance(p, b)
}

func minus(a, b topo.Point) topo.Point { return topo.Point{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

func dot(a, b topo.Point) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func squaredDistance(a, b topo.Point) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// normal is as long as twice the area of the triangle.
func normal(a, b, c topo.Point) topo.Point {
	ux, uy, uz, vx, vy, vz := b[0]-a[0], b[1]-a[1], b[2]-a[2], c[0]-a[0], c[1]-a[1], c[2]-a[2]
	return topo.Point{uy*vz - uz*vy, uz*vx - ux*vz, ux*vy - uy*vx}
}

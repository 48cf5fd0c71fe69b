package mtfg

import (
	"fmt"
	"math"

	"github.com/topokernel/topokernel/topo"
)

// A Region is a [Box] or a [Sphere], with its border.
type Region interface {
	// meets and holds report whether some, or all, of a box lies in the region.
	meets(b *Box) bool
	holds(b *Box) bool
	check() error
}

// A Box lies between two corners. Along an axis on which they are equal it has no
// limit, so x and y are enough to mark a part of a terrain.
type Box struct{ Low, High topo.Point }

// A Sphere is the points within Radius of Center.
type Sphere struct {
	Center topo.Point
	Radius float64
}

func (r Box) meets(b *Box) bool {
	for k := range 3 {
		if r.Low[k] != r.High[k] && (b.High[k] < r.Low[k] || b.Low[k] > r.High[k]) {
			return false
		}
	}
	return true
}

func (r Box) holds(b *Box) bool { return r.meets(&Box{Low: b.High, High: b.Low}) }

func (r Box) check() error {
	for k := range 3 {
		if !(r.Low[k] <= r.High[k]) {
			return fmt.Errorf("the box runs from %v to %v along %c: want Low at most High", r.Low[k], r.High[k], "xyz"[k])
		}
	}
	if r.Low == r.High {
		return fmt.Errorf("both corners of the box are %v", r.Low)
	}
	return nil
}

func (r *Box) include(p topo.Point) {
	for k, x := range p {
		if x < r.Low[k] {
			r.Low[k] = x
		}
		if x > r.High[k] {
			r.High[k] = x
		}
	}
}

func (r Sphere) meets(b *Box) bool {
	var gap topo.Point
	for k, x := range r.Center {
		gap[k] = max(0, b.Low[k]-x, x-b.High[k])
	}
	return dot(gap, gap) <= r.Radius*r.Radius
}

// With its corners swapped, a box is as far from the centre as its farthest point.
func (r Sphere) holds(b *Box) bool { return r.meets(&Box{Low: b.High, High: b.Low}) }

func (r Sphere) check() error {
	if !(r.Radius >= 0) || !(dot(r.Center, r.Center) < math.Inf(1)) {
		return fmt.Errorf("the sphere has centre %v and radius %v: want a finite centre and a radius of 0 or more", r.Center, r.Radius)
	}
	return nil
}

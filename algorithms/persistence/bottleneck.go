package persistence

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/topokernel/topokernel/algorithms/internal/forman"
	"github.com/topokernel/topokernel/topo/progress"
)

// Bottleneck returns the exact bottleneck distance between the classes of one
// dimension of two diagrams: the least r for which they can be matched, with each
// other or the diagonal, moving no birth or death by more than r. Essential classes
// count, so diagrams with different Betti numbers are infinitely far apart.
func Bottleneck(ctx context.Context, a, b *Diagram, dim int) (float64, error) {
	if a == nil || b == nil {
		return 0, errors.New("a diagram is nil: get one with persistence.Compute")
	}
	if dim < 0 || dim > 3 {
		return 0, fmt.Errorf("no classes of dimension %d: it must be 0 to 3", dim)
	}
	from, to := a.points(dim), b.points(dim)
	if slices.ContainsFunc(slices.Concat(from, to), func(p point) bool { return math.IsNaN(p[0]) || math.IsNaN(p[1]) }) {
		return 0, errors.New("a diagram has a birth or death that is NaN")
	}
	// If the far points of each side can be matched, so can both at once
	// (Mendelsohn and Dulmage).
	there, err := leastRadius(ctx, from, to, 0)
	if err != nil {
		return 0, err
	}
	return leastRadius(ctx, to, from, there)
}

// A point is a birth and a death.
type point [2]float64

func (p point) toDiagonal() float64 { return forman.Gap(p[0]/2, p[1]/2) }

func (d *Diagram) points(dim int) (points []point) {
	for _, p := range slices.Concat(d.Essential, d.Pairs) {
		if p.Dim == dim {
			points = append(points, point{p.BirthValue, p.DeathValue})
		}
	}
	return points
}

// leastRadius returns the least r from floor up at which every point of from that
// is further than r from the diagonal has a partner of its own within r. Floats
// that are not negative order as their bits do, so bisection ends on r exactly.
func leastRadius(ctx context.Context, from, to []point, floor float64) (float64, error) {
	task := progress.Begin(ctx, "Bottleneck distance", 64)
	defer task.End()
	m := newMatcher(from, to)
	low, high := math.Float64bits(floor), math.Float64bits(math.Inf(1))
	for try := low; low < high; try = low + (high-low)/2 {
		if m.covers(ctx, math.Float64frombits(try)) {
			high = try
		} else {
			low = try + 1
		}
		if task.Add(1); ctx.Err() != nil {
			return 0, ctx.Err()
		}
	}
	return math.Float64frombits(low), nil
}

// A matcher grows a matching along augmenting paths, and keeps from one radius to
// the next what still fits.
type matcher struct {
	from   []point
	radius float64
	// free holds the targets without an owner, and unseen those not visited in this round.
	free, unseen *tree
	owner        []int
}

func newMatcher(from, to []point) *matcher {
	arrange(to, 0)
	return &matcher{from: from, free: newTree(to), unseen: newTree(to), owner: slices.Repeat([]int{-1}, len(to))}
}

func (m *matcher) covers(ctx context.Context, radius float64) bool {
	m.radius = radius
	m.free.refill()
	matched := make([]bool, len(m.from))
	for target, i := range m.owner {
		if i >= 0 && m.from[i].toDiagonal() > radius && near(m.from[i], m.free.points[target], radius) {
			matched[i] = true
			m.free.remove(target)
		} else {
			m.owner[target] = -1
		}
	}
	var lonely []int
	for i, p := range m.from {
		if !matched[i] && p.toDiagonal() > radius {
			lonely = append(lonely, i)
		}
	}
	for len(lonely) > 0 && ctx.Err() == nil {
		// The first search of a round has all targets open: if it fails, none can help.
		if m.unseen.refill(); !m.augment(lonely[0]) {
			return false
		}
		lonely = slices.DeleteFunc(lonely[1:], m.augment)
	}
	return true
}

func (m *matcher) augment(i int) bool {
	target := m.free.take(m.from[i], m.radius)
	for target < 0 {
		if target = m.unseen.take(m.from[i], m.radius); target < 0 {
			return false
		}
		if !m.augment(m.owner[target]) {
			target = -1
		}
	}
	m.owner[target] = i
	return true
}

package persistence

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/algorithms/internal/forman"
	"github.com/topokernel/topokernel/algorithms/internal/link"
	"github.com/topokernel/topokernel/algorithms/internal/minheap"
	"github.com/topokernel/topokernel/algorithms/internal/unionfind"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/progress"
)

// SimplifyField returns f without the minima and maxima that opts choose, for any
// algorithm to use. It floods their basins and levels their hills in turn (Tierny
// and Pascucci), so with a threshold alone no value moves by more than it. Flat
// parts rise by the least steps of a float64, to keep their vertices in order.
//
// A maximum is one of package critical, on the boundary too, and its persistence
// is that of the superlevel sets. Pairs of two saddles have no such remedy in a
// field. Where the mesh is pinched, a part that hangs on one vertex must have an
// extremum, and keeps one. The result has the name of f.
func SimplifyField(ctx context.Context, c topo.Complex, f *topo.Field, opts gradient.SimplifyOptions) (*topo.Field, error) {
	if err := forman.Goal(opts).Check(); err != nil {
		return nil, err
	}
	l, err := newLandscape(ctx, c, f)
	if err != nil {
		return nil, err
	}
	// Everything is done for minima, and for maxima on the landscape turned over.
	var keep [2][]topo.ID
	for side, limit := range [2]int{opts.Minima, opts.Maxima} {
		keep[side] = l.lasting(opts.Threshold, limit)
		l.turnOver()
	}
	for fewest, stalled := math.MaxInt, 0; fewest > 0 && stalled < patience; stalled++ {
		strays := 0
		for _, minima := range keep {
			n, err := l.flood(ctx, minima)
			if err != nil {
				return nil, err
			}
			strays += n
			l.turnOver()
		}
		if strays < fewest {
			fewest, stalled = strays, 0
		}
	}
	return c.NewField(f.Name(), l.distinctValues(c))
}

// patience is the number of rounds without progress after which the extrema that
// are left are taken to be forced by the mesh.
const patience = 4

// A landscape is a field on the graph of a mesh's edges, with its own order.
type landscape struct {
	neighbours   [][]topo.ID
	sorted, rank []topo.ID
	values       []float64
}

func newLandscape(ctx context.Context, c topo.Complex, f *topo.Field) (*landscape, error) {
	order, err := topo.NewOrder(ctx, c, f)
	if err != nil {
		return nil, err
	}
	if err := c.Prepare(ctx, topo.Between(0, c.Dim())); err != nil {
		return nil, err
	}
	n := c.NumVertices()
	l := &landscape{make([][]topo.ID, n), order.Sorted, order.Rank, make([]float64, n)}
	return l, topo.Sweep(ctx, c, "Neighbours", 0, func(cur *topo.Cursor, _ int, lo, hi topo.ID) error {
		var around link.Link
		for v := lo; v < hi; v++ {
			around.Load(cur.Star(v))
			l.neighbours[v], l.values[v] = slices.Clone(around.Vertices), order.Field.At(v)
		}
		return nil
	})
}

func (l *landscape) turnOver() {
	slices.Reverse(l.sorted)
	for r, v := range l.sorted {
		l.rank[v], l.values[v] = topo.ID(r), -l.values[v]
	}
}

// lasting returns the minima to keep, by the elder rule.
func (l *landscape) lasting(threshold float64, limit int) (keep []topo.ID) {
	type pair struct {
		birth, death topo.ID // ranks
		life         float64
	}
	var pairs []pair
	var basins unionfind.Forest
	basins.Reset(len(l.sorted))
	for r, v := range l.sorted {
		for _, w := range l.neighbours[v] {
			if l.rank[w] > topo.ID(r) {
				continue
			}
			a, b := basins.Root(topo.ID(r)), basins.Root(l.rank[w])
			if younger := max(a, b); a != b && younger != topo.ID(r) {
				pairs = append(pairs, pair{younger, topo.ID(r), forman.Gap(l.values[l.sorted[younger]], l.values[v])})
			}
			basins.Join(a, b)
		}
	}
	for r, parent := range basins {
		if parent == topo.ID(r) {
			keep = append(keep, l.sorted[r])
		}
	}
	slices.SortFunc(pairs, func(a, b pair) int {
		return cmp.Or(cmp.Compare(b.life, a.life), cmp.Compare(b.death-b.birth, a.death-a.birth), cmp.Compare(a.birth, b.birth))
	})
	for _, p := range pairs {
		if p.life >= threshold && (limit == 0 || len(keep) < limit) {
			keep = append(keep, l.sorted[p.birth])
		}
	}
	return keep
}

// flood lets water rise from the given vertices, and orders all vertices as it
// reaches them. It returns how many were reached out of turn.
func (l *landscape) flood(ctx context.Context, sources []topo.ID) (late int, err error) {
	task := progress.Begin(ctx, "Flooding", len(l.sorted))
	defer task.End()
	var shore minheap.Heap
	reached := make([]bool, len(l.sorted))
	for _, v := range sources {
		reached[v] = true
		shore.Push(uint64(l.rank[v]), v)
	}
	level, highest := math.Inf(-1), topo.ID(-1)
	for r := range topo.ID(len(l.sorted)) {
		if r%4096 == 4095 {
			if task.Add(4096); ctx.Err() != nil {
				return 0, ctx.Err()
			}
		}
		v := shore.Pop()
		if l.rank[v] < highest {
			late++
		}
		level, highest = max(level, l.values[v]), max(highest, l.rank[v])
		l.sorted[r], l.rank[v], l.values[v] = v, r, level
		for _, w := range l.neighbours[v] {
			if !reached[w] {
				reached[w] = true
				shore.Push(uint64(l.rank[w]), w)
			}
		}
	}
	return late, ctx.Err()
}

// distinctValues nudges the values until (value, input id) gives the landscape's
// order: upwards, and then downwards from an infinity that leaves no room above.
func (l *landscape) distinctValues(c topo.Complex) []float64 {
	for _, towards := range [2]float64{math.Inf(1), math.Inf(-1)} {
		for r := 1; r < len(l.sorted); r++ {
			before, v := l.sorted[r-1], l.sorted[r]
			bound := l.values[before]
			if (c.InputID(before) > c.InputID(v)) == (towards > 0) {
				bound = math.Nextafter(bound, towards)
			}
			if towards > 0 {
				l.values[v] = max(l.values[v], bound)
			} else {
				l.values[v] = min(l.values[v], bound)
			}
		}
		slices.Reverse(l.sorted)
	}
	return l.values
}

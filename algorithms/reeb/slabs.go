package reeb

import (
	"context"
	"math"
	"slices"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
	"github.com/topokernel/topokernel/topo/progress"
)

// Every slab starts by reading all fans, so many more would only cost memory.
const maxSlabs = 16

// batch is the number of vertices swept between two looks at the context.
const batch = 256

// A slab is the sweep of the vertices from low up to high.
type slab struct {
	*strands
	low, high rank
	// horizon is the time at which the slab ends. All later ones are the same to it.
	horizon int32
	// The label of each component is the index of its open arc plus one.
	preimage forest
	// The first arcs are those that come in from the slab below. entries has for
	// each of them a strand in its contour.
	arcs    []draftArc
	entries []int32
	arcOf   []int32

	below []int32
	above []uint64
	ahead []int32
}

// sweepSlabs is the default method.
func sweepSlabs(ctx context.Context, c topo.Complex, order *topo.Order, opts Options) (*draft, error) {
	s, err := findStrands(ctx, c, order)
	if err != nil {
		return nil, err
	}
	n := len(order.Rank)
	arcOf, slabs := make([]int32, n), make([]*slab, min(parallel.Threads(ctx), maxSlabs, n))
	task, trace := progress.Begin(ctx, "Reeb graph: sweep", n), opts.Trace.begin(len(slabs))
	defer task.End()
	err = parallel.For(ctx, "", len(slabs), func(_, i, _ int) error {
		defer trace.growthEnded()
		low, high := slabStart(i, len(slabs), n), slabStart(i+1, len(slabs), n)
		slabs[i] = &slab{
			strands: s, low: low, high: high, horizon: s.first[high], arcOf: arcOf,
			preimage: make(forest, s.first[n]),
		}
		return slabs[i].sweep(ctx, task)
	})
	if err != nil {
		return nil, err
	}
	return stitch(slabs), nil
}

// enterCost is the cost of passing a vertex below a slab, over that of sweeping it.
const enterCost = 0.125

// slabStart cuts n vertices into slabs of equal cost, and none empty.
func slabStart(i, slabs, n int) rank {
	share := (1 - math.Pow(1-enterCost, float64(i))) / (1 - math.Pow(1-enterCost, float64(slabs)))
	return rank(i + int(share*float64(n-slabs)))
}

func (s *slab) sweep(ctx context.Context, task *progress.Task) error {
	clear(s.preimage) // or each page would fault twice, when read and when written
	if err := s.enter(ctx); err != nil {
		return err
	}
	var fans [batch][]int32
	for start := s.low; start < s.high; start += batch {
		if err := ctx.Err(); err != nil {
			return err
		}
		// Fetched together, the records' cache misses overlap.
		count := min(batch, s.high-start)
		for i := range count {
			fans[i] = s.fans.get(start + i)
		}
		s.prefetch(fans[:count])
		for i := range count {
			s.process(start+i, fans[i])
		}
		task.Add(int(count))
	}
	return nil
}

// prefetch reads the first two steps of the searches to come. Go has no other way
// to ask for memory early.
func (s *slab) prefetch(batch [][]int32) {
	ahead := s.ahead[:0]
	for _, fans := range batch {
		ahead = append(ahead, fans...)
	}
	for range 2 {
		for i, strand := range ahead {
			ahead[i] = min(s.preimage[unmark(strand)].parent, int32(len(s.preimage)-1))
		}
	}
	s.ahead = ahead
}

// enter builds the level set just below the slab and opens an arc for each contour.
func (s *slab) enter(ctx context.Context) error {
	if s.low == 0 {
		return nil
	}
	now := s.first[s.low]
	isTip := make([]bool, len(s.preimage))
	for _, b := range s.fans.blocks {
		if err := ctx.Err(); err != nil {
			return err
		}
		for v, fans := range b.all() {
			if v >= s.low {
				continue
			}
			s.bondFans(fans, now)
			for _, item := range fans {
				if ^item >= now {
					isTip[^item] = true
				}
			}
		}
	}
	// Every contour has one of the tips just marked.
	for tip := now; int(tip) < len(isTip); tip++ {
		if !isTip[tip] {
			continue
		}
		if label := s.preimage.label(s.preimage.find(tip, now)); *label == 0 {
			s.arcs, s.entries = append(s.arcs, draftArc{none, none, none}), append(s.entries, tip)
			*label = int32(len(s.arcs))
		}
	}
	return nil
}

func (s *slab) bondFans(fans []int32, now int32) {
	var tip int32
	for _, item := range fans {
		if item < 0 {
			tip = ^item
		} else if until := min(item, tip, s.horizon); until >= now {
			s.preimage.bond(item, tip, until, now)
		}
	}
}

// process takes the same steps as sweep.process.
func (s *slab) process(v rank, fans []int32) {
	before, after := s.first[v], s.first[v+1]
	below := s.below[:0]
	for strand := before; strand < after; strand++ {
		below = append(below, *s.preimage.label(s.preimage.find(strand, before))-1)
	}
	s.bondFans(fans, after)
	above := s.above[:0] // a root, then a tip under it
	for _, item := range fans {
		if item < 0 {
			above = append(above, uint64(s.preimage.find(^item, after))<<32|uint64(^item))
		}
	}
	s.below, s.above = below, above
	if len(below) > 0 && len(above) > 0 && allSame(below, 0) && allSame(above, 32) {
		s.arcOf[v], *s.preimage.label(int32(above[0] >> 32)) = below[0], below[0]+1
		return
	}
	s.arcOf[v] = none
	for _, arc := range below {
		s.arcs[arc].upper = v
	}
	slices.Sort(above)
	for i, x := range above {
		if i+1 == len(above) || above[i+1]>>32 != x>>32 {
			s.arcs = append(s.arcs, draftArc{v, none, s.end[uint32(x)]})
			*s.preimage.label(int32(x >> 32)) = int32(len(s.arcs))
		}
	}
}

func allSame[T int32 | uint64](list []T, shift int) bool {
	for _, x := range list[1:] {
		if x>>shift != list[0]>>shift {
			return false
		}
	}
	return true
}

// stitch continues the arcs that leave each slab by those that enter the next.
func stitch(slabs []*slab) *draft {
	total := 0
	for _, s := range slabs {
		total += len(s.arcs) - len(s.entries)
	}
	d := &draft{arcs: append(make([]draftArc, 0, total), slabs[0].arcs...), arcOf: slabs[0].arcOf}
	whole := upTo(len(d.arcs)) // by an arc of the previous slab, its index in d
	for i, s := range slabs[1:] {
		previous, renamed := slabs[i], make([]int32, len(s.arcs))
		for arc, a := range s.arcs {
			if arc < len(s.entries) {
				root := previous.preimage.find(s.entries[arc], previous.horizon)
				renamed[arc] = whole[*previous.preimage.label(root)-1]
				d.arcs[renamed[arc]].upper = a.upper
			} else {
				renamed[arc], d.arcs = int32(len(d.arcs)), append(d.arcs, a)
			}
		}
		for v := s.low; v < s.high; v++ {
			if arc := d.arcOf[v]; arc != none {
				d.arcOf[v] = renamed[arc]
			}
		}
		whole = renamed
	}
	return d
}

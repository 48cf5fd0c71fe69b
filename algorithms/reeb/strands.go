package reeb

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// strands are a preimage graph with about one node for each vertex, where Parsa's
// has one for each edge. A strand is a lower fan of a vertex: at any level, those
// of its edges that cross the level lie in one contour. It ends at that vertex.
//
// Strands are numbered from 1 in the order in which they end, so their numbers
// serve as times: a bond between two strands lasts until the lesser.
type strands struct {
	// The strands that end at v are those from first[v] up to first[v+1].
	first []int32
	end   []rank
	// fans lists each vertex's upper fans: ^tip, then the members, each named by the
	// strand of its edge. From that vertex on, a member is bonded to its tip.
	fans *records
}

// findStrands reads every star once. Until the fans are named it works with vertex
// ids, which unlike ranks tend to be close for neighbours.
func findStrands(ctx context.Context, c topo.Complex, order *topo.Order) (*strands, error) {
	n := len(order.Rank)
	s := &strands{first: make([]int32, n+1), fans: newRecords(n)}
	lower, err := s.gatherFans(ctx, c, order.Rank)
	if err != nil {
		return nil, err
	}
	if err := s.number(); err != nil {
		return nil, err
	}
	err = parallel.For(ctx, "", n, func(_, lo, hi int) error {
		for id := lo; id < hi; id++ {
			lower.first[id] ^= s.first[order.Rank[id]]
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, s.nameFans(ctx, lower, order.Rank)
}

// number turns the counts in first into numbers.
func (s *strands) number() error {
	total := 1
	for _, count := range s.first {
		total += int(count)
	}
	if total > math.MaxInt32 {
		return errTooLarge
	}
	s.end = make([]rank, 1, total)
	for v, count := range s.first {
		s.first[v] = int32(len(s.end))
		for range count {
			s.end = append(s.end, rank(v))
		}
	}
	return nil
}

// gatherFans lists the upper fans with vertices in place of strands, and leaves
// the number of lower fans in first.
func (s *strands) gatherFans(ctx context.Context, c topo.Complex, ranks []rank) (*lowerFans, error) {
	type scratch struct {
		fanner
		uppers, lowers block
	}
	workers := make([]*scratch, parallel.Threads(ctx))
	lower := &lowerFans{records: newRecords(len(ranks)), first: make([]int32, len(ranks)), long: map[topo.ID][]uint64{}}
	return lower, topo.Sweep(ctx, c, "Reeb graph: stars", 0, func(cur *topo.Cursor, worker int, lo, hi topo.ID) error {
		if workers[worker] == nil {
			workers[worker] = new(scratch)
		}
		w := workers[worker]
		w.uppers, w.lowers = w.uppers[:0], w.lowers[:0]
		for id := lo; id < hi; id++ {
			v := ranks[id]
			w.load(v, cur.Star(id), ranks)
			s.first[v], w.uppers = w.lowerFans, w.uppers.add(id, w.upper)
			if w.lowerFans > 1 {
				lower.first[id], w.lowers = ^0, w.lowers.add(id, lower.shorten(id, w.lower))
			}
		}
		s.fans.keep(w.uppers)
		lower.keepIndexed(w.lowers)
		return nil
	})
}

// nameFans replaces each upper neighbour by the strands of the edge to it: one,
// or more where the edge is a pass between lower fans.
func (s *strands) nameFans(ctx context.Context, lower *lowerFans, ranks []rank) error {
	scratch := make([]block, parallel.Threads(ctx))
	return parallel.For(ctx, "Reeb graph: strands", len(s.fans.blocks), func(worker, lo, hi int) error {
		for b := lo; b < hi; b++ {
			named := scratch[worker][:0]
			for v, fans := range s.fans.blocks[b].all() {
				named = append(named, ranks[v], 0)
				start := len(named)
				for _, item := range fans {
					w, sign := unmark(item), item>>31
					if first := lower.first[w]; first >= 0 {
						named = append(named, first^sign)
					} else {
						at := len(named)
						named = lower.appendStrands(named, v, w, ^first)
						named[at] ^= sign
					}
				}
				named[start-1] = int32(len(named) - start)
			}
			if cap(s.fans.blocks[b]) < len(named) {
				s.fans.blocks[b] = nil // or append would leave room to grow
			}
			s.fans.blocks[b], scratch[worker] = append(s.fans.blocks[b][:0], named...), named
			s.fans.index(b, s.fans.blocks[b])
		}
		return nil
	})
}

// unmark returns an item of a record, whether it is a tip or a member.
func unmark(item int32) int32 { return item ^ item>>31 }

// lowerFans are the lower fans by vertex id. A record too long to search from end
// to end is left empty, and kept in long as sorted pairs of member and fan.
type lowerFans struct {
	*records
	// first holds the first strand of each vertex, as ^strand if it has several.
	first  []int32
	longMu sync.Mutex
	long   map[topo.ID][]uint64
}

const longRecord = 64

func (l *lowerFans) shorten(v topo.ID, record []int32) []int32 {
	if len(record) < longRecord {
		return record
	}
	pairs, fan := make([]uint64, len(record)), int32(none)
	for i, item := range record {
		fan -= item >> 31
		pairs[i] = uint64(unmark(item))<<32 | uint64(fan)
	}
	slices.Sort(pairs)
	l.longMu.Lock()
	defer l.longMu.Unlock()
	l.long[v] = pairs
	return nil
}

// appendStrands appends the strands of the edge from v up to w, given w's first.
func (l *lowerFans) appendStrands(out []int32, v, w topo.ID, first int32) []int32 {
	record, strand := l.get(w), first-1
	for _, item := range record {
		if strand -= item >> 31; unmark(item) == v {
			out = append(out, strand)
		}
	}
	if len(record) == 0 {
		pairs := l.long[w]
		for i, _ := slices.BinarySearch(pairs, uint64(v)<<32); i < len(pairs) && topo.ID(pairs[i]>>32) == v; i++ {
			out = append(out, first+int32(uint32(pairs[i])))
		}
	}
	return out
}

package reeb

import (
	"context"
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
	// fans lists each vertex's upper fans: ^tip, then the members, each named by the
	// strand of its edge. From that vertex on, a member is bonded to its tip.
	fans *records
}

// findStrands reads every star once.
func findStrands(ctx context.Context, c topo.Complex, order *topo.Order) (*strands, error) {
	n := len(order.Rank)
	s := &strands{first: make([]int32, n+1), fans: newRecords(n)}
	lower, err := s.gatherFans(ctx, c, order.Rank)
	if err != nil {
		return nil, err
	}
	next := int32(1)
	for v, count := range s.first {
		s.first[v] = next
		next += count
	}
	err = parallel.For(ctx, "", len(lower.blocks), func(_, lo, hi int) error {
		for b := lo; b < hi; b++ {
			lower.index(b)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return s, s.nameFans(ctx, lower)
}

// gatherFans lists the upper fans with vertices in place of strands, and leaves
// the number of lower fans in first. It returns the lower fans of the vertices
// that have several.
func (s *strands) gatherFans(ctx context.Context, c topo.Complex, ranks []rank) (*lowerFans, error) {
	type scratch struct {
		fanner
		uppers, lowers block
	}
	workers := make([]*scratch, parallel.Threads(ctx))
	lower := &lowerFans{records: newRecords(len(ranks)), long: map[rank][]uint64{}}
	return lower, topo.Sweep(ctx, c, "Reeb graph: stars", 0, func(cur *topo.Cursor, worker int, lo, hi topo.ID) error {
		if workers[worker] == nil {
			workers[worker] = new(scratch)
		}
		w := workers[worker]
		w.uppers, w.lowers = w.uppers[:0], w.lowers[:0]
		for id := lo; id < hi; id++ {
			v := ranks[id]
			w.load(v, cur.Star(id), ranks)
			s.first[v], w.uppers = w.lowerFans, w.uppers.add(v, w.upper)
			if w.lowerFans > 1 {
				w.lowers = w.lowers.add(v, lower.shorten(v, w.lower))
			}
		}
		s.fans.keep(w.uppers)
		lower.keep(w.lowers)
		return nil
	})
}

// nameFans replaces each upper neighbour by the strands of the edge to it: one,
// or more where the edge is a pass between lower fans.
func (s *strands) nameFans(ctx context.Context, lower *lowerFans) error {
	scratch := make([]block, parallel.Threads(ctx))
	return parallel.For(ctx, "Reeb graph: strands", len(s.fans.blocks), func(worker, lo, hi int) error {
		for b := lo; b < hi; b++ {
			named := scratch[worker][:0]
			for v, fans := range s.fans.blocks[b].all() {
				named = append(named, v, 0)
				start := len(named)
				for _, item := range fans {
					w, sign := unmark(item), item>>31
					if first := s.first[w]; s.first[w+1] == first+1 {
						named = append(named, first^sign)
					} else {
						at := len(named)
						named = lower.appendStrands(named, v, w, first)
						named[at] ^= sign
					}
				}
				named[start-1] = int32(len(named) - start)
			}
			if cap(s.fans.blocks[b]) < len(named) {
				s.fans.blocks[b] = nil // or append would leave room to grow
			}
			s.fans.blocks[b], scratch[worker] = append(s.fans.blocks[b][:0], named...), named
			s.fans.index(b)
		}
		return nil
	})
}

// unmark returns an item of a record, whether it is a tip or a member.
func unmark(item int32) int32 { return item ^ item>>31 }

// end returns the vertex at which a strand ends.
func (s *strands) end(strand int32) rank {
	next, _ := slices.BinarySearch(s.first, strand+1)
	return rank(next - 1)
}

// lowerFans are records like strands.fans. A record too long to search from end
// to end is left empty, and kept in long as sorted pairs of member and fan.
type lowerFans struct {
	*records
	longMu sync.Mutex
	long   map[rank][]uint64
}

const longRecord = 64

func (l *lowerFans) shorten(v rank, record []int32) []int32 {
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
func (l *lowerFans) appendStrands(out []int32, v, w rank, first int32) []int32 {
	record, strand := l.get(w), first-1
	for _, item := range record {
		if strand -= item >> 31; unmark(item) == v {
			out = append(out, strand)
		}
	}
	if len(record) == 0 {
		pairs := l.long[w]
		for i, _ := slices.BinarySearch(pairs, uint64(v)<<32); i < len(pairs) && rank(pairs[i]>>32) == v; i++ {
			out = append(out, first+int32(uint32(pairs[i])))
		}
	}
	return out
}

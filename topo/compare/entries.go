package compare

import (
	"context"
	"sync/atomic"

	"github.com/topokernel/topokernel/topo"
)

// CountEntries asks each relation of every simplex, in parallel and in the order
// of ids, and returns the total length of the answers for each. It is the papers'
// test of a structure alone, without an algorithm.
func CountEntries(ctx context.Context, c topo.Complex, relations ...topo.Relation) ([]int64, error) {
	if err := c.Prepare(ctx, relations...); err != nil {
		return nil, err
	}
	entries := make([]int64, len(relations))
	for dim := range c.Dim() + 1 {
		var asked []int
		for i, r := range relations {
			if r.From() == dim {
				asked = append(asked, i)
			}
		}
		if asked == nil {
			continue
		}
		err := topo.Sweep(ctx, c, "Relations", dim, func(cur *topo.Cursor, _ int, lo, hi topo.ID) error {
			lengths := make([]int64, len(relations))
			for id := lo; id < hi; id++ {
				for _, i := range asked {
					lengths[i] += int64(len(cur.Get(relations[i], id)))
				}
			}
			for _, i := range asked {
				atomic.AddInt64(&entries[i], lengths[i])
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}

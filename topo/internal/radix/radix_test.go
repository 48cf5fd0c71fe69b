package radix

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortAgainstAStableSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for threads, mask := range []uint64{0, 0xff00, 1<<63 | 7, 1<<64 - 1} {
		keys, ids := make([]uint64, 3*minPart+5), make([]int32, 3*minPart+5)
		for i := range keys {
			keys[i], ids[i] = random.Uint64()&mask, int32(i)
		}
		want := slices.SortedStableFunc(slices.Values(ids), func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) })
		if sorted, got, _ := Sort(keys, ids, threads); !slices.Equal(got, want) || !slices.IsSorted(sorted) {
			t.Errorf("keys under the mask %x on %d threads are out of order", mask, threads)
		}
	}
}

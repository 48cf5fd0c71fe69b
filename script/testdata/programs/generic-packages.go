package main

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
)

// Small has no compiled instances, so each call below runs from source.
type Small int16

type Smalls []Small

func show(name string, s Smalls) { fmt.Println(name, s, s == nil, cap(s) >= len(s)) }

func try(f func()) {
	defer func() { fmt.Println(recover()) }()
	f()
}

func exercise(r *rand.Rand, s Smalls) {
	c := func() Smalls { return slices.Clone(s) }
	coarse := func(a, b Small) int { return cmp.Compare(a/3, b/3) }
	odd := func(x Small) bool { return x%2 == 1 }
	i := r.IntN(len(s) + 1)
	j := i + r.IntN(len(s)-i+1)
	for n, change := range []func(Smalls) Smalls{
		func(s Smalls) Smalls { slices.Sort(s); return s },
		func(s Smalls) Smalls { slices.SortFunc(s, coarse); return s },
		func(s Smalls) Smalls { slices.SortStableFunc(s, coarse); return s },
		func(s Smalls) Smalls { slices.Reverse(s); return s },
		func(s Smalls) Smalls { return slices.Delete(s, i, j) },
		func(s Smalls) Smalls { return slices.DeleteFunc(s, odd) },
		func(s Smalls) Smalls { return slices.Insert(s, i, s[i:j]...) },
		func(s Smalls) Smalls { return slices.Replace(s, i, j, 50, 51) },
		func(s Smalls) Smalls { return slices.Replace(s, i, len(s), 50) },
		func(s Smalls) Smalls { return slices.CompactFunc(s, func(a, b Small) bool { return a-b == 1 }) },
		func(s Smalls) Smalls { return slices.Concat(s, nil, s[i:]) },
		func(s Smalls) Smalls { return slices.Repeat(s, 2) },
		func(s Smalls) Smalls { return slices.Grow(slices.Clip(s), 3) },
		slices.Compact[Smalls],
	} {
		before := c()
		show(fmt.Sprint(n), change(before))
		show("left", before)
	}
	sorted := slices.Sorted(slices.Values(s))
	fmt.Println(slices.BinarySearch(sorted, 4))
	fmt.Println(slices.BinarySearchFunc(sorted, 4, coarse))
	fmt.Println(slices.IsSorted(s), slices.IsSortedFunc(sorted, coarse), slices.Index(s, 3), slices.IndexFunc(s, odd))
	fmt.Println(slices.Contains(s, 5), slices.ContainsFunc(s, odd), slices.Equal(s, sorted), slices.Compare(s, sorted), slices.Compare(s[:i], s))
	fmt.Println(slices.Collect(slices.Chunk(s, 4)), slices.SortedFunc(slices.Values(s), coarse), slices.SortedStableFunc(slices.Values(s), coarse))
	try(func() {
		fmt.Println(slices.Min(s), slices.Max(s), slices.MinFunc(s, coarse), slices.MaxFunc(s, coarse))
	})
	try(func() { slices.Delete(c(), 0, len(s)+1) })

	m := maps.Collect(slices.Backward(s))
	clone := maps.Clone(m)
	maps.DeleteFunc(clone, func(k int, v Small) bool { return odd(v) })
	fmt.Println(clone, maps.Equal(m, clone), slices.Sorted(maps.Keys(clone)), slices.Sorted(maps.Values(m)))
	maps.Insert(clone, slices.All(s))
	fmt.Println(maps.Equal(m, maps.Collect(maps.All(clone))))
}

func main() {
	r := rand.New(rand.NewPCG(1, 2))
	exercise(r, nil)
	for _, n := range []int{0, 1, 2, 7, 13, 60} {
		s := make(Smalls, n)
		for i := range s {
			s[i] = Small(r.IntN(12))
		}
		exercise(r, s)
	}
	fmt.Println(cmp.Or("", "b", "c"), cmp.Less(math.NaN(), 1), cmp.Compare(math.NaN(), 1), rand.N(Small(1)))
	next, stop := iter.Pull2(slices.All([]error{nil, fmt.Errorf("second")}))
	for range 3 {
		fmt.Println(next())
	}
	stop()
	once := sync.OnceValues(func() (int, string) { fmt.Println("once"); return 1, "a" })
	fmt.Println(once())
	fmt.Println(once())
	var p atomic.Pointer[Small]
	p.Store(new(Small(1)))
	fmt.Println(*p.Swap(new(Small(2))), p.CompareAndSwap(nil, nil), *p.Load())
}

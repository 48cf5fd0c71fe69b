package main

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

type P struct{ k, v int }
type Ps []P

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

func main() {
	var ps Ps
	for i := range 60 {
		ps = append(ps, P{i * 7 % 5, i})
	}
	by := func(a, b P) int { return a.k - b.k }
	u := slices.Clone(ps)
	slices.SortFunc(u, by)
	fmt.Println(u, slices.IsSortedFunc(u, by), slices.MaxFunc(ps, by), slices.MinFunc(ps, by))
	fmt.Println(slices.SortedFunc(slices.Values(ps), by)[:9], slices.SortedStableFunc(slices.Values(ps), by)[:4])
	fmt.Println(slices.BinarySearchFunc(u, 3, func(p P, k int) int { return p.k - k }))
	s := []int{1, 1, 2, 3, 4, 5}
	fmt.Println(slices.DeleteFunc(s, func(x int) bool { return x == 2 }), s[:6])
	fmt.Println(slices.Replace(s, 1, 3, 9), slices.Insert(s[:3], 1, s[2:4]...), slices.Repeat(s[:2], 2), slices.Concat[[]int]() == nil, slices.Concat([]int{}) == nil)
	fmt.Println(slices.Clone([]int(nil)) == nil, slices.Clone([]int{}) == nil, cap(slices.Clip(s[:1])), cap(slices.Grow([]int{}, 5)) >= 5, slices.Collect(slices.Values([]int{})) == nil)
	f := []float64{2, math.NaN(), math.Copysign(0, -1), 0, math.Inf(-1)}
	fmt.Println(slices.Max(f), slices.Min(f[2:4]), slices.Contains(f, math.NaN()), slices.Compare(f, f), slices.Equal(f, f), cmp.Compare(f[1], f[4]), cmp.Or("", "a"))
	slices.Sort(f)
	fmt.Println(f[:2], slices.CompactFunc([]string{"a", "A", "b"}, strings.EqualFold), slices.EqualFunc(s, f, func(int, float64) bool { return true }), slices.CompareFunc(s, f, func(int, float64) int { return 0 }))
	m := maps.Collect(slices.All([]string{"x", "y"}))
	maps.Insert(m, maps.All(map[int]string{5: "z"}))
	maps.Copy(m, map[int]string{0: "w"})
	fmt.Println(m, maps.Clone(map[int]int(nil)) == nil, maps.EqualFunc(m, m, strings.EqualFold), slices.AppendSeq(Ps{}, slices.Values(ps[:1])))
	try(func() { slices.Max([]int{}) })
	try(func() { slices.Delete(s, 4, 9) })
	try(func() { slices.Insert(s, 9, 1) })
	try(func() { slices.Chunk(s, 0) })
	fmt.Printf("%T %T\n", slices.Values(ps), maps.All(m))
}

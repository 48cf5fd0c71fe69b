package main

import (
	"fmt"
)

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

func main() {
	a, s := 0, []int{0}
	var p *int
	try(func() { a, s[5] = 1, 2 })
	try(func() { s[0], *p, a = 7, 8, 9 })
	fmt.Println(a, s)
	var m map[string][]int
	try(func() { m["a"] = func() []int { fmt.Println("right side first"); return nil }() })
	mm := map[int]int{}
	zero := 0
	try(func() { mm[1] /= zero })
	try(func() { mm[2] = 1 / zero })
	try(func() { mm[3] = s[9] })
	fmt.Println(len(mm))
	type T struct{ a, b int }
	t := T{1, 2}
	t = T{t.b, t.a}
	arr := [2]int{1, 2}
	arr = [2]int{arr[1], arr[0]}
	pt := &t
	*pt, t.a = T{5, 6}, t.b
	fmt.Println(t, arr)
}

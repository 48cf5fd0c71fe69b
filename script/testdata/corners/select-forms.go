package main

import (
	"fmt"
)

type B bool

func main() {
	var never chan int
	c, d := make(chan any, 2), make(chan []int, 1)
	var ok B
	var got [2]any
	m := map[int]any{}
	select {
	case c <- nil:
	case <-never:
	case never <- func() int { fmt.Println("evaluated"); return 0 }():
	}
	c <- 1.5
	select {
	case got[1], ok = <-c:
	}
	select {
	case m[0] = (<-c):
	}
	select {
	case d <- nil:
	default:
	}
	var e any
	e, ok = <-d
	var v any
	v, ok = m[0].(float64)
	fmt.Println(got, ok, m, e, v, cap(c), len(never), (<-chan any)(c) == c)
}

// Shortest paths along edges, with a generic graph and priority queue.
package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

type Weight interface{ ~int | ~float32 | ~float64 }

type PQ[T any] struct {
	items []T
	less  func(a, b T) bool
}

func (q *PQ[T]) Push(x T) {
	q.items = append(q.items, x)
	for i := len(q.items) - 1; i > 0 && q.less(q.items[i], q.items[(i-1)/2]); i = (i - 1) / 2 {
		q.items[i], q.items[(i-1)/2] = q.items[(i-1)/2], q.items[i]
	}
}

func (q *PQ[T]) Pop() T {
	top, last := q.items[0], len(q.items)-1
	q.items[0], q.items = q.items[last], q.items[:last]
	for i, c := 0, 1; c < last; i, c = c, 2*c+1 {
		if c+1 < last && q.less(q.items[c+1], q.items[c]) {
			c++
		}
		if !q.less(q.items[c], q.items[i]) {
			break
		}
		q.items[i], q.items[c] = q.items[c], q.items[i]
	}
	return top
}

type Graph[V cmp.Ordered, W Weight] map[V]map[V]W

type entry[V, W any] struct {
	at   V
	dist W
}

func (g Graph[V, W]) Distances(from V) map[V]W {
	dist := map[V]W{}
	q := PQ[entry[V, W]]{less: func(a, b entry[V, W]) bool { return cmp.Less(a.dist, b.dist) }}
	for q.Push(entry[V, W]{at: from}); len(q.items) > 0; {
		e := q.Pop()
		if _, done := dist[e.at]; done {
			continue
		}
		dist[e.at] = e.dist
		for _, v := range slices.Sorted(maps.Keys(g[e.at])) {
			q.Push(entry[V, W]{v, e.dist + g[e.at][v]})
		}
	}
	return dist
}

type Metres float32

func (m Metres) String() string { return fmt.Sprintf("%.1fm", float32(m)) }

func main() {
	trails := Graph[string, Metres]{"pit": {"pass": 2.5, "lake": 1}, "lake": {"pass": 1.2}, "pass": {"peak": 4}}
	fmt.Println(trails.Distances("pit"))
	ring := Graph[int, int]{}
	for i := range 9 {
		ring[i] = map[int]int{(i + 1) % 9: 2, (i + 8) % 9: 3}
	}
	fmt.Printf("%v %T\n", ring.Distances(0), ring)
}

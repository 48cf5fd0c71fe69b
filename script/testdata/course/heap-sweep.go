// A flood of a terrain from its border, lowest sample first.
package main

import (
	"container/heap"
	"fmt"
)

type item struct {
	level float64
	x, y  int
}

type frontier []*item

func (f frontier) Len() int { return len(f) }

func (f frontier) Less(i, j int) bool { return f[i].level < f[j].level }

func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }

func (f *frontier) Push(x interface{}) { *f = append(*f, x.(*item)) }

func (f *frontier) Pop() interface{} {
	old := *f
	n := len(old)
	it := old[n-1]
	old[n-1] = nil
	*f = old[:n-1]
	return it
}

const size = 7

func main() {
	var height [size][size]float64
	var seen [size][size]bool
	queue := &frontier{}
	for y := range height {
		for x := range height[y] {
			height[y][x] = float64((x*x*3+y*5+x*y)%11) / 2
			if x%(size-1) == 0 || y%(size-1) == 0 {
				seen[y][x] = true
				heap.Push(queue, &item{height[y][x], x, y})
			}
		}
	}
	water := 0.0
	for queue.Len() > 0 {
		it := heap.Pop(queue).(*item)
		for _, d := range [...]struct{ dx, dy int }{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
			x, y := it.x+d.dx, it.y+d.dy
			if x < 0 || y < 0 || x >= size || y >= size || seen[y][x] {
				continue
			}
			seen[y][x] = true
			level := max(it.level, height[y][x])
			water += level - height[y][x]
			height[y][x] = level
			heap.Push(queue, &item{level: level, x: x, y: y})
		}
	}
	fmt.Println("water:", water)
	for _, row := range height {
		fmt.Printf("%4.1f\n", row)
	}
}

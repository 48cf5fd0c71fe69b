// The merge tree of a sequence, printed recursively.
package main

import (
	"fmt"
	"sort"
	"strings"
)

type Node struct {
	Index    int
	Value    float64
	Children []*Node
}

func (n *Node) Print(depth int) {
	fmt.Printf("%s%d: %g\n", strings.Repeat("  ", depth), n.Index, n.Value)
	for _, c := range n.Children {
		c.Print(depth + 1)
	}
}

func (n *Node) Lowest() *Node {
	best := n
	for _, c := range n.Children {
		if l := c.Lowest(); l.Value < best.Value {
			best = l
		}
	}
	return best
}

func main() {
	values := []float64{3, 1, 4, 1.5, 5, 9, 2, 6, 5.5, 3.5, 5.8, 0.25, 7}
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	sort.Slice(order, func(a, b int) bool { return values[order[a]] < values[order[b]] })
	parent, top := map[int]int{}, map[int]*Node{}
	var find func(int) int
	find = func(v int) int {
		if parent[v] != v {
			parent[v] = find(parent[v])
		}
		return parent[v]
	}
	for _, v := range order {
		parent[v] = v
		var below []*Node
		for _, w := range []int{v - 1, v + 1} {
			if _, swept := parent[w]; swept {
				below = append(below, top[find(w)])
				parent[find(w)] = v
			}
		}
		if len(below) == 1 {
			top[v] = below[0]
		} else {
			top[v] = &Node{v, values[v], below}
		}
	}
	root := top[find(0)]
	root.Print(0)
	fmt.Println(*root.Lowest())
}

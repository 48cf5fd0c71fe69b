// The bottleneck distance between diagrams, by bisection and augmenting paths.
package main

import (
	"fmt"
	"math"
	"sort"
)

type Point struct{ Birth, Death float64 }

type Diagram = []Point

func withDiagonal(own, other Diagram) Diagram {
	all := append(Diagram(nil), own...)
	for _, p := range other {
		mid := (p.Birth + p.Death) / 2
		all = append(all, Point{mid, mid})
	}
	return all
}

func cost(p, q Point) float64 {
	if p.Birth == p.Death && q.Birth == q.Death {
		return 0
	}
	return math.Max(math.Abs(p.Birth-q.Birth), math.Abs(p.Death-q.Death))
}

func bottleneck(a, b Diagram) float64 {
	a, b = withDiagonal(a, b), withDiagonal(b, a)
	costs := []float64{0}
	for _, p := range a {
		for _, q := range b {
			costs = append(costs, cost(p, q))
		}
	}
	sort.Float64s(costs)
	return costs[sort.Search(len(costs), func(k int) bool {
		owner := make([]*int, len(b))
		for i := range a {
			seen := make([]bool, len(b))
			var augment func(i int) bool
			augment = func(i int) bool {
				for j, q := range b {
					if seen[j] || cost(a[i], q) > costs[k] {
						continue
					}
					if seen[j] = true; owner[j] == nil || augment(*owner[j]) {
						owner[j] = &i
						return true
					}
				}
				return false
			}
			if !augment(i) {
				return false
			}
		}
		return true
	})]
}

func main() {
	a := Diagram{{0, 4}, {1, 2.5}, {3, 3.25}}
	b := Diagram{{0.5, 4.25}, {2, 5}}
	fmt.Println(bottleneck(a, b), bottleneck(b, a), bottleneck(a, a), bottleneck(a, nil), bottleneck(nil, nil))
}

// The Vietoris-Rips complex of noisy points on a circle, as a table.
package main

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"text/tabwriter"
)

func cliques(points []complex128, radius float64) (counts [4]int) {
	var grow func(chosen []int, from int)
	grow = func(chosen []int, from int) {
	candidates:
		for v := from; v < len(points) && len(chosen) < len(counts); v++ {
			for _, u := range chosen {
				if cmplx.Abs(points[u]-points[v]) > radius {
					continue candidates
				}
			}
			counts[len(chosen)]++
			grow(append(chosen, v), v+1)
		}
	}
	grow(nil, 0)
	return counts
}

func main() {
	random := rand.New(rand.NewPCG(1, 2))
	points := make([]complex128, 14)
	for i := range points {
		points[i] = cmplx.Rect(1+random.NormFloat64()/20, 2*math.Pi*float64(i)/14)
	}
	random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	table := tabwriter.NewWriter(os.Stdout, 0, 8, 2, ' ', tabwriter.AlignRight|tabwriter.Debug)
	fmt.Fprintln(table, "radius\tsimplices\tchi\t")
	for r := 0.25; r < 1.5; r += 0.25 {
		c := cliques(points, r)
		fmt.Fprintf(table, "%.2f\t%v\t%d\t\n", r, c, c[0]-c[1]+c[2]-c[3])
	}
	table.Flush()
	fmt.Printf("%.3f\n", points[0])
}

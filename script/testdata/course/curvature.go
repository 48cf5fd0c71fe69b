// The Gauss-Bonnet theorem on a subdivided octahedron.
package main

import (
	"fmt"
	"math"
)

type Vec struct{ X, Y, Z float64 }

func (a Vec) Add(b Vec) Vec { return Vec{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }

func (a Vec) Scale(k float64) Vec { a.X *= k; a.Y *= k; a.Z *= k; return a }

func (a Vec) Dot(b Vec) float64 { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }

func (a Vec) Unit() Vec { return a.Scale(1 / math.Sqrt(a.Dot(a))) }

func (a Vec) Toward(b Vec) Vec { return b.Add(a.Scale(-1)).Unit() }

func subdivide(t [3]Vec, depth int, visit func([3]Vec)) {
	if depth == 0 {
		visit(t)
		return
	}
	var mid [3]Vec
	for i := range t {
		mid[i] = t[i].Add(t[(i+1)%3]).Unit()
	}
	for i := range t {
		subdivide([3]Vec{t[i], mid[i], mid[(i+2)%3]}, depth-1, visit)
	}
	subdivide(mid, depth-1, visit)
}

func main() {
	angles := make(map[Vec]float64)
	visit := func(t [3]Vec) {
		for range t {
			angles[t[0]] += math.Acos(Vec.Dot(t[0].Toward(t[1]), t[0].Toward(t[2])))
			t[0], t[1], t[2] = t[1], t[2], t[0]
		}
	}
	for octant := range 8 {
		sign := func(bit int) float64 { return float64(octant>>bit&1*2 - 1) }
		subdivide([3]Vec{{X: sign(0)}, {Y: sign(1)}, {Z: sign(2)}}, 2, visit)
	}
	var defect float64
	for _, sum := range angles {
		defect += 2*math.Pi - sum
	}
	fmt.Printf("%d vertices, chi = %.6f, pole %.4f\n", len(angles), defect/(2*math.Pi), angles[Vec{Z: 1}])
	fmt.Printf("%6.2f\n", Vec{1, 2, 2}.Unit())
}

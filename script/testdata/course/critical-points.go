// Critical points of a function on a triangulated torus, from sign changes round the link.
package main

import (
	"fmt"
	"math"
)

type Kind int

const (
	Regular Kind = iota
	Minimum
	Saddle
	Maximum
)

var kindNames = [...]string{"regular", "minimum", "saddle", "maximum"}

func (k Kind) String() string { return kindNames[k] }

type Point struct {
	X, Y         int
	Kind         Kind
	multiplicity int
}

const n = 12

var link = [6][2]int{{1, 0}, {1, 1}, {0, 1}, {-1, 0}, {-1, -1}, {0, -1}}

func value(x, y int) float64 {
	const step = 2 * math.Pi / n
	return math.Sin(step*float64((x+n)%n)+0.1) + 0.7*math.Cos(2*step*float64((y+n)%n)+0.2)
}

func classify(x, y int) Point {
	changes, below := 0, false
	for i, d := range link {
		e := link[(i+1)%len(link)]
		below = value(x+d[0], y+d[1]) < value(x, y)
		if below != (value(x+e[0], y+e[1]) < value(x, y)) {
			changes++
		}
	}
	p := Point{X: x, Y: y, multiplicity: 1}
	switch {
	default:
		p.Kind, p.multiplicity = Saddle, changes/2-1
	case changes == 2:
	case changes == 0 && below:
		p.Kind = Maximum
	case changes == 0:
		p.Kind = Minimum
	}
	return p
}

func main() {
	count := map[Kind]int{}
	for i := range n * n {
		p := classify(i%n, i/n)
		count[p.Kind] += p.multiplicity
		if p.Kind != Regular {
			fmt.Printf("%+v %d %-8s|\n", p, p.Kind, p.Kind)
		}
	}
	fmt.Println(count, count[Minimum]-count[Saddle]+count[Maximum])
}

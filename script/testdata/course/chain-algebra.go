// Chains over any field of coefficients, with a constraint that has methods.
package main

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

type Ring[R any] interface {
	comparable
	Add(R) R
	Neg() R
}

type Z2 bool

func (a Z2) Add(b Z2) Z2 { return a != b }

func (a Z2) Neg() Z2 { return a }

func (a Z2) String() string { return "1" }

type Z5 struct{ n int8 }

func (a Z5) Add(b Z5) Z5 { return Z5{(a.n + b.n) % 5} }

func (a Z5) Neg() Z5 { return Z5{(5 - a.n) % 5} }

func (a Z5) Format(f fmt.State, verb rune) { fmt.Fprintf(f, "%d₅", a.n) }

type Chain[R Ring[R]] map[string]R

func (c Chain[R]) Boundary() Chain[R] {
	var zero R
	out := make(Chain[R])
	for simplex, k := range c {
		for i := range len(simplex) {
			face := simplex[:i] + simplex[i+1:]
			if out[face] = out[face].Add(k); out[face] == zero {
				delete(out, face)
			}
			k = k.Neg()
		}
	}
	return out
}

func (c Chain[_]) String() string {
	var terms []string
	for _, s := range slices.Sorted(maps.Keys(c)) {
		terms = append(terms, fmt.Sprintf("%v·%s", c[s], s))
	}
	return "(" + strings.Join(terms, " + ") + ")"
}

func main() {
	strip := Chain[Z2]{"abc": true, "bcd": true}
	fmt.Println(strip.Boundary(), strip.Boundary().Boundary())
	weighted := Chain[Z5]{"abc": {2}, "bcd": {4}}
	fmt.Println([]fmt.Stringer{weighted, weighted.Boundary(), weighted.Boundary().Boundary()})
}

// The faces of a simplex and the flags of its subdivision, as iterators.
package main

import (
	"fmt"
	"iter"
	"slices"
)

type Simplex []int

func (s Simplex) Facets() iter.Seq2[int, Simplex] {
	return func(yield func(int, Simplex) bool) {
		for i, sign := 0, 1; i < len(s) && len(s) > 1; i, sign = i+1, -sign {
			if !yield(sign, slices.Delete(slices.Clone(s), i, i+1)) {
				return
			}
		}
	}
}

func Flags(s Simplex) iter.Seq[[]Simplex] {
	return func(yield func([]Simplex) bool) {
		if len(s) == 1 {
			yield([]Simplex{s})
			return
		}
		for _, f := range s.Facets() {
			for flag := range Flags(f) {
				if !yield(append(flag, s)) {
					return
				}
			}
		}
	}
}

func Count[T any](seq iter.Seq[T]) (n int) {
	for range seq {
		n++
	}
	return n
}

func main() {
	tet := Simplex{0, 1, 2, 3}
	twice := map[string]int{}
	for a, f := range tet.Facets() {
		for b, e := range f.Facets() {
			twice[fmt.Sprint(e)] += a * b
		}
	}
	fmt.Println(twice, Count(Flags(tet)))
search:
	for flag := range Flags(tet) {
		for _, s := range flag {
			if slices.Equal(s, Simplex{1, 2}) {
				fmt.Println("found", flag)
				break search
			}
		}
	}
	next, stop := iter.Pull(Flags(tet[:2]))
	for flag, ok := next(); ok; flag, ok = next() {
		fmt.Println(flag)
	}
	stop()
}

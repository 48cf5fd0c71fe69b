// Edge collapses that keep the link condition, with an undo stack of closures.
package main

import (
	"fmt"
	"maps"
	"slices"
)

type Set[T comparable] map[T]bool

func Intersect[S ~map[T]bool, T comparable](a, b S) S {
	both := maps.Clone(a)
	maps.DeleteFunc(both, func(k T, _ bool) bool { return !b[k] })
	return both
}

type Surface struct {
	triangles [][3]int
	undo      []func()
}

func (s *Surface) Link(v int) Set[int] {
	link := Set[int]{}
	for _, t := range s.triangles {
		if i := slices.Index(t[:], v); i >= 0 {
			link[t[(i+1)%3]], link[t[(i+2)%3]] = true, true
		}
	}
	return link
}

func (s *Surface) Collapse(a, b int) bool {
	if len(s.triangles) <= 4 || !s.Link(a)[b] || len(Intersect(s.Link(a), s.Link(b))) != 2 {
		return false
	}
	before := slices.Clone(s.triangles)
	s.undo = append(s.undo, func() { s.triangles = before })
	kept := s.triangles[:0]
	for _, t := range s.triangles {
		if i := slices.Index(t[:], a); i >= 0 {
			if slices.Contains(t[:], b) {
				continue
			}
			t[i] = b
		}
		kept = append(kept, t)
	}
	s.triangles = kept
	return true
}

func main() {
	var s Surface
	const k = 5
	for i := range k {
		s.triangles = append(s.triangles, [3]int{k, i, (i + 1) % k}, [3]int{k + 1, (i + 1) % k, i})
	}
	for a := range k + 2 {
		for b := range a {
			if s.Collapse(a, b) {
				fmt.Println(a, "into", b, s.triangles)
			}
		}
	}
	for _, restore := range slices.Backward(s.undo) {
		restore()
		fmt.Print(len(s.triangles), len(s.Link(0)), "\n")
	}
}

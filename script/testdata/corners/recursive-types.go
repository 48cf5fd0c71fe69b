package main

import (
	"fmt"
)

type L []L
type M map[string]M
type P *P
type F func(F) int
type C chan C
type A struct {
	b   *B
	all map[*A][]B
	f   func(A) B
}
type B struct {
	a [2]*A
	i interface{ Get() A }
}
type J interface{ Next() J }
type Z struct{ n int }

func (z Z) Next() J { return Z{z.n + 1} }

type Trie struct {
	kids map[rune]*Trie
	end  bool
}
type Expr struct {
	Op   string
	Args []Expr
}

func main() {
	l := L{L{}, L{L{}, nil}}
	m := M{"a": {"b": nil}}
	var p P
	p = &p
	var f F = func(g F) int {
		if g == nil {
			return 1
		}
		return g(nil) + 1
	}
	c := make(C, 1)
	c <- c
	fmt.Println(l, m, **p == p, f(f), <-c == c, len(l[1]), Z{}.Next().Next())
	a := A{f: func(A) B { return B{} }}
	a.all = map[*A][]B{&a: {{a: [2]*A{&a}}}}
	fmt.Println(len(a.all[&a][0].a[0].all), a.f(a))
	e := Expr{"+", []Expr{{Op: "1"}, {"*", []Expr{{Op: "2"}}}}}
	e.Args[1].Args = append(e.Args[1].Args, e.Args[0])
	m["a"]["c"] = M{}
	l = append(l, l...)
	l = append(l, l[1])
	fmt.Printf("%v %#v %T %T %T %T %v %v %+v\n", e, l[1], p, f, c, a.all, m, l, Trie{})
}

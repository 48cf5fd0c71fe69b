package main

import (
	"fmt"
)

type N struct{ v int }

func (n *N) String() string { return fmt.Sprint("N", n.v) }

type Boom struct{}

func (Boom) String() string { panic("boom") }

type Both int

func (Both) String() string   { return "string" }
func (Both) Error() string    { return "error" }
func (Both) GoString() string { return "go" }

type Bytes []byte
type B byte
type Blank struct {
	_ int
	A int
	_ string
}
type Fn func()

func (Fn) String() string { return "fn" }

type One struct{ p *int }

func (o One) String() string { return fmt.Sprint(*o.p) }

type Arr [1]map[int]int

func (a Arr) String() string { return fmt.Sprint(len(a[0])) }

func main() {
	var n *N
	fmt.Println(n, N{1}, &N{2}, []N{{3}}, []*N{{4}, nil}, Boom{}, Both(1), Fn(nil), One{new(7)}, &One{new(8)}, Arr{{1: 1}})
	fmt.Printf("%v %s %d %#v %x %s %s %v %+v\n", Both(1), Both(1), Both(1), []Both{1}, Bytes("hi"), []B{104}, [2]B{104, 105}, Blank{1, 2, "x"} == Blank{3, 2, "y"}, Blank{A: 1})
	fmt.Printf("%#v %#v %#v %#v %T\n", struct {
		E error
		F Fn
		C chan int
		M map[string]N
		I any
	}{}, Bytes{1}, &struct{}{}, [0]N{}, struct {
		N
		*Boom
		a, B int `t:"x"`
	}{})
	fmt.Printf("%T %T %T %d\n", new(interface {
		a()
		B(int) error
	}), func(...N) (x, y Fn) { return }, make(<-chan chan<- N), "s")
	fmt.Print(Both(1), Both(2), "a", 1, 2, B(3), "\n")
}

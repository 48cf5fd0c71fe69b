package main

import (
	"fmt"
	"io"
	"sort"
	"strconv"
	"unsafe"
)

type Num interface {
	~int8 | ~uint | ~float32 | ~complex128
}

func half[T Num](x T) T                { return x/2 + T(3)/2 + 7/2 }
func shift[T ~int8 | ~uint64](n int) T { var x T = 1 << n; return x >> 1 }
func first[S ~string | ~[]byte](s S) (byte, S, string, []byte) {
	return s[0], s[1:], string(s), append([]byte{}, s...)
}
func size[A ~[2]int | ~[3]int](a A) int         { return len(a) + a[1] }
func conv[A, B ~int | ~float64 | ~uint8](a A) B { return B(a) }
func isNil[T any](x T) bool                     { return any(x) == nil }
func eq[T comparable](a, b T) bool              { return a == b }
func fresh[T any, P interface {
	*T
	Set(int)
}]() T {
	var t T
	P(&t).Set(3)
	return t
}

type V struct{ n int }

func (v *V) Set(n int)     { v.n = n }
func (v V) String() string { return fmt.Sprint("V", v.n) }
func str[T fmt.Stringer](x T) (string, func() string, func(T) string) {
	return x.String(), x.String, T.String
}
func which[T any](x any) string {
	switch x.(type) {
	case T:
		return "T"
	case []T:
		return "[]T"
	case int:
		return "int"
	}
	return "?"
}
func width[T any]() uintptr { var t T; return unsafe.Sizeof(t) }
func drain[C ~chan E, E any](c C) (out []E) {
	close(c)
	for e := range c {
		out = append(out, e)
	}
	return
}
func apply[F ~func(int) R, R any](f F) R          { return f(1) }
func lit[S ~[]E, E any, M ~map[int]E](e E) (S, M) { return S{e, e}, M{1: e} }
func text[T ~rune | ~byte](x T) string            { return string(rune(x)) + string(x) }
func ptrs[T any]() []*T                           { return []*T{nil, new(T)}[:1] }

func main() {
	fmt.Println(half[int8](5), half[float32](5), half(5i), shift[int8](7), shift[uint64](7))
	fmt.Println(first("abc"))
	fmt.Println(first([]byte("abc")))
	fmt.Println(size([2]int{1, 2}), size([3]int{}), conv[float64, uint8](3.9), conv[int, float64](2)/4)
	fmt.Println(isNil[error](nil), isNil[*int](nil), eq[any](1, 1), eq[any](1, int8(1)), eq(V{1}, V{1}), fresh[V]())
	a, b, c := str[fmt.Stringer](&V{1})
	d, _, e := str(&V{2})
	fmt.Println(a, b(), c(V{5}), d, e(&V{6}), which[int](1), which[error](io.EOF), which[string]([]string{}), which[any](nil))
	ch := make(chan V, 1)
	ch <- V{}
	fmt.Println(drain(ch), apply(strconv.Itoa), text('é'), text(byte(200)), ptrs[V]())
	fmt.Println(lit[sort.IntSlice, int, map[int]int](4))
}

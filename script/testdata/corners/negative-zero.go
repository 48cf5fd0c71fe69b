package main

import (
	"fmt"
	"math"
)

type V struct {
	n    int
	x, y float64
}

func id(x float64) float64                                                { return x }
func idv(v V) V                                                           { return v }
func ida(a [2]float32, c complex128, i any) ([2]float32, complex128, any) { return a, c, i }

type F float64

func (f F) Get() F       { return f }
func named() (r float64) { defer func() {}(); return math.Copysign(0, -1) }

func main() {
	z := math.Copysign(0, -1)
	fmt.Println(id(z), idv(V{y: z}), func(x float64) float64 { return x }(z), func() float64 { return z }(), named(), F(z).Get(), interface{ Get() F }(F(z)).Get())
	fmt.Println(ida([2]float32{0, float32(z)}, complex(0, z), z))
	ch := make(chan float64, 1)
	ch <- z
	m := map[float64]float64{0: 1}
	m[z] = z
	done := make(chan bool)
	go func(x float64) { fmt.Println(x); done <- true }(z)
	<-done
	g := F(z).Get
	func() { defer func(x float64) { fmt.Println(x) }(z) }()
	fmt.Println(<-ch, m, append([]float64{}, z), g(), 0*z, z+0, 0-z, -id(0), math.Abs(z), math.Signbit(z), 1/z)
}

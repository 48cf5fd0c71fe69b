package main

import (
	"fmt"
)

type Big struct {
	a [1 << 16]int
	s string
}

func touch(b Big) Big { b.a[5]++; return b }

var grid [300][300]float64

func main() {
	var b Big
	c := touch(touch(b))
	for i := range grid {
		for j := range grid[i] {
			grid[i][j] = float64(i ^ j)
		}
	}
	sum := 0.0
	for _, row := range grid {
		for _, x := range row {
			sum += x
		}
	}
	m := map[[200]int]Big{{1}: c}
	fmt.Println(b.a[5], c.a[5], b == c, sum, m[[200]int{1}].a[5], len(m[[200]int{}].a), any(c).(Big).a[5])
}

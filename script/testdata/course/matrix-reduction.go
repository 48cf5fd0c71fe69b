// Persistence pairs by the standard reduction of a boundary matrix over Z/2.
package main

import (
	"fmt"
	"slices"
)

type Column []int

func (c Column) Low() int {
	if len(c) == 0 {
		return -1
	}
	return c[len(c)-1]
}

func (c Column) Plus(d Column) Column {
	var sum Column
	for len(c) > 0 && len(d) > 0 {
		switch {
		case c[0] < d[0]:
			sum, c = append(sum, c[0]), c[1:]
		case c[0] > d[0]:
			sum, d = append(sum, d[0]), d[1:]
		default:
			c, d = c[1:], d[1:]
		}
	}
	return append(append(sum, c...), d...)
}

var filtration = []string{"a", "b", "c", "ab", "d", "bc", "cd", "ad", "ac", "bd", "abc", "acd", "abd", "bcd"}

func boundary(s string) (c Column) {
	for i := 0; len(s) > 1 && i < len(s); i++ {
		c = append(c, slices.Index(filtration, s[:i]+s[i+1:]))
	}
	slices.Sort(c)
	return c
}

func main() {
	columns := make([]Column, len(filtration))
	owner := make(map[int]int)
	for j, s := range filtration {
		c := boundary(s)
		for k, taken := owner[c.Low()]; taken; k, taken = owner[c.Low()] {
			c = c.Plus(columns[k])
		}
		if columns[j] = c; c != nil {
			owner[c.Low()] = j
			fmt.Printf("H%d [%s, %s)\n", len(s)-2, filtration[c.Low()], s)
		}
	}
	for j, c := range columns {
		if _, dies := owner[j]; !dies && c.Low() < 0 {
			fmt.Printf("H%d [%s, ∞)\n", len(filtration[j])-1, filtration[j])
		}
	}
	fmt.Printf("%v\n%#v\n", columns, columns[5])
}

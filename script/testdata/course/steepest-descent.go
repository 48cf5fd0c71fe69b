// Basins of steepest descent on a grid that embeds its shape.
package main

import (
	"fmt"
	"maps"
	"slices"
)

type Shape struct{ W, H int }

func (s Shape) Size() int { return s.W * s.H }

func (s Shape) Neighbours(v int, into []int) []int {
	into = into[:0]
	if v%s.W > 0 {
		into = append(into, v-1)
	}
	if v%s.W < s.W-1 {
		into = append(into, v+1)
	}
	if v >= s.W {
		into = append(into, v-s.W)
	}
	if v+s.W < s.Size() {
		into = append(into, v+s.W)
	}
	return into
}

type Grid struct {
	Shape
	Values []int16
}

func (g *Grid) Compare(a, b int) int {
	if d := g.Values[a] - g.Values[b]; d != 0 {
		return int(d)
	}
	return a - b
}

type Labelled struct {
	*Grid
	label   map[int]byte
	scratch []int
}

func (l *Labelled) Basin(v int) (b byte) {
	if b, ok := l.label[v]; ok {
		return b
	}
	defer func() { l.label[v] = b }()
	l.scratch = l.Neighbours(v, l.scratch)
	if lowest := slices.MinFunc(l.scratch, l.Compare); l.Compare(lowest, v) < 0 {
		return l.Basin(lowest)
	}
	return 'A' + byte(v%26)
}

func main() {
	l := Labelled{Grid: &Grid{Shape: Shape{W: 10, H: 5}}, label: map[int]byte{}}
	for v := 0; v < l.Size(); v++ {
		l.Values = append(l.Values, int16((v%l.W%6-2)*(v%l.W%6-2)+(v/l.W%4-1)*(v/l.W%4-1)))
	}
	text := make([]byte, l.Size())
	for v := range text {
		text[v] = l.Basin(v)
	}
	for row := range slices.Chunk(text, l.W) {
		fmt.Printf("%s\n", row)
	}
	fmt.Printf("%c %v\n", slices.Compact(slices.Sorted(maps.Values(l.label))), l.Shape)
}

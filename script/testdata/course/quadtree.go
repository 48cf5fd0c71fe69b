// Clustering points with a bucketed quadtree and Morton codes.
package main

import "fmt"

type Point struct{ X, Y uint16 }

func spread(v uint16) uint32 {
	x := uint32(v)
	for i, mask := range []uint32{0x00ff00ff, 0x0f0f0f0f, 0x33333333, 0x55555555} {
		x = (x | x<<(8>>i)) & mask
	}
	return x
}

func (p Point) Morton() uint32 { return spread(p.X) | spread(p.Y)<<1 }

type Tree struct {
	points   []Point
	children *[4]Tree
}

func (t *Tree) Insert(p Point, shift int) {
	if t.children == nil && len(t.points) < 3 {
		t.points = append(t.points, p)
		return
	}
	pending := []Point{p}
	if t.children == nil {
		t.children, pending, t.points = new([4]Tree), append(t.points, p), nil
	}
	for _, q := range pending {
		t.children[q.Morton()>>shift&3].Insert(q, shift-2)
	}
}

func (t Tree) Leaves(path string, visit func(string, []Point)) {
	if t.children == nil {
		visit(path, t.points)
		return
	}
	for i, child := range t.children {
		child.Leaves(path+string(rune('0'+i)), visit)
	}
}

func main() {
	state := uint32(2463534242)
	next := func() uint16 {
		state ^= state << 13
		state ^= state >> 17
		state ^= state << 5
		return uint16(state)
	}
	var root Tree
	for range 20 {
		root.Insert(Point{next(), next()}, 30)
	}
	root.Leaves("/", func(path string, points []Point) { fmt.Printf("%-5s%04x\n", path, points) })
	fmt.Printf("%#x %#v\n", Point{^uint16(0), 0}.Morton(), Point{1, 255})
}

// Dynamic connectivity with link-cut trees.
package main

import "fmt"

type node struct {
	child   [2]*node
	parent  *node
	flipped bool
	id      int
}

func (n *node) side() int {
	for s := 0; s < 2 && n.parent != nil; s++ {
		if n.parent.child[s] == n {
			return s
		}
	}
	return -1
}

func (n *node) push() {
	if n.side() >= 0 {
		n.parent.push()
	}
	if !n.flipped {
		return
	}
	n.child, n.flipped = [2]*node{n.child[1], n.child[0]}, false
	for _, c := range n.child {
		if c != nil {
			c.flipped = !c.flipped
		}
	}
}

func (n *node) rotate() {
	p, s := n.parent, n.side()
	if ps := p.side(); ps >= 0 {
		p.parent.child[ps] = n
	}
	if c := n.child[s^1]; c != nil {
		c.parent = p
	}
	p.child[s], n.child[s^1], n.parent, p.parent = n.child[s^1], p, p.parent, n
}

func (n *node) splay() {
	for n.push(); n.side() >= 0; n.rotate() {
		if n.side() == n.parent.side() {
			n.parent.rotate()
		}
	}
}

func (n *node) access() *node {
	for below, at := (*node)(nil), n; at != nil; below, at = at, at.parent {
		at.splay()
		at.child[1] = below
	}
	n.splay()
	return n
}

func (n *node) evert() *node { n.access().flipped = true; return n }

func (n *node) root() *node {
	for n = n.access(); n.child[0] != nil; n.push() {
		n = n.child[0]
	}
	return n
}

func main() {
	forest := make([]node, 8)
	for i := range forest {
		forest[i].id = i
	}
	report := func() {
		for i := range forest {
			fmt.Print(forest[i].root().id, " ")
		}
		fmt.Println()
	}
	for _, e := range [][2]int{{0, 1}, {1, 2}, {3, 4}, {1, 4}, {6, 5}, {5, 0}} {
		forest[e[0]].evert().parent = &forest[e[1]]
	}
	report()
	forest[1].evert()
	cut := forest[4].access()
	cut.child[0].parent, cut.child[0] = nil, nil
	report()
}

// Components of a graph by union-find with ranks and path halving.
package main

import "fmt"

type UnionFind struct {
	parent []int32
	rank   []uint8
	sets   int
}

func NewUnionFind(n int) *UnionFind {
	u := &UnionFind{parent: make([]int32, n), rank: make([]uint8, n), sets: n}
	for i := range u.parent {
		u.parent[i] = int32(i)
	}
	return u
}

func (u *UnionFind) Find(x int32) int32 {
	for u.parent[x] != x {
		u.parent[x], x = u.parent[u.parent[x]], u.parent[u.parent[x]]
	}
	return x
}

func (u *UnionFind) Union(a, b int32) (merged bool) {
	if a, b = u.Find(a), u.Find(b); a == b {
		return
	}
	switch {
	case u.rank[a] < u.rank[b]:
		a, b = b, a
	case u.rank[a] == u.rank[b]:
		u.rank[a]++
	}
	u.parent[b] = a
	u.sets--
	return true
}

func main() {
	u := NewUnionFind(12)
	cycles := 0
	for _, e := range [][2]int32{{0, 1}, {1, 2}, {2, 0}, {3, 4}, {5, 6}, {6, 7}, {4, 7}, {3, 5}, {9, 10}} {
		if !u.Union(e[0], e[1]) {
			cycles++
		}
	}
	fmt.Println("b0 =", u.sets, "b1 =", cycles)
	members := map[int32][]int32{}
	for v := range int32(12) {
		members[u.Find(v)] = append(members[u.Find(v)], v)
	}
	fmt.Println(members)
	fmt.Printf("%+v\n", u)
}

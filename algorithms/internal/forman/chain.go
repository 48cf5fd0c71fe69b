package forman

import "math/bits"

// A chain is a sum of cells over Z/2, as a tree of bit sets: each bit of a level
// tells whether a word of the level before is not zero. Adding a short column to
// a long sum then costs only the short one.
type chain [][]uint64

func newChain(cells int) (c chain) {
	for words := cells/64 + 1; ; words = words/64 + 1 {
		if c = append(c, make([]uint64, words)); words == 1 {
			return c
		}
	}
}

func (c chain) add(cells []int32) {
	for _, i := range cells {
		c.flip(i)
	}
}

func (c chain) flip(i int32) {
	for _, level := range c {
		before := level[i>>6]
		after := before ^ 1<<(i&63)
		if level[i>>6] = after; before != 0 && after != 0 {
			return
		}
		i >>= 6
	}
}

// last returns the greatest cell, or -1.
func (c chain) last() (i int32) {
	for level := len(c) - 1; level >= 0 && i >= 0; level-- {
		i = i<<6 + int32(bits.Len64(c[level][i])) - 1
	}
	return i
}

// drain moves the cells to out.
func (c chain) drain(out []int32) []int32 {
	for i := c.last(); i >= 0; i = c.last() {
		c.flip(i)
		out = append(out, i)
	}
	return out
}

package reeb

import (
	"iter"
	"slices"
	"sync"
)

// records hold a list of numbers for each vertex. Workers write them in blocks,
// in the order in which a structure gives stars fastest; they are read in any.
type records struct {
	mu     sync.Mutex
	blocks []block
	at     []struct{ block, offset int32 }
}

// A block is records one after another: a vertex, a length, and that many numbers.
type block []int32

func newRecords(vertices int) *records {
	return &records{at: make([]struct{ block, offset int32 }, vertices)}
}

func (b block) add(v int32, items []int32) block {
	return append(append(b, v, int32(len(items))), items...)
}

func (b block) all() iter.Seq2[int32, []int32] {
	return func(yield func(int32, []int32) bool) {
		for len(b) > 0 && yield(b[0], b[2:2+b[1]]) {
			b = b[2+b[1]:]
		}
	}
}

// keep stores a copy of b and returns its number. It is safe for concurrent use.
func (r *records) keep(b block) int {
	b = slices.Clone(b)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.blocks = append(r.blocks, b)
	return len(r.blocks) - 1
}

func (r *records) keepIndexed(b block) { r.index(r.keep(b), b) }

// index makes the records of a block available to get.
func (r *records) index(number int, b block) {
	offset := int32(0)
	for v, items := range b.all() {
		r.at[v].block, r.at[v].offset = int32(number), offset
		offset += 2 + int32(len(items))
	}
}

// get returns the record of a vertex that has one.
func (r *records) get(v int32) []int32 {
	at := r.at[v]
	b := r.blocks[at.block][at.offset:]
	return b[2 : 2+b[1]]
}

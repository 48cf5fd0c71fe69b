// Package bitset numbers the members of a set of slots without gaps, in a bit and
// a half for each slot.
package bitset

import (
	"math/bits"
	"sync/atomic"

	"github.com/topokernel/topokernel/topo/internal/table"
)

// A Set is filled by Add, then closed by Number, and only then read.
type Set struct {
	words []uint64
	// before counts the members in earlier words.
	before []int32
}

// New returns an empty set of slots below n.
func New(n int) *Set { return &Set{words: make([]uint64, n/64+1)} }

// Add puts a slot in the set. It is safe for concurrent use.
func (s *Set) Add(slot int) { atomic.OrUint64(&s.words[slot>>6], 1<<(slot&63)) }

// Number ends the filling.
func (s *Set) Number() {
	s.before = make([]int32, len(s.words)+1)
	for i, word := range s.words {
		s.before[i] = int32(bits.OnesCount64(word))
	}
	table.Accumulate(s.before)
}

// Len returns the number of members.
func (s *Set) Len() int32 { return s.before[len(s.words)] }

// Bytes returns the memory that the set holds.
func (s *Set) Bytes() int64 { return int64(8*len(s.words) + 4*len(s.before)) }

// ID returns the number of a slot among the members, or -1 if it is none.
func (s *Set) ID(slot int) int32 {
	word, bit := s.words[slot>>6], uint64(1)<<(slot&63)
	if word&bit == 0 {
		return -1
	}
	return s.before[slot>>6] + int32(bits.OnesCount64(word&(bit-1)))
}

// Slot is the inverse of ID.
func (s *Set) Slot(id int32) int {
	at := table.Owner(s.before, id)
	word := s.words[at]
	for range id - s.before[at] {
		word &= word - 1
	}
	return at<<6 + bits.TrailingZeros64(word)
}

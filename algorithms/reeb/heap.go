package reeb

// heaps holds the mergeable heaps θ of all growths. A candidate is the upper
// vertex of an edge that leaves a growth. An edge is in at most one heap, and a
// heap is named by the edge at its top, or none if it is empty.
//
// They are pairing heaps: push and join take constant time as in the paper's
// Fibonacci heaps, and BenchmarkHeaps compares the two.
type heaps []struct {
	candidate      rank
	child, sibling int32
}

func (h heaps) push(heap, e int32, candidate rank) int32 {
	h[e].candidate, h[e].child, h[e].sibling = candidate, none, none
	return h.join(heap, e)
}

func (h heaps) join(a, b int32) int32 {
	switch {
	case a == none:
		return b
	case b == none:
		return a
	case h[b].candidate < h[a].candidate:
		a, b = b, a
	}
	h[b].sibling, h[a].child = h[a].child, b
	return a
}

// pop removes the top. It joins the children in pairs, then the pairs from the last.
func (h heaps) pop(heap int32) int32 {
	pairs := int32(none)
	for a := h[heap].child; a != none; {
		b, next := h[a].sibling, int32(none)
		if b != none {
			next = h[b].sibling
		}
		pair := h.join(a, b)
		h[pair].sibling, pairs, a = pairs, pair, next
	}
	for heap = none; pairs != none; {
		next := h[pairs].sibling
		heap, pairs = h.join(heap, pairs), next
	}
	return heap
}

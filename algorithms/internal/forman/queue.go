package forman

// A queue is a binary heap of indices, least key first.
type queue []queued

type queued struct {
	key   key
	index int32
}

func (q *queue) push(k key, index int32) {
	h := append(*q, queued{})
	i := len(h) - 1
	for ; i > 0 && h[(i-1)/2].key > k; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *q = queued{k, index}, h
}

func (q *queue) pop() int32 {
	h := *q
	n := len(h) - 1
	least, last, i := h[0].index, h[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		// h[n] is still there, and never less than last.
		if h[child+1].key < h[child].key {
			child++
		}
		if h[child].key >= last.key {
			break
		}
		h[i], i = h[child], child
	}
	h[i], *q = last, h[:n]
	return least
}

package reeb

// lists has a list of indices for each vertex or node.
type lists struct {
	start []int
	items []int32
}

func (l *lists) of(key int32) []int32 { return l.items[l.start[key]:l.start[key+1]] }

// invert lists for each key from 0 up to limit the items that have it; other keys
// are skipped. It stops if interrupted returns an error.
func invert(limit int32, items int, keysOf func(item int) [3]int32, interrupted func() error) (lists, error) {
	l := lists{start: make([]int, limit+2)}
	each := func(visit func(key int32, item int)) error {
		for item := range items {
			if item%(1<<16) == 0 && interrupted() != nil {
				return interrupted()
			}
			for _, key := range keysOf(item) {
				if 0 <= key && key < limit {
					visit(key, item)
				}
			}
		}
		return nil
	}
	if err := each(func(key int32, _ int) { l.start[key+2]++ }); err != nil {
		return l, err
	}
	for key := range limit {
		l.start[key+2] += l.start[key+1]
	}
	l.items = make([]int32, l.start[limit+1])
	return l, each(func(key int32, item int) {
		l.items[l.start[key+1]] = int32(item)
		l.start[key+1]++
	})
}

// never is for work too short to interrupt.
func never() error { return nil }

// upTo lists the numbers below n.
func upTo(n int) []int32 { return newSets(n) }

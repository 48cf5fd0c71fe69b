package reeb

import "math"

// A forest answers connectivity in a graph whose bonds each last until a time
// known in advance. It is a union-find structure in which every parent pointer
// bears the time until which it holds, so nothing is ever deleted: a search stops
// at an expired pointer. Parents have the higher pseudo-random priority, which
// keeps the expected depth logarithmic. Times start at 1.
type forest []struct{ parent, until int32 }

// find returns the root of x among the bonds that last until t or longer. It is
// the member of highest priority, whatever the shape of the tree.
func (f forest) find(x, t int32) int32 {
	for {
		node := &f[x]
		if node.until < t {
			return x
		}
		x = node.parent
		if above := f[x]; above.until >= node.until {
			x, node.parent = above.parent, above.parent
		}
	}
}

// bond joins a and b until a time. Bonds that end before now are dropped.
func (f forest) bond(a, b, until, now int32) {
	for until >= now {
		if a, b = f.find(a, until), f.find(b, until); a == b {
			return
		}
		if priority(a) > priority(b) {
			a, b = b, a
		}
		// The pointer that a had ends sooner; b takes that bond over.
		old := f[a]
		f[a].parent, f[a].until = b, until
		a, until = old.parent, old.until
	}
}

// label returns the number kept at a root of the present. Its parent pointer has
// expired, so the number takes that place; it is 0 if the root never had either.
func (f forest) label(root int32) *int32 { return &f[root].parent }

// lasting returns the time until which a and b are connected, or 0 if they are not.
func (f forest) lasting(a, b int32) int32 {
	until := int32(math.MaxInt32)
	for a != b && until > 0 {
		if f[a].until < f[b].until {
			a, b = b, a
		}
		a, until = f[a].parent, min(until, f[a].until)
	}
	return until
}

// priority is one to one.
func priority(x int32) uint32 {
	h := uint32(x) * 0x9E3779B1
	return (h ^ h>>15) * 0x85EBCA6B
}

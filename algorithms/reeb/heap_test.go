package reeb

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

type mergeable[H any] interface {
	push(rank) H
	pop() H
	join(H) H
	top() rank
}

func (h heap) top() rank {
	if len(h) == 0 {
		return none
	}
	return h[0]
}

// fibonacci is the paper's heap, without the decrease-key that growths never use.
// A heap is its least root, and siblings form a ring.
type fibonacci struct {
	next, previous, child *fibonacci
	key                   rank
	degree                int32
}

func (h *fibonacci) top() rank {
	if h == nil {
		return none
	}
	return h.key
}

func (h *fibonacci) push(v rank) *fibonacci { return h.join((&fibonacci{key: v}).alone()) }

func (h *fibonacci) alone() *fibonacci {
	h.next, h.previous = h, h
	return h
}

func (h *fibonacci) join(other *fibonacci) *fibonacci {
	if h == nil || other != nil && other.key < h.key {
		h, other = other, h
	}
	if other != nil {
		h.next.previous, other.previous.next, h.next, other.previous = other.previous, h.next, other, h
	}
	return h
}

func (h *fibonacci) pop() (rest *fibonacci) {
	var byDegree [32]*fibonacci
	if h.child != nil {
		h.join(h.child)
	}
	for next := h.next; next != h; {
		tree := next
		next = next.next
		for tree.alone(); byDegree[tree.degree] != nil; tree.degree++ {
			other := byDegree[tree.degree]
			if byDegree[tree.degree] = nil; other.key < tree.key {
				tree, other = other, tree
			}
			tree.child = tree.child.join(other)
		}
		byDegree[tree.degree] = tree
	}
	for _, tree := range byDegree {
		rest = rest.join(tree)
	}
	return rest
}

func drainsInOrder[H mergeable[H]](t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var heaps [2]H
	var want [2][]rank
	for range 5000 {
		switch i, op := random.IntN(2), random.IntN(100); {
		case op == 0:
			var empty H
			heaps[i], heaps[1-i] = heaps[i].join(heaps[1-i]), empty
			want[i], want[1-i] = append(want[i], want[1-i]...), nil
		case op < 55 || len(want[i]) == 0:
			v := random.Int32N(200)
			heaps[i], want[i] = heaps[i].push(v), append(want[i], v)
		default:
			if slices.Sort(want[i]); heaps[i].top() != want[i][0] {
				t.Fatalf("top is %d, want %d", heaps[i].top(), want[i][0])
			}
			heaps[i], want[i] = heaps[i].pop(), want[i][1:]
		}
	}
}

func TestHeaps(t *testing.T) {
	t.Run("flat", drainsInOrder[heap])
	t.Run("Fibonacci", drainsInOrder[*fibonacci])
}

// growWith does to its heaps what the local growths do, and nothing else.
func growWith[H mergeable[H]](b *testing.B, s *sweep) {
	for b.Loop() {
		pending, visited := map[rank]H{}, make([]int, s.limit)
		for _, v := range s.findMinima() {
			for theta := pending[v]; ; {
				for _, e := range s.edges[s.firstEdge[v]:s.firstEdge[v+1]] {
					theta = theta.push(e.upper)
				}
				if v = theta.top(); v == none {
					break
				}
				first := visited[v] == 0
				for ; theta.top() == v; visited[v]++ {
					theta = theta.pop()
				}
				if !first {
					theta = theta.join(pending[v])
					delete(pending, v)
				}
				if visited[v] < len(s.lowerEdges.of(v)) {
					pending[v] = theta
					break
				}
			}
		}
	}
}

func BenchmarkHeaps(b *testing.B) {
	c := staticOn(b, shapes.WithNoise(shapes.Volume(50, 1), 1))
	for _, field := range []string{"f", "noise"} {
		order := topotest.Must(topo.NewOrder(b.Context(), c, topotest.Must(c.Field(field))))
		s := topotest.Must(newWholeSweep(b.Context(), c, order, Options{}))
		b.Run(field+"/flat", func(b *testing.B) { growWith[heap](b, s) })
		b.Run(field+"/Fibonacci", func(b *testing.B) { growWith[*fibonacci](b, s) })
	}
}

package topo

import (
	"context"
	"fmt"
	"math"

	"github.com/topokernel/topokernel/topo/internal/radix"
)

// An Order sorts the vertices of a Complex by value, then by input id. A rank
// means the same point on every structure.
type Order struct {
	// Field is the field in the numbering of the Complex.
	Field *Field
	// Sorted lists the vertices from lowest to highest, and Rank gives the place
	// of each vertex in it.
	Sorted, Rank []ID
}

// NewOrder sorts the vertices of c by f in linear time. It fails if f belongs to
// another mesh or is NaN at a vertex.
func NewOrder(ctx context.Context, c Complex, f *Field) (*Order, error) {
	f, err := f.On(c)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if f.values.keyBits() <= 32 {
		return sortVertices[uint32](c, f)
	}
	return sortVertices[uint64](c, f)
}

func sortVertices[K uint32 | uint64](c Complex, f *Field) (*Order, error) {
	keys, vertices := make([]K, 0, c.NumVertices()), make([]ID, 0, c.NumVertices())
	toVertex := c.numbering().ToVertex
	for i := range f.values.Len() {
		v := ID(i)
		if toVertex != nil {
			if v = toVertex[i]; v < 0 {
				continue
			}
		}
		if math.IsNaN(f.values.At(i)) {
			return nil, fmt.Errorf("field %q is NaN at vertex %d (input id): vertices cannot be ordered", f.name, i)
		}
		keys, vertices = append(keys, K(f.values.key(i))), append(vertices, v)
	}
	_, sorted, rank := radix.Sort(keys, vertices)
	for r, v := range sorted {
		rank[v] = ID(r)
	}
	return &Order{Field: f, Sorted: sorted, Rank: rank}, nil
}

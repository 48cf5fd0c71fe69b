package blocks

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/internal/indexed"
	"github.com/topokernel/topokernel/topo/internal/octree"
)

const defaultClusterSize = 1000

// NewClustered builds TopoCluster's global layer, on the given labels or else on
// a PR octree with at most size vertices in a leaf.
func NewClustered(ctx context.Context, m *topo.Mesh, size int, labels []int, explicit bool) (*Global, error) {
	if m == nil {
		return nil, indexed.ErrNoMesh
	}
	order, starts, err := clusterPoints(ctx, m, size, labels)
	if err != nil {
		return nil, err
	}
	layout := Arrange(m, order, starts)
	external, err := layout.ExternalCells(ctx)
	if err != nil {
		return nil, err
	}
	return NewGlobal(layout, &externalLists{external, layout.CellStart}, explicit), nil
}

func clusterPoints(ctx context.Context, m *topo.Mesh, size int, labels []int) (order []topo.InputID, starts []id, err error) {
	if labels == nil {
		tree, err := octree.Build(ctx, m, cmp.Or(size, defaultClusterSize))
		if err != nil {
			return nil, nil, err
		}
		return tree.Points, tree.LeafStarts(), nil
	}
	if size != 0 {
		return nil, nil, errors.New("both ClusterSize and Labels are set: give one")
	}
	if len(labels) != int(m.NumPoints()) {
		return nil, nil, fmt.Errorf("%d cluster labels for %d points: give one for each point", len(labels), m.NumPoints())
	}
	order = indexed.UsedPoints(m)
	slices.SortStableFunc(order, func(a, b topo.InputID) int { return cmp.Compare(labels[a], labels[b]) })
	for v, i := range order {
		if v == 0 || labels[i] != labels[order[v-1]] {
			starts = append(starts, id(v))
		}
	}
	return order, append(starts, id(len(order))), nil
}

// Labels returns a field that gives each point its block, and -1 if it is unused.
func (g *Global) Labels(c topo.Complex, name string) *topo.Field {
	labels := make(topo.Int64s, len(g.ToVertex))
	for i, v := range g.ToVertex {
		if labels[i] = -1; v >= 0 {
			labels[i] = int64(g.BlockOf(v))
		}
	}
	f, err := c.Mesh().NewField(name, labels)
	if err == nil {
		f, err = f.On(c)
	}
	if err != nil {
		panic(err) // c is not the complex on g
	}
	return f
}

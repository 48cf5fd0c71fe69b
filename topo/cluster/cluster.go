// Package cluster is TopoCluster (Liu, Iuricich, Fellegara and De Floriani): the
// vertices are divided into clusters, and relations are computed for one cluster
// at a time and kept in a small LRU cache for each worker.
//
// Simplices are numbered cluster by cluster, so a loop over ids computes each
// cluster once. A query outside the cached clusters costs time in proportion to
// the cluster size. The explicit variant keeps the numbered edges and triangles
// in its global layer; the implicit one keeps only how many each cluster has, and
// numbers them again when it needs them.
package cluster

import (
	"context"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/internal/blocks"
)

// Options configure NewImplicit and NewExplicit.
type Options struct {
	// Relations are prepared by the constructor. Edges and triangles are numbered
	// only if one of these needs it, or on first use.
	Relations []topo.Relation
	// ClusterSize is the most vertices in a leaf of the PR octree whose leaves are
	// the clusters. The default is 3000.
	ClusterSize int
	// Labels, one for each point of the mesh, replace the octree: points with the
	// same label form a cluster.
	Labels []int
	Cache  Cache
}

// Cache sizes the cache of each worker. Set one field, or none for 16 MiB. A cache
// always holds the cluster in use and the numberings of its neighbours.
type Cache struct {
	// Fraction is a share of all clusters, up to 1.
	Fraction float64
	Bytes    int64
}

// Complex is a mesh in a TopoCluster.
type Complex struct {
	topo.Clustered
	structure *blocks.Cached
}

// NewImplicit builds an Implicit TopoCluster, whose global layer is O(V + T + C)
// for C clusters: about 8 bytes a vertex and 6 a cell, beside the mesh.
func NewImplicit(ctx context.Context, m *topo.Mesh, opts Options) (*Complex, error) {
	return build(ctx, m, opts, "implicit", false)
}

// NewExplicit builds an Explicit TopoCluster, whose global layer also holds about
// 8 bytes for each edge and 4 for each triangle, once they are numbered.
func NewExplicit(ctx context.Context, m *topo.Mesh, opts Options) (*Complex, error) {
	return build(ctx, m, opts, "explicit", true)
}

func build(ctx context.Context, m *topo.Mesh, opts Options, name string, explicit bool) (*Complex, error) {
	global, err := blocks.NewClustered(ctx, m, opts.ClusterSize, opts.Labels, explicit)
	if err != nil {
		return nil, err
	}
	s, err := blocks.NewCached(global, name, opts.Cache.Fraction, opts.Cache.Bytes)
	if err != nil {
		return nil, err
	}
	c, err := global.NewComplex(ctx, m, s, opts.Relations)
	if err != nil {
		return nil, err
	}
	return &Complex{c, s}, nil
}

// SetCache resizes every worker's cache, as between a serial and a parallel
// phase. A cache in use shrinks when it next changes cluster.
func (c *Complex) SetCache(cache Cache) error { return c.structure.Resize(cache.Fraction, cache.Bytes) }

package reeb

import (
	"fmt"
	"slices"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
	"github.com/topokernel/topokernel/topo/static"
	"github.com/topokernel/topokernel/topo/topotest"
)

var allOptions = []Options{
	{},
	{Method: Sequential},
	{Method: Sequential, Lazy: true},
	{Method: LocalGrowths},
	{Method: LocalGrowths, Lazy: true},
	{Method: LocalGrowths, Dual: true},
	{Method: LocalGrowths, Lazy: true, Dual: true},
}

func staticOn(t testing.TB, m *topo.Mesh) topo.Complex {
	return topotest.Must(static.New(t.Context(), m, static.Options{}))
}

// eachRandomField covers every kind of mesh with every kind of field in 35 seeds.
func eachRandomField(t *testing.T, seeds uint64, test func(name string, f *topo.Field)) {
	t.Helper()
	if testing.Short() {
		seeds = min(seeds, 35)
	}
	for dim := 2; dim <= 3; dim++ {
		for seed := range seeds {
			test(fmt.Sprintf("seed %d, dimension %d", seed, dim), topotest.RandomField(seed, topotest.RandomMesh(seed, dim)))
		}
		for seed, valence := range []int{20, 300} {
			test(fmt.Sprintf("hub %d, dimension %d", valence, dim), topotest.RandomField(uint64(seed), topotest.Hub(valence, dim)))
		}
	}
}

func requireSame(t *testing.T, name string, got, want *Graph) {
	t.Helper()
	switch {
	case !slices.Equal(got.Nodes, want.Nodes):
		t.Fatalf("%s: nodes\n got %v\nwant %v", name, got.Nodes, want.Nodes)
	case !slices.Equal(got.Arcs, want.Arcs) || !slices.Equal(got.toward, want.toward):
		t.Fatalf("%s: arcs\n got %v toward %v\nwant %v toward %v", name, got.Arcs, got.toward, want.Arcs, want.toward)
	case !slices.Equal(got.Segmentation, want.Segmentation):
		t.Fatalf("%s: segmentation\n got %v\nwant %v", name, got.Segmentation, want.Segmentation)
	}
}

func TestEveryOptionMatchesACountOfContours(t *testing.T) {
	eachRandomField(t, 140, func(name string, f *topo.Field) {
		want, _ := newPlainMesh(f).byCountingContours()
		c := staticOn(t, f.Mesh())
		for _, opts := range allOptions {
			for _, threads := range []int{1, 2, 4, 16} {
				got := topotest.Must(Compute(parallel.WithThreads(t.Context(), threads), c, f, opts))
				requireSame(t, fmt.Sprintf("%s, %+v, %d threads", name, opts, threads), got, want)
			}
		}
	})
}

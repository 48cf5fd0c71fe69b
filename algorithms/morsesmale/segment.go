package morsesmale

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/topokernel/topokernel/algorithms/internal/forman"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

func (b builder) labelManifolds(ctx context.Context) (err error) {
	if b.Descending, err = endsOf(ctx, b.paths.Uphill); err == nil {
		b.Ascending, err = endsOf(ctx, b.paths.Downhill)
	}
	return err
}

func endsOf(ctx context.Context, newFlow func(context.Context) (forman.Flow, error)) ([]int32, error) {
	flow, err := newFlow(ctx)
	if err != nil {
		return nil, err
	}
	return flow.Ends(ctx)
}

// ends packs a minimum and a maximum so that they sort in that order.
type ends uint64

func newEnds(minimum, maximum int32) ends { return ends(minimum)<<32 | ends(maximum-Undefined) }

func (e ends) region(size int) Region { return Region{int(e >> 32), int(uint32(e)) + Undefined, size} }

// labelRegions first stores each cell's minimum, and then its region in its place.
func (b builder) labelRegions(ctx context.Context) error {
	b.MorseSmale = make([]int32, len(b.Descending))
	sizes := make([]map[ends]int, parallel.Threads(ctx))
	for w := range sizes {
		sizes[w] = map[ends]int{}
	}
	err := parallel.For(ctx, "Regions", len(b.MorseSmale), func(worker, lo, hi int) error {
		b.labelMinima(lo, hi)
		b.eachRun(lo, hi, func(e ends, run []int32) { sizes[worker][e] += len(run) })
		return nil
	})
	if err != nil {
		return err
	}
	all := sizes[0]
	for _, part := range sizes[1:] {
		for e, size := range part {
			all[e] += size
		}
	}
	b.Regions = make([]Region, len(all))
	for i, e := range slices.Sorted(maps.Keys(all)) {
		b.Regions[i], all[e] = e.region(all[e]), i
	}
	return parallel.For(ctx, "", len(b.MorseSmale), func(_, lo, hi int) error {
		b.eachRun(lo, hi, func(e ends, run []int32) {
			region := int32(all[e])
			for i := range run {
				run[i] = region
			}
		})
		return nil
	})
}

func (b builder) labelMinima(lo, hi int) {
	corners, width, minima := b.paths.Mesh.Cells(), b.paths.Mesh.Dim()+1, b.Ascending
	for t := lo; t < hi; t++ {
		cell := corners[t*width:][:width]
		lowest := cell[0]
		if m := minima[lowest]; minima[cell[1]] != m || minima[cell[2]] != m || minima[cell[width-1]] != m {
			for _, v := range cell[1:] {
				if b.paths.Less(v, lowest) {
					lowest = v
				}
			}
		}
		b.MorseSmale[t] = minima[lowest]
	}
}

// eachRun visits the stretches of MorseSmale whose cells have the same ends.
func (b builder) eachRun(lo, hi int, visit func(e ends, run []int32)) {
	minima, maxima := b.MorseSmale, b.Descending
	for end := lo; lo < hi; lo = end {
		for end < hi && minima[end] == minima[lo] && maxima[end] == maxima[lo] {
			end++
		}
		visit(newEnds(minima[lo], maxima[lo]), minima[lo:end])
	}
}

// A Basin is the ascending manifold of a minimum.
type Basin struct {
	Minimum topo.InputID
	// Size counts the vertices that flow down to the minimum, itself included.
	Size int
}

// Basins returns the basins by the input ids of their minima.
func (r *Result) Basins() (basins []Basin) {
	for i, size := range r.sizes() {
		if c := r.Critical[i]; c.Cell.Dim() == 0 {
			basins = append(basins, Basin{c.Vertex, int(size)})
		}
	}
	slices.SortFunc(basins, func(a, b Basin) int { return cmp.Compare(a.Minimum, b.Minimum) })
	return basins
}

// sizes counts the vertices of each minimum and the cells of each maximum.
func (r *Result) sizes() topo.Int64s {
	sizes := make(topo.Int64s, len(r.Critical))
	for _, minimum := range r.Ascending {
		if minimum >= 0 {
			sizes[minimum]++
		}
	}
	for _, region := range r.Regions {
		if region.Maximum >= 0 {
			sizes[region.Maximum] += int64(region.Size)
		}
	}
	return sizes
}

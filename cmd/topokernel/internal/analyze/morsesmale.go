package analyze

import (
	"context"

	"github.com/topokernel/topokernel/algorithms/morsesmale"
	"github.com/topokernel/topokernel/topo"
)

var morseSmaleJob = job{
	name:    "morse-smale",
	summary: "the Morse-Smale complex: separatrices and segmentations",
	run: func(ctx context.Context, c topo.Complex, f *topo.Field) (outcome, error) {
		r, err := morsesmale.Compute(ctx, c, f, morsesmale.Options{})
		if err != nil {
			return outcome{}, err
		}
		var basins [][2]int
		for _, b := range r.Basins() {
			basins = append(basins, [2]int{int(b.Minimum), b.Size})
		}
		gaps := [][]topo.InputID{}
		for _, facet := range r.Gaps {
			gaps = append(gaps, facet.Vertices())
		}
		return outcome{table: r, keys: struct {
			Critical     []int            `json:"critical"`
			Basins       [][2]int         `json:"basins"`
			Separatrices int              `json:"separatrices"`
			Regions      int              `json:"regions"`
			Gaps         [][]topo.InputID `json:"gaps"`
		}{r.Counts(), basins, len(r.Separatrices), len(r.Regions), gaps}}, nil
	},
}

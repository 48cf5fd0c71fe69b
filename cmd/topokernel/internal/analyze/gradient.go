package analyze

import (
	"context"

	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/topo"
)

var gradientJob = job{
	name:    "gradient",
	summary: "the critical cells of the discrete gradient",
	run: func(ctx context.Context, c topo.Complex, f *topo.Field) (outcome, error) {
		g, err := gradient.Compute(ctx, c, f)
		if err != nil {
			return outcome{}, err
		}
		return outcome{table: g, keys: struct {
			Critical []int `json:"critical"`
		}{g.Counts()}}, nil
	},
}

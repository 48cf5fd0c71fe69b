package analyze

import (
	"context"
	"slices"

	"github.com/topokernel/topokernel/algorithms/reeb"
	"github.com/topokernel/topokernel/topo"
)

var reebJob = job{
	name:    "reeb",
	summary: "the Reeb graph and its loops",
	run: func(ctx context.Context, c topo.Complex, f *topo.Field) (outcome, error) {
		g, err := reeb.Compute(ctx, c, f, reeb.Options{})
		if err != nil {
			return outcome{}, err
		}
		nodes, arcs := make([]topo.InputID, len(g.Nodes)), make([][2]topo.InputID, len(g.Arcs))
		for i, n := range g.Nodes {
			nodes[i] = n.Vertex
		}
		for i, a := range g.Arcs {
			arcs[i] = [2]topo.InputID{nodes[a.Lower], nodes[a.Upper]}
		}
		slices.Sort(nodes)
		slices.SortFunc(arcs, func(a, b [2]topo.InputID) int { return slices.Compare(a[:], b[:]) })
		return outcome{table: g, keys: struct {
			Nodes []topo.InputID    `json:"nodes"`
			Arcs  [][2]topo.InputID `json:"arcs"`
			Loops int               `json:"loops"`
		}{nodes, arcs, g.Loops()}}, nil
	},
}

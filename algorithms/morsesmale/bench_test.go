package morsesmale_test

import (
	"fmt"
	"testing"

	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/algorithms/internal/morsetest"
	"github.com/topokernel/topokernel/algorithms/morsesmale"
	"github.com/topokernel/topokernel/algorithms/persistence"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

// BenchmarkNoise shows how the cost for each cell grows where it is worst: on
// noise, at sizes ten times apart.
func BenchmarkNoise(b *testing.B) {
	for _, m := range []*topo.Mesh{shapes.Square(200), shapes.Square(632), shapes.Cube(26), shapes.Cube(55)} {
		ctx, c, f, opts := b.Context(), morsetest.Static(m), morsetest.Noise(m), gradient.SimplifyOptions{Threshold: 0.2}
		g := topotest.Must(gradient.Compute(ctx, c, f))
		run := func(job string, do func()) {
			b.Run(fmt.Sprintf("%s/%dD/%d", job, m.Dim(), m.NumCells()), func(b *testing.B) {
				for b.Loop() {
					do()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(m.NumCells()), "ns/cell")
			})
		}
		run("gradient", func() { topotest.Must(gradient.Compute(ctx, c, f)) })
		run("persistence", func() { topotest.Must(persistence.Compute(ctx, c, f)) })
		run("morse-smale", func() { topotest.Must(morsesmale.Compute(ctx, c, f, morsesmale.Options{})) })
		run("simplify", func() { topotest.Must(g.Simplify(ctx, opts)) })
		run("simplify-field", func() { topotest.Must(persistence.SimplifyField(ctx, c, f, opts)) })
	}
}

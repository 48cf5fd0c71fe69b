package analyze

import (
	"io"
	"testing"

	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/topotest"
)

// BenchmarkJob is for profiling one row, as in -bench Job/volume/critical/auto.
func BenchmarkJob(b *testing.B) {
	for _, mesh := range []string{"volume", "scatter", "sponge", "terrain"} {
		for _, job := range JobNames() {
			for _, structure := range append([]string{"auto"}, auto.Names()...) {
				b.Run(mesh+"/"+job+"/"+structure, func(b *testing.B) {
					for b.Loop() {
						opts := Options{Field: "f", Structure: structure, JSON: true}
						if err := Run(b.Context(), job, topotest.BenchMesh(b, mesh), opts, io.Discard, io.Discard); err != nil {
							b.Skip(err)
						}
					}
				})
			}
		}
	}
}

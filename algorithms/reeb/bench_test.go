package reeb

import (
	"testing"

	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/topotest"
)

// BenchmarkMethods times all that follows reading the file, and checks the counts
// against TTK's.
func BenchmarkMethods(b *testing.B) {
	for _, mesh := range []struct {
		name        string
		nodes, arcs int
	}{{"volume", 1235, 1234}, {"scatter", 198, 197}, {"sponge", 2204, 2215}, {"terrain", 1744, 1743}} {
		b.Run(mesh.name, func(b *testing.B) {
			m := topotest.Must(meshio.Read(topotest.BenchMesh(b, mesh.name)))
			f := topotest.Must(m.Field("f"))
			for _, method := range []struct {
				name string
				opts Options
			}{
				{"default", Options{}},
				{"sequential", Options{Method: Sequential}},
				{"parallel", Options{Method: LocalGrowths}},
				{"lazy", Options{Method: LocalGrowths, Lazy: true}},
				{"dual", Options{Method: LocalGrowths, Dual: true}},
				{"both", Options{Method: LocalGrowths, Lazy: true, Dual: true}},
			} {
				b.Run(method.name, func(b *testing.B) {
					for b.Loop() {
						if g := topotest.Must(Compute(b.Context(), staticOn(b, m), f, method.opts)); len(g.Nodes) != mesh.nodes || len(g.Arcs) != mesh.arcs {
							b.Fatalf("%v, want %d nodes and %d arcs", g, mesh.nodes, mesh.arcs)
						}
					}
				})
			}
		})
	}
}

package mtfg

import (
	"math"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func BenchmarkTerrain(b *testing.B) {
	m := topotest.Must(meshio.Read(topotest.BenchMesh(b, "terrain")))
	benchmarkField(b, topotest.Must(m.Field("f")))
}

// In noise, two vertices in three are critical.
func BenchmarkNoise(b *testing.B) {
	benchmarkField(b, topotest.Must(shapes.WithNoise(shapes.Square(1000), 1).Field("noise")))
}

func benchmarkField(b *testing.B, f *topo.Field) {
	c := complexOf(b, f.Mesh())
	var model *Model
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			model = topotest.Must(Build(b.Context(), c, f, Options{}))
		}
		b.ReportMetric(float64(model.base.NumTriangles()), "base-triangles")
		b.ReportMetric(float64(model.Storage().Total().Bytes)/1e6, "model-MB")
		b.ReportMetric(float64(model.Storage().Total().Formula)/1e6, "formula-MB")
	})
	if model == nil {
		model = topotest.Must(Build(b.Context(), c, f, Options{}))
	}
	low, high := f.Mesh().Bounds()
	width, middle := high[0]-low[0], topo.Point{(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2}
	extract := func(name string, query func(b *testing.B) Query) {
		b.Run(name, func(b *testing.B) {
			q, triangles := query(b), topo.ID(0)
			for b.Loop() {
				triangles = topotest.Must(model.Extract(b.Context(), q)).Mesh.NumCells()
			}
			b.ReportMetric(100*float64(triangles)/float64(f.Mesh().NumCells()), "%triangles")
		})
	}
	extract("all", func(*testing.B) Query { return Query{} })
	extract("uniform-1%", func(b *testing.B) Query {
		return onePercent(b, model, func(x float64) Query { return Query{Persistence: Coarsest, EdgeLength: width / (1000 * x)} })
	})
	extract("sphere-1%", func(b *testing.B) Query {
		return onePercent(b, model, func(x float64) Query {
			region := Sphere{middle, x * width}
			return Query{Persistence: Coarsest, EdgeLength: Coarsest, GeometryRegion: region, TopologyRegion: region}
		})
	})
}

// onePercent finds by bisection the first of ever finer queries that gives at least
// a hundredth of the triangles.
func onePercent(b *testing.B, model *Model, query func(fineness float64) Query) Query {
	low, high, want := 1e-4, 1.0, model.fullSize().Triangles/100
	for range 14 {
		if x := math.Sqrt(low * high); topotest.Must(model.Size(b.Context(), query(x))).Triangles < want {
			low = x
		} else {
			high = x
		}
	}
	return query(high)
}

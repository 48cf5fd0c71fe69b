package mtfg_test

import (
	"context"
	"fmt"

	"github.com/topokernel/topokernel/algorithms/mtfg"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/static"
	"github.com/topokernel/topokernel/topo/topotest"
)

func Example() {
	ctx := context.Background()
	c := topotest.Must(static.New(ctx, shapes.WithNoise(shapes.Torus(48, 24), 1), static.Options{}))
	model := topotest.Must(mtfg.Build(ctx, c, topotest.Must(c.Field("noise")), mtfg.Options{}))

	// No pair of critical cells, and all triangles only near the top of the torus.
	e := topotest.Must(model.Extract(ctx, mtfg.Query{
		Persistence: mtfg.Coarsest, EdgeLength: mtfg.Coarsest,
		GeometryRegion: mtfg.Sphere{Center: topo.Point{0, 0, 1}, Radius: 0.5},
	}))
	fmt.Println(e.Gradient.Counts(), e.Mesh.NumCells() < c.NumTriangles()/2)

	all := topotest.Must(model.Extract(ctx, mtfg.Query{}))
	fmt.Println(all.Mesh.NumCells())
	// Output:
	// [1 2 1] true
	// 2304
}

package auto_test

import (
	"context"
	"fmt"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/shapes"
)

func ExampleNew() {
	ctx, torus := context.Background(), shapes.Torus(500, 300)
	fmt.Println(auto.New(ctx, shapes.Cube(10), auto.Options{}))
	fmt.Println(auto.New(ctx, torus, auto.Options{}))
	fmt.Println(auto.New(ctx, torus, auto.Options{Relations: []topo.Relation{topo.EF}}))
	fmt.Println(auto.New(ctx, torus, auto.Options{Structure: "octree"}))
	// Output:
	// grid complex of 1000 vertices and 4374 tetrahedra <nil>
	// static complex of 150000 vertices and 300000 triangles <nil>
	// explicit complex of 150000 vertices and 300000 triangles <nil>
	// <nil> no structure "octree": there are auto, static, explicit, implicit, actopo, stellar, ia, grid
}

package static_test

import (
	"context"
	"fmt"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/static"
)

func ExampleNew() {
	c, _ := static.New(context.Background(), shapes.Square(2), static.Options{Relations: []topo.Relation{topo.EV, topo.EF}})
	for e := range c.NumEdges() {
		fmt.Println("edge", c.EV(e), "lies in triangles", c.EF(e))
	}
	// Output:
	// edge [0 1] lies in triangles [0]
	// edge [0 2] lies in triangles [1]
	// edge [0 3] lies in triangles [0 1]
	// edge [1 3] lies in triangles [0]
	// edge [2 3] lies in triangles [1]
}

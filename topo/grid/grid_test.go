package grid_test

import (
	"context"
	"fmt"

	"github.com/topokernel/topokernel/topo/grid"
	"github.com/topokernel/topokernel/topo/shapes"
)

func ExampleNew() {
	c, _ := grid.New(context.Background(), shapes.Cube(300), grid.Options{})
	fmt.Println(c.NumTetrahedra(), "tetrahedra in", c.Stats().Bytes(), "bytes")
	fmt.Println(c.TV(c.NumTetrahedra() - 1))

	_, err := grid.New(context.Background(), shapes.Torus(8, 4), grid.Options{})
	fmt.Println(err)
	// Output:
	// 160385394 tetrahedra in 0 bytes
	// [26909698 26999698 26999998 26999999]
	// the grid structure needs a regular grid, but this mesh lists its cells: use any other structure
}

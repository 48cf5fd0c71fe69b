package show_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/topokernel/topokernel/algorithms/critical"
	"github.com/topokernel/topokernel/script/show"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/shapes"
)

func ExampleDraw() {
	ctx := context.Background()
	c, err := auto.New(ctx, shapes.Torus(32, 16), auto.Options{})
	if err != nil {
		log.Fatal(err)
	}
	f := c.Sample("height", func(_, _, z float64) float64 { return z })
	points, err := critical.Find(ctx, c, f)
	if err != nil {
		log.Fatal(err)
	}
	figure, err := show.Draw(ctx, show.Options{Title: "A torus", Width: 400}, points, show.Isosurface(f, 0))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(figure, bytes.Contains(figure.SVG(), []byte("saddle (2)")))
	// Output: [figure: A torus] true
}

func ExampleDisplay() {
	show.Display(context.Background(), &topo.Table{Title: "Surfaces", Columns: []topo.Column{
		{Name: "name", Text: []string{"sphere", "pretzel"}},
		{Name: "euler", Numbers: topo.Int64s{2, -4}},
	}})
	// Output:
	// Surfaces
	// name     euler
	// sphere       2
	// pretzel     -4
}

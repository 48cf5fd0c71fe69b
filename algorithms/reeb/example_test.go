package reeb_test

import (
	"context"
	"fmt"

	"github.com/topokernel/topokernel/algorithms/reeb"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/static"
	"github.com/topokernel/topokernel/topo/topotest"
)

func ExampleCompute() {
	ctx := context.Background()
	c := topotest.Must(static.New(ctx, shapes.Torus(32, 16), static.Options{}))
	g := topotest.Must(reeb.Compute(ctx, c, topotest.Must(c.Field("z")), reeb.Options{}))
	fmt.Println(g)
	for _, arc := range g.Arcs {
		lower, upper := g.Nodes[arc.Lower], g.Nodes[arc.Upper]
		fmt.Printf("%s at %.1f to %s at %.1f\n", lower.Role(), lower.Value, upper.Role(), upper.Value)
	}
	// Output:
	// Reeb graph of "z": nodes 4, arcs 4, loops 1
	// minimum at -1.4 to split at -0.6
	// split at -0.6 to join at 0.6
	// split at -0.6 to join at 0.6
	// join at 0.6 to maximum at 1.4
}

func ExampleGraph_Simplify() {
	ctx := context.Background()
	c := topotest.Must(static.New(ctx, shapes.Torus(32, 16), static.Options{}))
	g := topotest.Must(reeb.Compute(ctx, c, topotest.Must(c.Field("z")), reeb.Options{}))
	for _, feature := range g.Features() {
		fmt.Printf("%v of persistence %.1f\n", feature.Kind, feature.Persistence)
	}
	fmt.Println(topotest.Must(g.Simplify(ctx, reeb.SimplifyOptions{Threshold: 1.5})))
	// Output:
	// loop of persistence 1.2
	// simplified Reeb graph of "z": nodes 2, arcs 1, loops 0
}

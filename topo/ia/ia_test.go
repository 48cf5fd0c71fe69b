package ia_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/ia"
	"github.com/topokernel/topokernel/topo/parallel"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func TestRefusalsNameTheSimplex(t *testing.T) {
	for want, cells := range map[string][][]int{
		"edge [1 2] lies in 3 cells":       {{0, 1, 2}, {1, 2, 3}, {2, 1, 4}},
		"triangle [1 2 3] lies in 3 cells": {{0, 1, 2, 3}, {1, 2, 3, 4}, {3, 2, 1, 5}},
		"around vertex 2 fall":             {{0, 1, 2}, {2, 3, 4}},
		"around vertex 3 fall":             {{0, 1, 2, 3}, {3, 4, 5, 6}},
		"around edge [2 3] fall":           {{0, 1, 2, 3}, {2, 3, 4, 5}},
	} {
		m := topotest.Must(topo.NewMesh(make([]topo.Point, 7), cells))
		if _, err := ia.New(parallel.WithThreads(t.Context(), 1), m, ia.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func ExampleNew() {
	c, _ := ia.New(context.Background(), shapes.Square(3), ia.Options{})
	fmt.Println(c.FF(0), c.NumEdges())
	// Output: [1 3] 16
}

package invariants_test

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/topokernel/topokernel/algorithms/invariants"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func survey(m *topo.Mesh) *invariants.Result {
	ctx := context.Background()
	return topotest.Must(invariants.Compute(ctx, topotest.Must(auto.New(ctx, m, auto.Options{}))))
}

func cells(list ...[]int) *topo.Mesh {
	return topotest.Must(topo.NewMesh(make([]topo.Point, 20), list))
}

// cone joins every triangle of a surface to one more point.
func cone(surface *topo.Mesh) *topo.Mesh {
	var list [][]int
	for t := range surface.NumCells() {
		c := surface.Cell(t)
		list = append(list, []int{int(c[0]), int(c[1]), int(c[2]), 19})
	}
	return cells(list...)
}

func TestKnownShapes(t *testing.T) {
	for _, test := range []struct {
		mesh *topo.Mesh
		want string
	}{
		{shapes.Sphere(3, 1), "orientable manifold: Euler characteristic 2, components 1, boundaries 0, genus 0"},
		{shapes.Torus(3, 3), "orientable manifold: Euler characteristic 0, components 1, boundaries 0, genus 1"},
		{shapes.Pretzel(1, 7), "orientable manifold: Euler characteristic 0, components 1, boundaries 0, genus 1"},
		{shapes.Pretzel(3, 6), "orientable manifold: Euler characteristic -4, components 1, boundaries 0, genus 3"},
		{shapes.KleinBottle(4, 4), "non-orientable manifold: Euler characteristic 0, components 1, boundaries 0, genus 2"},
		{shapes.MoebiusStrip(5, 2), "non-orientable manifold: Euler characteristic 0, components 1, boundaries 1, genus 1"},
		{shapes.Terrain(9, 1), "orientable manifold: Euler characteristic 1, components 1, boundaries 1, genus 0"},
		{shapes.Volume(3, 1), "orientable manifold: Euler characteristic 1, components 1, boundaries 1"},
		{cells([]int{0, 1, 2}, []int{3, 4, 5}), "orientable manifold: Euler characteristic 2, components 2, boundaries 2, genus 0"},
	} {
		if got := survey(test.mesh).String(); got != test.want {
			t.Errorf("%v:\n got %s\nwant %s", test.mesh, got, test.want)
		}
	}
}

func TestDefectsAreNamed(t *testing.T) {
	for want, m := range map[string]*topo.Mesh{
		"[vertex [2] joins 2 separate fans of cells]":                  cells([]int{0, 1, 2}, []int{2, 3, 4}),
		"[edge [1 2] lies in 3 cells]":                                 cells([]int{0, 1, 2}, []int{1, 2, 3}, []int{1, 2, 4}),
		"[edge [2 3] joins 2 separate fans of cells]":                  cells([]int{0, 1, 2, 3}, []int{2, 3, 4, 5}),
		"[triangle [1 2 3] lies in 3 cells]":                           cells([]int{0, 1, 2, 3}, []int{1, 2, 3, 4}, []int{1, 2, 3, 5}),
		"[vertex [19] has a link that is neither a sphere nor a disk]": cone(shapes.Torus(4, 4)),
	} {
		if got := fmt.Sprint(survey(m).Defects); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAgreesWithRelationsOnEveryStructure(t *testing.T) {
	for seed := range uint64(15) {
		for dim := 2; dim <= 3; dim++ {
			structures := topotest.Structures(t, topotest.RandomMesh(seed, dim))
			c := structures[0]
			first := topotest.Must(invariants.Compute(t.Context(), c))
			euler, boundary := 0, 0
			for d := range dim + 1 {
				euler += int(c.Count(d)) * (1 - d%2*2)
				if first.Counts[d] != int(c.Count(d)) {
					t.Errorf("seed %d: counts %v, want %d in dimension %d", seed, first.Counts, c.Count(d), d)
				}
			}
			for facet := range c.Count(dim - 1) {
				if c.OnBoundary(topo.Simplex{Dim: dim - 1, ID: facet}) {
					boundary++
				}
			}
			if first.Euler != euler || len(first.Boundary) != boundary {
				t.Errorf("seed %d: %v with %d boundary facets, want Euler %d and %d", seed, first, len(first.Boundary), euler, boundary)
			}
			// On a surface, IA's limits are exactly those of a manifold.
			hasIA := slices.ContainsFunc(structures, func(c topo.Complex) bool { return c.Name() == "ia" })
			if first.Manifold && !hasIA || dim == 2 && hasIA && !first.Manifold {
				t.Errorf("seed %d: %v, but IA holds it: %v", seed, first, hasIA)
			}
			for _, other := range structures[1:] {
				if got := topotest.Must(invariants.Compute(t.Context(), other)); !reflect.DeepEqual(got, first) {
					t.Errorf("seed %d on %v: %+v, want %+v", seed, other, got, first)
				}
			}
		}
	}
}

func ExampleCompute() {
	ctx := context.Background()
	c, _ := auto.New(ctx, shapes.Pretzel(2, 6), auto.Options{})
	fmt.Println(invariants.Compute(ctx, c))
	// Output: orientable manifold: Euler characteristic -2, components 1, boundaries 0, genus 2 <nil>
}

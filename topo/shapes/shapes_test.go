package shapes_test

import (
	"fmt"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
)

func TestClosedSurfacesFaceOutwards(t *testing.T) {
	for name, m := range map[string]*topo.Mesh{"sphere": shapes.Sphere(9, 5), "torus": shapes.Torus(9, 5), "pretzel": shapes.Pretzel(2, 6)} {
		directed, volume := map[[2]topo.InputID]bool{}, 0.0
		for cell := range m.NumCells() {
			c := m.Cell(cell)
			a, b, d := m.Point(c[0]), m.Point(c[1]), m.Point(c[2])
			for k := range 3 {
				directed[[2]topo.InputID{c[k], c[(k+1)%3]}] = true
				volume += a[k] * (b[(k+1)%3]*d[(k+2)%3] - b[(k+2)%3]*d[(k+1)%3])
			}
		}
		if len(directed) != 3*int(m.NumCells()) || volume <= 0 {
			t.Errorf("%s: %d directed edges on %d triangles, signed volume %v", name, len(directed), m.NumCells(), volume/6)
		}
	}
}

func TestASizeTooSmallIsNamed(t *testing.T) {
	defer func() {
		if got, want := fmt.Sprint(recover()), "shapes.Torus: size 2 is too small: want 3 or more"; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}()
	shapes.Torus(8, 2)
}

func Example() {
	fmt.Println(shapes.Torus(64, 32))
	fmt.Println(shapes.WithNoise(shapes.Volume(10, 1), 1))
	// Output:
	// mesh of 2048 points and 4096 triangles; fields "x", "y", "z"
	// mesh of 1000 points and 4374 tetrahedra (grid 10 x 10 x 10); fields "f", "noise", "x", "y", "z"
}

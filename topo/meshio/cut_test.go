package meshio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/algorithms/invariants"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/topotest"
)

// mixedBlock returns 3 x 3 x 3 unit cubes with shuffled point ids, as a legacy file.
// Each cube is a hexahedron, a voxel, a polyhedron or six pyramids; or its whole
// column is wedges.
func mixedBlock(random *rand.Rand) string {
	id := random.Perm(64 + 27)
	points := make([]string, len(id))
	for i := range 64 {
		points[id[i]] = fmt.Sprintln(i%4, i/4%4, i/16)
	}
	var cells, types []string
	size := 0
	add := func(cellType int, list ...int) {
		cells, types = append(cells, fmt.Sprint(len(list), " ", strings.Trim(fmt.Sprint(list), "[]"))), append(types, fmt.Sprint(cellType))
		size += len(list) + 1
	}
	wedgeColumn := random.IntN(9)
	for cube := range 27 {
		var c [8]int
		for k, step := range []int{0, 1, 5, 4, 16, 17, 21, 20} {
			c[k] = id[cube%3+cube/3%3*4+cube/9*16+step]
		}
		centre := id[64+cube]
		points[centre] = fmt.Sprintln(float64(cube%3)+0.5, float64(cube/3%3)+0.5, float64(cube/9)+0.5)
		faces := [][4]int{{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}
		switch kind := random.IntN(4); {
		case cube%9 == wedgeColumn:
			add(13, c[0], c[1], c[2], c[4], c[5], c[6])
			add(13, c[0], c[2], c[3], c[4], c[6], c[7])
		case kind == 0:
			add(12, c[:]...)
		case kind == 1:
			add(11, c[0], c[1], c[3], c[2], c[4], c[5], c[7], c[6])
		case kind == 2:
			stream := []int{6}
			for _, f := range faces {
				stream = append(stream, 4, c[f[0]], c[f[1]], c[f[2]], c[f[3]])
			}
			add(42, stream...)
		default:
			for _, f := range faces {
				add(14, c[f[3]], c[f[2]], c[f[1]], c[f[0]], centre)
			}
		}
	}
	return fmt.Sprintf("# vtk DataFile Version 4.2\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 91 double\n%sCELLS %d %d\n%s\nCELL_TYPES %[2]d\n%[5]s\n",
		strings.Join(points, ""), len(cells), size, strings.Join(cells, "\n"), strings.Join(types, "\n"))
}

func volume(m *topo.Mesh, t topo.ID) (v float64) {
	var e [3]topo.Point
	c := m.Cell(t)
	for i := range 9 {
		e[i/3][i%3] = m.Point(c[i/3+1])[i%3] - m.Point(c[0])[i%3]
	}
	for k := range 3 {
		v += e[0][k] * (e[1][(k+1)%3]*e[2][(k+2)%3] - e[1][(k+2)%3]*e[2][(k+1)%3]) / 6
	}
	return v
}

func TestNeighboursAgreeOnTheirSharedFaces(t *testing.T) {
	for seed := range uint64(30) {
		m := topotest.Must(meshio.Read(save(t.TempDir(), "block.vtk", []byte(mixedBlock(rand.New(rand.NewPCG(seed, 0)))))))
		r := topotest.Must(invariants.Compute(t.Context(), topotest.Must(auto.New(t.Context(), m, auto.Options{}))))
		total, least := 0.0, 1.0
		for cell := range m.NumCells() {
			total, least = total+volume(m, cell), min(least, volume(m, cell))
		}
		if !r.Manifold || r.Euler != 1 || len(r.Boundary) != 6*9*2 || math.Abs(total-27) > 1e-9 || least <= 0 {
			t.Fatalf("seed %d: %v, %d boundary triangles, volume %v, least %v", seed, r, len(r.Boundary), total, least)
		}
	}
}

func TestCellDataSkipsDroppedCells(t *testing.T) {
	text := append(sample("solid.vtk"), "CELL_DATA 3\nSCALARS c int\nLOOKUP_TABLE default\n99 10 20\n"...)
	m := topotest.Must(topotest.Must(meshio.Read(save(t.TempDir(), "a.vtk", text))).AverageToPoints("c"))
	if got := fmt.Sprint(describe(m).Fields["c"]); got != "[10 15 15 15 20]" {
		t.Errorf("got %s", got)
	}
}

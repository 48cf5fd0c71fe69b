package meshio_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func TestWhatWeWriteReadsBackEqual(t *testing.T) {
	for seed := range uint64(7) {
		for _, name := range strings.Fields("a.vtu a.vtk a.VTU.gz a.vtp a.ply a.off a.obj") {
			m := topotest.RandomMesh(seed, 2)
			if strings.Contains(name, "vtk") || strings.Contains(name, "VTU") {
				m = topotest.RandomMesh(seed, 3)
			}
			if name != "a.off" && name != "a.obj" {
				m = topotest.Must(m.WithField(topotest.RandomField(seed, m)))
			}
			if strings.Contains(name, "vt") {
				m = topotest.Must(m.WithArray(topo.Array{Name: "</x> \"100%\"\n&é", Components: 3, Values: m.Coords()}))
			}
			path := filepath.Join(t.TempDir(), name)
			topotest.Must(0, meshio.Write(path, m))
			expectSame(t, name, describe(topotest.Must(meshio.Read(path))), describe(m))
		}
	}
}

func TestAGeometryKeepsItsCellData(t *testing.T) {
	g := &topo.Geometry{
		Points: make([]topo.Point, 4), Markers: []topo.ID{3}, Lines: [][]topo.ID{{0, 1}, {1, 2, 3}}, Polygons: [][]topo.ID{{0, 1, 2, 3}},
		CellArrays: []topo.Array{{Name: "c", Values: topo.Uint64s{1, 2, 3, math.MaxUint64}}},
	}
	for _, name := range []string{"g.vtu", "g.vtp", "g.vtk"} {
		path := filepath.Join(t.TempDir(), name)
		topotest.Must(0, meshio.Write(path, g))
		if got := fmt.Sprint(topotest.Must(meshio.Read(path)).Geometry().CellArrays); got != "[{c 1 [18446744073709551615 18446744073709551615]}]" {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := save(dir, "old.vtp", []byte("precious"))
	for want, err := range map[string]error{
		"cannot hold tetrahedra":      meshio.Write(path, shapes.Cube(2)),
		"line 0 has the points [0 5]": meshio.Write(path, &topo.Geometry{Points: make([]topo.Point, 2), Lines: [][]topo.ID{{0, 5}}}),
		`column "b" has 1 rows`:       meshio.WriteCSV(path, &topo.Table{Columns: []topo.Column{{Name: "a"}, {Name: "b", Text: []string{""}}}}),
		"disk full":                   meshio.WriteFile(path, func(w io.Writer) error { fmt.Fprint(w, "half"); return errors.New("disk full") }),
		"the extension must be":       meshio.Write(path+".stl", shapes.Square(2)),
		"the mesh or result is nil":   meshio.Write(path, (*topo.Mesh)(nil)),
		"the result is nil":           meshio.WriteCSV(path, nil),
		"a.off: ":                     meshio.Write(filepath.Join(dir, "absent", "a.off"), shapes.Square(2)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if string(topotest.Must(os.ReadFile(path))) != "precious" || len(topotest.Must(os.ReadDir(dir))) != 1 {
		t.Error("the folder has changed")
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	path := filepath.Join(t.TempDir(), "t.csv")
	topotest.Must(0, meshio.WriteCSV(path, &topo.Table{Columns: []topo.Column{
		{Name: "=name", Text: []string{"@x", " -1+1", `a,"b"`}}, {Name: "n", Numbers: topo.Float32s{-1, 0.1, 3}},
	}}))
	if got, want := string(topotest.Must(os.ReadFile(path))), "'=name,n\n'@x,-1\n' -1+1,0.1\n\"a,\"\"b\"\"\",3\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

package meshio_test

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/topotest"
)

func writeTextVTK(path string, m *topo.Mesh) error {
	return meshio.WriteFile(path, func(file io.Writer) error {
		w, n := bufio.NewWriter(file), m.NumCells()
		fmt.Fprintf(w, "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS %d float\n", m.NumPoints())
		for p := range slices.Chunk(m.Coords().(topo.Float32s), 3) {
			fmt.Fprintln(w, p[0], p[1], p[2])
		}
		fmt.Fprintln(w, "CELLS", n, 5*n)
		for c := range slices.Chunk(m.Cells(), 4) {
			fmt.Fprintln(w, 4, c[0], c[1], c[2], c[3])
		}
		fmt.Fprintf(w, "CELL_TYPES %d\n%s", n, slices.Repeat([]byte("10\n"), int(n)))
		return w.Flush()
	})
}

// BenchmarkRead also reports all that a read allocates, over what the mesh keeps.
// That bounds the peak from above, whenever the collector runs.
func BenchmarkRead(b *testing.B) {
	volume, terrain, dir := topotest.BenchMesh(b, "volume"), topotest.BenchMesh(b, "terrain"), b.TempDir()
	for _, test := range []struct {
		name, source string
		write        func(string, *topo.Mesh) error
	}{
		{"binary.vtk", volume, nil}, {"text.vtk", volume, writeTextVTK}, {"base64.vtu", volume, write},
		{"text.off", terrain, write}, {"text.obj", terrain, write}, {"binary.ply", terrain, write},
	} {
		b.Run(test.name, func(b *testing.B) {
			path := test.source
			if test.write != nil {
				path = filepath.Join(dir, test.name)
				topotest.Must(0, test.write(path, topotest.Must(meshio.Read(test.source))))
			}
			var before, after runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&before)
			m := topotest.Must(meshio.Read(path))
			runtime.GC()
			runtime.ReadMemStats(&after)
			runtime.KeepAlive(m)

			b.SetBytes(topotest.Must(os.Stat(path)).Size())
			for b.Loop() {
				topotest.Must(meshio.Read(path))
			}
			b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(after.HeapAlloc-before.HeapAlloc), "allocated/kept")
		})
	}
}

func write(path string, m *topo.Mesh) error { return meshio.Write(path, m) }

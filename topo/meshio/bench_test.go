package meshio

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"runtime/metrics"
	"slices"
	"testing"
	"time"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func BenchmarkReadLarge(b *testing.B) {
	for _, name := range []string{"volume", "scatter", "sponge", "terrain"} {
		b.Run(name, func(b *testing.B) { measureRead(b, topotest.BenchMesh(b, name)) })
	}
}

func BenchmarkRead(b *testing.B) {
	volume, terrain := shapes.Volume(56, 1), shapes.Terrain(600, 1)
	for _, c := range []struct {
		name  string
		mesh  *topo.Mesh
		write func(io.Writer, *topo.Mesh) // nil for Write
	}{
		{"binary.vtk", volume, nil}, {"packed.vtk.gz", volume, nil}, {"base64.vtu", volume, nil}, {"binary.ply", terrain, nil}, {"binary.stl", terrain, WriteSTL},
		{"text.vtk", volume, writeTextVTK}, {"text.vtu", volume, writeTextVTU}, {"text.msh", volume, writeGmsh},
		{"text.ts", volume, writeTS}, {"text.off", terrain, nil}, {"text.obj", terrain, nil},
	} {
		b.Run(c.name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), c.name)
			save := func() error { return Write(path, c.mesh) }
			if c.write != nil {
				save = func() error { return writeWith(path, c.mesh, c.write) }
			}
			if err := save(); err != nil {
				b.Fatal(err)
			}
			measureRead(b, path)
		})
	}
}

func BenchmarkWrite(b *testing.B) {
	m := shapes.Terrain(600, 1)
	for _, name := range []string{"vtk", "vtu", "ply", "off"} {
		b.Run(name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "mesh."+name)
			for b.Loop() {
				if err := Write(path, m); err != nil {
					b.Fatal(err)
				}
			}
			b.SetBytes(topotest.Must(os.Stat(path)).Size())
		})
	}
}

// measureRead reports the file's bytes per second, and the most heap in use during
// one reading, garbage included, as a multiple of what the mesh keeps.
func measureRead(b *testing.B, path string) {
	b.SetBytes(topotest.Must(os.Stat(path)).Size())
	runtime.GC()
	before := heapInUse()
	var m *topo.Mesh
	peak := peakHeap(func() { m = topotest.Must(Read(path)) })
	runtime.GC()
	kept := heapInUse() - before
	runtime.KeepAlive(m)
	for b.Loop() {
		topotest.Must(Read(path))
	}
	b.ReportMetric(float64(peak-before)/float64(kept), "peak/mesh")
}

func heapInUse() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func peakHeap(run func()) (peak uint64) {
	done, ticker := make(chan struct{}), time.NewTicker(200*time.Microsecond)
	defer ticker.Stop()
	go func() { defer close(done); run() }()
	for {
		select {
		case <-done:
			return max(peak, heapInUse())
		case <-ticker.C:
			peak = max(peak, heapInUse())
		}
	}
}

func writeWith(path string, m *topo.Mesh, write func(io.Writer, *topo.Mesh)) error {
	return WriteFile(path, func(w io.Writer) error {
		buffered := bufio.NewWriter(w)
		write(buffered, m)
		return buffered.Flush()
	})
}

// printPoints has x, y and z as arguments 1 to 3, a value as 4 and a number from 1 as 5.
func printPoints(w io.Writer, m *topo.Mesh, format string) {
	values := m.PointArrays()[0].Values
	for i := range m.NumPoints() {
		p := m.Point(i)
		fmt.Fprintf(w, format, float32(p[0]), float32(p[1]), float32(p[2]), float32(values.At(int(i))), i+1)
	}
}

// printTetrahedra has the points as arguments 1 to 4, a number from 1 as 5 and an offset as 6.
func printTetrahedra(w io.Writer, m *topo.Mesh, format string, first topo.InputID) {
	for t := range m.NumCells() {
		c := m.Cell(t)
		fmt.Fprintf(w, format, c[0]+first, c[1]+first, c[2]+first, c[3]+first, t+1, 4*(t+1))
	}
}

const xyz, corners = "%[1]v %[2]v %[3]v\n", "%[1]d %[2]d %[3]d %[4]d\n"

func printRepeated(w io.Writer, text string, n topo.ID) {
	for range n {
		fmt.Fprint(w, text)
	}
}

func writeTextVTK(w io.Writer, m *topo.Mesh) {
	fmt.Fprintf(w, "# vtk DataFile Version 3.0\ntitle\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS %d float\n", m.NumPoints())
	printPoints(w, m, xyz)
	fmt.Fprintln(w, "CELLS", m.NumCells(), 5*m.NumCells())
	printTetrahedra(w, m, "4 "+corners, 0)
	fmt.Fprintln(w, "CELL_TYPES", m.NumCells())
	printRepeated(w, "10\n", m.NumCells())
	fmt.Fprintf(w, "POINT_DATA %d\nSCALARS f float\nLOOKUP_TABLE default\n", m.NumPoints())
	printPoints(w, m, "%[4]v\n")
}

func writeTextVTU(w io.Writer, m *topo.Mesh) {
	const array = `<DataArray format="ascii" type=%q Name=%q NumberOfComponents="%d">`
	fmt.Fprintf(w, `<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="%d" NumberOfCells="%d">`, m.NumPoints(), m.NumCells())
	fmt.Fprintf(w, "<Points>"+array, "Float32", "Points", 3)
	printPoints(w, m, xyz)
	fmt.Fprintf(w, "</DataArray></Points><Cells>"+array, "Int32", "connectivity", 1)
	printTetrahedra(w, m, corners, 0)
	fmt.Fprintf(w, "</DataArray>"+array, "Int32", "offsets", 1)
	printTetrahedra(w, m, "%[6]d\n", 0)
	fmt.Fprintf(w, "</DataArray>"+array, "UInt8", "types", 1)
	printRepeated(w, "10\n", m.NumCells())
	fmt.Fprint(w, "</DataArray></Cells></Piece></UnstructuredGrid></VTKFile>")
}

func writeGmsh(w io.Writer, m *topo.Mesh) {
	fmt.Fprintf(w, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", m.NumPoints())
	printPoints(w, m, "%[5]d "+xyz)
	fmt.Fprintf(w, "$EndNodes\n$Elements\n%d\n", m.NumCells())
	printTetrahedra(w, m, "%[5]d 4 2 0 1 "+corners, 1)
	fmt.Fprintln(w, "$EndElements")
}

func writeTS(w io.Writer, m *topo.Mesh) {
	fmt.Fprintln(w, m.NumPoints(), m.NumCells())
	printPoints(w, m, "%[1]v %[2]v %[3]v %[4]v\n")
	printTetrahedra(w, m, corners, 0)
}

// WriteSTL writes the binary form.
func WriteSTL(w io.Writer, m *topo.Mesh) {
	_, _ = w.Write(binary.LittleEndian.AppendUint32(make([]byte, 80), uint32(m.NumCells())))
	for cell := range slices.Chunk(m.Cells(), 3) {
		numbers := make([]float32, 3, 12)
		for _, p := range cell {
			for _, x := range m.Point(p) {
				numbers = append(numbers, float32(x))
			}
		}
		_ = binary.Write(w, binary.LittleEndian, numbers)
		_, _ = w.Write([]byte{0, 0})
	}
}

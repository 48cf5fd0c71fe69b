// Package solid turns a mesh into the surfaces and curves that a picture shows:
// its boundary, level sets, slices and edges. It works on the bare list of cells,
// since building a structure would take longer than the picture may.
package solid

import (
	"math"

	"github.com/topokernel/topokernel/topo"
)

// maxSamples is the largest grid that is drawn in full.
const maxSamples = 1 << 21

// A Domain is a mesh as it is drawn.
type Domain struct {
	Dim    int
	Points []topo.Point
	Cells  []topo.InputID
	// Low and High are the corners of the box round the points in use.
	Low, High topo.Point
	// Stride is above 1 for a large grid, of which only every Stride-th sample
	// along each axis is kept.
	Stride int
	// ids holds the input id of each point if Stride is above 1.
	ids []topo.InputID
}

// NewDomain prepares a mesh for drawing.
func NewDomain(m *topo.Mesh) *Domain {
	d := &Domain{Dim: m.Dim(), Stride: 1}
	count := int(m.NumPoints())
	if g := m.Grid(); g != nil && count > maxSamples && d.thin(g) {
		count = len(d.ids)
	} else {
		d.Cells = m.Cells()
	}
	d.Points = make([]topo.Point, count)
	d.Low, d.High = topo.Point{math.Inf(1), math.Inf(1), math.Inf(1)}, topo.Point{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	for i := range d.Points {
		id := d.inputID(topo.InputID(i))
		d.Points[i] = m.Point(id)
		if !m.Used(id) {
			continue
		}
		for k, x := range d.Points[i] {
			if x < d.Low[k] {
				d.Low[k] = x
			}
			if x > d.High[k] {
				d.High[k] = x
			}
		}
	}
	return d
}

func (d *Domain) inputID(i topo.InputID) topo.InputID {
	if d.ids == nil {
		return i
	}
	return d.ids[i]
}

// thin takes the cells of a coarser grid, unless that has none.
func (d *Domain) thin(g *topo.Grid) bool {
	stride, coarse := 1, topo.Grid{Dims: g.Dims}
	for coarse.Dims[0]*coarse.Dims[1]*coarse.Dims[2] > maxSamples {
		stride++
		for axis, n := range g.Dims {
			coarse.Dims[axis] = (n+stride-2)/stride + 1
		}
	}
	var ids []topo.InputID
	along := func(axis, i int) int { return min(i*stride, g.Dims[axis]-1) }
	for k := range coarse.Dims[2] {
		for j := range coarse.Dims[1] {
			for i := range coarse.Dims[0] {
				id := along(0, i) + g.Dims[0]*(along(1, j)+g.Dims[1]*along(2, k))
				ids = append(ids, topo.InputID(id))
				if g.Missing != nil {
					coarse.Missing = append(coarse.Missing, g.Missing[id])
				}
			}
		}
	}
	m, err := topo.Assemble(topo.MeshData{Grid: &coarse})
	if err != nil {
		return false
	}
	d.Stride, d.ids, d.Cells = stride, ids, m.Cells()
	return true
}

// NumCells counts the triangles or tetrahedra.
func (d *Domain) NumCells() int { return len(d.Cells) / (d.Dim + 1) }

// Center returns the middle of the domain's box.
func (d *Domain) Center() topo.Point { return Between(d.Low, d.High, 0.5) }

// Thinnest returns the axis along which the domain is thinnest, and whether it
// has no extent along it.
func (d *Domain) Thinnest() (axis int, flat bool) {
	size := Sub(d.High, d.Low)
	axis = 1
	for _, k := range []int{0, 2} {
		if size[k] < 0.9*size[axis] {
			axis = k
		}
	}
	return axis, size[axis] <= 1e-6*Length(size)
}

// IsTerrain reports whether the domain is a surface that covers no spot of the
// xy plane twice, judging by a lattice of spots.
func (d *Domain) IsTerrain() bool {
	const side = 48
	size := Sub(d.High, d.Low)
	if d.Dim != 2 || !(size[0] > 0 && size[1] > 0) {
		return false
	}
	var covers [side][side]int32
	covered, twice := 0, 0
	sx, sy := side/size[0], side/size[1]
	for t := 0; t < len(d.Cells); t += 3 {
		var x, y [3]float64
		for k := range 3 {
			// The odd offsets keep the spots off the edges of regular meshes.
			p := &d.Points[d.Cells[t+k]]
			x[k], y[k] = (p[0]-d.Low[0])*sx+0.4871, (p[1]-d.Low[1])*sy+0.5317
		}
		for i := max(0, min(int(x[0]), int(x[1]), int(x[2]))); i < min(side, max(int(x[0]), int(x[1]), int(x[2]))); i++ {
			for j := max(0, min(int(y[0]), int(y[1]), int(y[2]))); j < min(side, max(int(y[0]), int(y[1]), int(y[2]))); j++ {
				if !inTriangle(x, y, float64(i+1), float64(j+1)) {
					continue
				}
				switch covers[i][j]++; covers[i][j] {
				case 1:
					covered++
				case 2:
					twice++
				}
			}
		}
	}
	return covered > side && twice == 0
}

func inTriangle(x, y [3]float64, px, py float64) bool {
	side := func(a, b int) float64 { return (x[b]-x[a])*(py-y[a]) - (y[b]-y[a])*(px-x[a]) }
	a, b, c := side(0, 1), side(1, 2), side(2, 0)
	return a > 0 && b > 0 && c > 0 || a < 0 && b < 0 && c < 0
}

// Sub returns a - b.
func Sub(a, b topo.Point) topo.Point { return topo.Point{a[0] - b[0], a[1] - b[1], a[2] - b[2]} }

// Dot returns the scalar product.
func Dot(a, b topo.Point) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// Cross returns the vector product.
func Cross(a, b topo.Point) topo.Point {
	return topo.Point{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// Length returns the Euclidean norm.
func Length(a topo.Point) float64 { return math.Sqrt(Dot(a, a)) }

// Between returns the point a share t of the way from a to b.
func Between(a, b topo.Point, t float64) topo.Point {
	return topo.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1]), a[2] + t*(b[2]-a[2])}
}

// Centroid returns the mean of some points.
func Centroid(points []topo.Point) topo.Point {
	var mean topo.Point
	for i, p := range points {
		mean = Between(mean, p, 1/float64(i+1))
	}
	return mean
}

// Package scene draws things in space with one orthographic camera: surfaces as a
// raster, and over it lines, markers and labels as vectors, without the parts
// that the surfaces hide.
package scene

import (
	"image/color"
	"math"

	"github.com/topokernel/topokernel/script/show/internal/page"
	"github.com/topokernel/topokernel/script/show/internal/solid"
	"github.com/topokernel/topokernel/topo"
)

// A Scene is what to draw, and from where.
type Scene struct {
	page.Caption
	View     View
	Surfaces []Surface
	Patches  []Patches
	Lines    []Lines
	Markers  []Markers
	Labels   []Label
	Bars     []*Ramp
}

// A Surface is shaded triangles.
type Surface struct {
	*solid.Surface
	// Color paints a surface without Values.
	Color color.NRGBA
	// Values are at the points. They are positions on Ramp or, without one,
	// numbers of regions: negative for none.
	Values []float32
	Ramp   *Ramp
	// CellRegions, if not nil, gives each triangle a region.
	CellRegions []int32
	// Pale is the share of white in the colours of regions, and softens the shading.
	Pale float64
	// Smooth shades the surface as if it had no creases.
	Smooth bool
	// Contours draws the Ramp's contour lines, or the borders of regions.
	Contours bool
	// Heights, if not nil, shade a surface seen from above as if they were its relief.
	Heights []float32
	// Edges draws the sides of the triangles into the raster.
	Edges bool
	// Clear is 0 for an opaque surface and nears 1 for glass.
	Clear float32
	// Backdrop shows the far side of the surface, behind all else.
	Backdrop bool
	// Notch, if not nil, leaves out the octant at this point that faces the viewer.
	Notch *topo.Point
}

// Patches are polygons drawn over the surfaces.
type Patches struct {
	Polygons [][]topo.Point
	Style    page.Style
}

// Lines are paths in one style.
type Lines struct {
	Paths [][]topo.Point
	Style page.Style
	// Halo sets the lines off with a white rim.
	Halo bool
	// Arrows puts a head on the end of each path.
	Arrows bool
	// OnTop lines are hidden by nothing.
	OnTop bool
}

// Markers are points with one glyph.
type Markers struct {
	Points []topo.Point
	Glyph  page.Glyph
	Color  color.NRGBA
	OnTop  bool
}

// Style returns how the markers are painted.
func (m Markers) Style() page.Style { return page.Style{Fill: m.Color, Stroke: page.Ink, Width: 0.9} }

// A Label is text at a point. Earlier labels get the better places.
type Label struct {
	At    topo.Point
	Text  string
	Color color.NRGBA
	// Beside keeps the label off its point, which has a marker.
	Beside bool
	OnTop  bool
}

// Draw lays the scene out. A height of 0 follows from the shape of the content.
// The raster has scale pixels for each unit.
func (s *Scene) Draw(width, height, scale float64) *page.Page {
	barsWidth := 0.0
	for _, bar := range s.Bars {
		barsWidth += bar.width()
	}
	cam := newCamera(s.View)
	box := s.extent(cam)
	port := page.Rect{X: page.Margin, Y: 4, W: math.Floor(max(40, width-2*page.Margin-barsWidth))}
	if port.H = math.Floor(max(40, height-s.Height(width)-2*port.Y)); height == 0 {
		port.H = math.Floor(min(max(port.W*box.aspect(), 160), port.W, 480))
	}
	cam.fit(box, port.W, port.H, s.View)

	drawing, caption := s.drawPort(cam, scale)
	if height > 0 && caption.Height(width) > s.Height(width) {
		// The notes of the first drawing need room too.
		port.H = math.Floor(max(40, height-caption.Height(width)-2*port.Y))
		cam.fit(box, port.W, port.H, s.View)
		drawing, caption = s.drawPort(cam, scale)
	}
	body := &page.Page{Width: width, Height: max(port.H+2*port.Y, height-caption.Height(width))}
	body.Inset(page.Point{X: port.X, Y: port.Y}, drawing)
	x := port.X + port.W
	for _, bar := range s.Bars {
		length := min(0.8*port.H, 260)
		bar.draw(body, page.Point{X: x, Y: port.Y + (port.H-length)/2}, length)
		x += bar.width()
	}
	return caption.Around(body)
}

// drawPort draws what the camera sees, and returns the caption with notes on what
// had to be left out.
func (s *Scene) drawPort(cam camera, scale float64) (*page.Page, page.Caption) {
	o := overlay{Page: &page.Page{Width: cam.port.W, Height: cam.port.H}, camera: cam, caption: s.Caption}
	o.film = newFilm(cam, scale)
	for _, pass := range []func(Surface) bool{
		func(f Surface) bool { return f.Backdrop },
		func(f Surface) bool { return !f.Backdrop && f.Clear == 0 },
		func(f Surface) bool { return !f.Backdrop && f.Clear > 0 },
	} {
		for _, f := range s.Surfaces {
			if pass(f) {
				o.film.expose(&f)
			}
		}
	}
	if len(s.Surfaces) > 0 && !o.film.exposed {
		o.caption.Note("No surface shows: it is seen edge-on, or lies out of view.")
	}
	img := o.film.develop()
	o.Image(cam.port, img)
	o.patches(s.Patches)
	if lines, dense := o.lines(s.Lines); dense {
		lines.PaintOn(img, scale)
	} else {
		o.Inset(page.Point{}, lines)
	}
	o.markers(s.Markers)
	o.labels(s.Labels)
	return o.Page, o.caption
}

// extent returns the box round all that is drawn, as the camera sees it.
func (s *Scene) extent(cam camera) extent {
	box := newExtent()
	add := func(paths ...[]topo.Point) {
		for _, path := range paths {
			for _, p := range path {
				box.add(cam.turn(p))
			}
		}
	}
	if add(s.View.Focus); len(s.View.Focus) > 0 {
		return box
	}
	for _, f := range s.Surfaces {
		used := make([]bool, len(f.Points))
		for _, i := range f.Triangles {
			used[i] = true
		}
		for i, p := range f.Points {
			if used[i] {
				box.add(cam.turn(p))
			}
		}
	}
	for _, p := range s.Patches {
		add(p.Polygons...)
	}
	for _, l := range s.Lines {
		add(l.Paths...)
	}
	for _, m := range s.Markers {
		add(m.Points)
	}
	return box
}

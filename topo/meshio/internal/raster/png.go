package raster

import (
	"image"
	"image/color"
	"image/png"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// ReadPNG reads an image whose pixels are all grey, top row first, with the values
// that the file stores. Fully transparent pixels are no-data samples.
func ReadPNG(s *scan.Scanner) topo.MeshData {
	head := s.Peek(26)
	if len(head) < 26 || string(head[12:16]) != "IHDR" {
		s.Fail("expected the header of a PNG image")
	}
	width, height := int(scan.BigEndian.Int(head[16:], scan.Uint32)), int(scan.BigEndian.Int(head[20:], scan.Uint32))
	depth, isPalette := int(head[24]), head[25] == 3
	if left, _ := s.Left(); int64(s.Product("an image", width, height)) > min(left, 1<<40)*scan.MaxInflation*8/int64(max(depth, 1)) {
		s.Fail("%d x %d pixels are declared, but the file is too short to hold them", width, height)
	}
	picture, err := png.Decode(s)
	s.Check(err, "the PNG image")
	if isPalette {
		depth = 8
	}
	g := topo.Grid{Dims: [3]int{width, height, 1}}
	values := make(topo.Float32s, width*height)
	for i := range values {
		c := pixel(picture, i%width, i/width)
		if c.A == 0 {
			if g.Missing == nil {
				g.Missing = make([]bool, len(values))
			}
			g.Missing[i] = true
		} else if c.R != c.G || c.G != c.B {
			s.Fail("the pixel at x=%d, y=%d is coloured: convert the image to grey first", i%width, i/width)
		}
		values[i] = float32(c.R >> (16 - depth))
	}
	return gridOf(g, values)
}

// pixel returns a colour that is not multiplied by its opacity.
func pixel(picture image.Image, x, y int) color.NRGBA64 {
	if c, ok := picture.At(x, y).(color.NRGBA); ok {
		return color.NRGBA64{R: uint16(c.R) * 0x101, G: uint16(c.G) * 0x101, B: uint16(c.B) * 0x101, A: uint16(c.A) * 0x101}
	}
	return color.NRGBA64Model.Convert(picture.At(x, y)).(color.NRGBA64)
}

// Level sets of implicit shapes behind an interface, drawn as text.
package main

import (
	"bytes"
	"fmt"
	"math"
)

type Field interface{ At(x, y float64) float64 }

type Circle struct{ X, Y, R float64 }

func (c Circle) At(x, y float64) float64 { return math.Hypot(x-c.X, y-c.Y) - c.R }

type Union []Field

func (u Union) At(x, y float64) float64 {
	d := math.MaxFloat64
	for _, f := range u {
		d = math.Min(d, f.At(x, y))
	}
	return d
}

type FieldFunc func(x, y float64) float64

func (f FieldFunc) At(x, y float64) float64 { return f(x, y) }

type Counted struct {
	Field
	Calls int
}

func (c *Counted) At(x, y float64) float64 { c.Calls++; return c.Field.At(x, y) }

func describe(f Field) string {
	switch f := f.(type) {
	case *Counted:
		return "counted " + describe(f.Field)
	case Union:
		return fmt.Sprint("union of ", len(f), " from ", describe(f[0]))
	case Circle:
		return fmt.Sprintf("%+v", f)
	}
	return "function"
}

func main() {
	glyphs := []rune(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█")
	ring := FieldFunc(func(x, y float64) float64 { return math.Abs(Circle{14, 4, 3}.At(x, y)) - 0.8 })
	shape := &Counted{Field: Union{Circle{4, 4, 2.6}, ring}}
	var picture bytes.Buffer
	for y := 0.0; y < 9; y++ {
		for x := 0.0; x < 19; x++ {
			var code byte
			for corner := range 4 {
				if shape.At(x+float64(corner&1), y+float64(corner>>1)) < 0 {
					code |= 1 << corner
				}
			}
			picture.WriteRune(glyphs[code])
		}
		picture.WriteString("|\n")
	}
	fmt.Print(&picture)
	fmt.Println(describe(shape), shape.Calls, describe(ring))
}

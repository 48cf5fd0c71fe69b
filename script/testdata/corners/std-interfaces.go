package main

import (
	"bytes"
	"context"
	"encoding/gob"
	"encoding/xml"
	"flag"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"log/slog"
	"math/rand/v2"
	"os"
	"strconv"
)

type Pic struct{}

func (Pic) ColorModel() color.Model { return color.GrayModel }
func (Pic) Bounds() image.Rectangle { return image.Rect(0, 0, 2, 2) }
func (Pic) At(x, y int) color.Color { return Grey(x*100 + y) }

type Grey uint8

func (g Grey) RGBA() (r, _, b, a uint32) { v := uint32(g) * 257; return v, v, v, 0xffff }

type Levels []float64

func (l *Levels) String() string { return fmt.Sprint(*l) }
func (l *Levels) Set(s string) error {
	x, err := strconv.ParseFloat(s, 64)
	*l = append(*l, x)
	return err
}

type Secret string

func (Secret) LogValue() slog.Value { return slog.StringValue("***") }

type Lcg uint64

func (l *Lcg) Uint64() uint64 { *l = *l*6364136223846793005 + 1; return uint64(*l) }

type Upper string

func (u *Upper) Scan(s fmt.ScanState, _ rune) error {
	t, err := s.Token(true, nil)
	*u = Upper(bytes.ToUpper(t))
	return err
}

type key struct{}
type Doc struct {
	XMLName xml.Name `xml:"doc"`
	N       int      `xml:"n,attr"`
	Items   []string `xml:"item"`
}
type Rec struct {
	A map[string][]int
	B *Rec
	C any
}

func main() {
	var buf bytes.Buffer
	png.Encode(&buf, Pic{})
	img, err := png.Decode(&buf)
	fmt.Println(img.At(1, 1), err)
	var l Levels
	set := flag.NewFlagSet("", flag.ContinueOnError)
	set.Var(&l, "l", "")
	fmt.Println(set.Parse([]string{"-l", "1", "-l=2.5"}), l)
	slog.New(slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == "time" {
			return slog.Attr{}
		}
		return a
	}})).Info("m", "s", Secret("x"))
	var u Upper
	fmt.Sscan("abc", &u)
	fmt.Println(rand.New(new(Lcg(3))).IntN(1000), u, context.WithValue(context.Background(), key{}, 4).Value(key{}))
	out, err := xml.Marshal(Doc{N: 1, Items: []string{"<"}})
	fmt.Println(string(out), err)
	var back Rec
	fmt.Println(gob.NewEncoder(&buf).Encode(Rec{map[string][]int{"a": {1}}, &Rec{}, 2}), gob.NewDecoder(&buf).Decode(&back), back.A, *back.B, back.C)
}

// Statistics of a barcode read from CSV, with flags in a bit mask.
package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"reflect"
	"strconv"
	"strings"
)

type Flags uint

const (
	Essential Flags = 1 << iota
	Noise
	OnBoundary
)

type Bar struct {
	Dim          int `csv:"dimension"`
	Birth, Death float64
	Flags
}

func (f Flags) Has(g Flags) bool { return f&g != 0 }

func (f *Flags) Set(g Flags) { *f |= g }

var (
	threshold = longest / 10
	longest   = 4.0
	bars      []Bar
)

func number(text string) float64 {
	x, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x
}

func init() {
	rows, _ := csv.NewReader(strings.NewReader("0,0,inf\n0,1,1.25\n1, 2,6\n1,\"2.5\",3.5\n")).ReadAll()
	for _, r := range rows {
		bars = append(bars, Bar{Dim: int(number(r[0])), Birth: number(r[1]), Death: number(r[2])})
	}
}

func main() {
	var total, entropy float64
	for i := range bars {
		switch b := &bars[i]; {
		case math.IsInf(b.Death, 0):
			b.Set(Essential)
		case b.Death-b.Birth < threshold:
			b.Set(Noise)
			fallthrough
		default:
			total += b.Death - b.Birth
		}
	}
	for _, b := range bars {
		if p := (b.Death - b.Birth) / total; !b.Has(Essential | OnBoundary) {
			entropy -= p * math.Log2(p)
		}
	}
	fmt.Printf("%v %.4f\n", bars, entropy)
	var header []string
	for _, f := range reflect.VisibleFields(reflect.TypeOf(bars[0])) {
		header = append(header, f.Name+":"+f.Tag.Get("csv"))
	}
	fmt.Println(csv.NewWriter(os.Stdout).WriteAll([][]string{header}), reflect.DeepEqual(bars[1], Bar{0, 1, 1.25, Noise}))
}

// A convex hull by the monotone chain, its area, and a report from a template.
package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"text/template"
)

type P struct{ X, Y int64 }

func cross(o, a, b P) int64 { return (a.X-o.X)*(b.Y-o.Y) - (a.Y-o.Y)*(b.X-o.X) }

func hull(points []P) (h []P) {
	slices.SortFunc(points, func(a, b P) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	points = slices.Compact(points)
	for pass := 0; pass < 2; pass++ {
		start := len(h)
		for _, p := range points {
			for len(h) >= start+2 && cross(h[len(h)-2], h[len(h)-1], p) <= 0 {
				h = h[:len(h)-1]
			}
			h = append(h, p)
		}
		h = h[:len(h)-1]
		slices.Reverse(points)
	}
	return
}

func main() {
	var points []P
	for i := int64(0); i < 40; i++ {
		points = append(points, P{i*i%17 - 8, -i * 7 % 13})
	}
	h := hull(points)
	var twiceArea int64
	for i := 2; i < len(h); i++ {
		twiceArea += cross(h[0], h[i-1], h[i])
	}
	report := template.Must(template.New("").Parse("{{range .Hull}}({{.X}},{{.Y}}) {{end}}area {{.Area}}\n"))
	err := report.Execute(os.Stdout, struct {
		Hull []P
		Area float64
	}{h, float64(twiceArea) / 2})
	fmt.Println(err, twiceArea/2, -twiceArea%7, slices.ContainsFunc(h, func(p P) bool { return p == P{-8, 0} }))
}

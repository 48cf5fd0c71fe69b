package show_test

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/topokernel/topokernel/algorithms/mtfg"
	"github.com/topokernel/topokernel/script/show"
	"github.com/topokernel/topokernel/script/show/internal/page"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func TestNaNLeavesAGap(t *testing.T) {
	nan := math.NaN()
	for want, y := range [][]float64{{nan, 1, nan, 2}, {nan, 1, 2, 3, nan}, {1, 2, nan, nan, 3, 4}} {
		if got := bytes.Count(draw(t, quick, show.Line("", nil, y)).SVG(), []byte(`stroke-width="1.8"`)); got != want {
			t.Errorf("%v is drawn as %d lines, want %d", y, got, want)
		}
	}
}

func TestNarrowRangesAreDrawn(t *testing.T) {
	logY := show.Options{Scale: 0.25, LogY: true}
	wantAll(t, svgText(t, draw(t, logY, show.Line("", nil, []float64{5e-324})).SVG()), "1 of the points")
	wantAll(t, svgText(t, draw(t, logY, show.Line("", nil, []float64{1e10, 1e10 + 2e-6})).SVG()), "|1e+10|")
	_, x := prepare(shapes.Square(2), "x")
	wantAll(t, svgText(t, draw(t, show.Options{Scale: 0.25, High: 5e-324}, x).SVG()), "0|x|")
}

func TestLinesReachBeyondBars(t *testing.T) {
	figure := draw(t, quick, show.Bars("", []string{"a"}, []float64{1}), show.Line("", nil, []float64{1, 2, 3}))
	if got := bytes.Count(figure.SVG(), []byte(`<g fill="#d55e00">`)); got != 3 {
		t.Errorf("%d points of the line are marked, want 3", got)
	}
}

func TestNamesOfBarsDoNotOverlap(t *testing.T) {
	written := regexp.MustCompile(`<text x="([^"]*)" y="([^"]*)"[^>]*>(a long name \d+)<`)
	for _, test := range []struct{ bars, width, least int }{{4, 300, 4}, {4, 800, 4}, {24, 600, 24}, {40, 600, 5}} {
		var names []string
		for i := range test.bars {
			names = append(names, fmt.Sprint("a long name ", i))
		}
		svg := draw(t, show.Options{Width: test.width}, show.Bars("", names, make([]float64, test.bars))).SVG()
		var boxes []page.Rect
		for _, m := range written.FindAllStringSubmatch(string(svg), -1) {
			box := page.Rect{
				X: topotest.Must(strconv.ParseFloat(m[1], 64)), Y: topotest.Must(strconv.ParseFloat(m[2], 64)),
				W: page.Text{String: m[3], Size: page.SmallSize}.Width(), H: page.SmallSize,
			}
			if slices.ContainsFunc(boxes, box.Overlaps) {
				t.Errorf("%+v: %s overlaps another", test, m[3])
			}
			boxes = append(boxes, box)
		}
		if len(boxes) < test.least {
			t.Errorf("%+v: only %d names are written", test, len(boxes))
		}
	}
}

func TestSizeCurveIsDrawnInOrder(t *testing.T) {
	c, f := prepare(shapes.Terrain(10, 1), "height")
	model := topotest.Must(mtfg.Build(background, c, f, mtfg.Options{}))
	curve := func(lengths ...float64) []byte {
		return draw(t, quick, topotest.Must(model.SizeByEdgeLength(background, lengths...))).SVG()
	}
	if !bytes.Equal(curve(0.4, 0.1, 0.8, 0.2), curve(0.1, 0.2, 0.4, 0.8)) {
		t.Error("the curve depends on the order of its thresholds")
	}
}

func TestLyingBarsFitTheHeight(t *testing.T) {
	names, values := slices.Repeat([]string{"a long name"}, 20), slices.Repeat([]float64{1}, 20)
	svg := draw(t, show.Options{Height: 200}, show.Bars("", names, values)).SVG()
	bars := regexp.MustCompile(`fill="#0072b2"><path d="M\S+ (\S+) \S+ (\S+) `).FindAllStringSubmatch(string(svg), -1)
	covered := 0.0
	for _, bar := range bars {
		covered += math.Abs(topotest.Must(strconv.ParseFloat(bar[1], 64)) - topotest.Must(strconv.ParseFloat(bar[2], 64)))
	}
	if len(bars) != 20 || covered < 50 || covered > 150 {
		t.Errorf("%d bars are %g thick together, in a figure 200 high", len(bars), covered)
	}
}

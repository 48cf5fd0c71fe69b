package show_test

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/topokernel/topokernel/script/show"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func TestRealDataIsDrawn(t *testing.T) {
	if testing.Short() {
		t.Skip("draws large meshes")
	}
	for _, answer := range topotest.Answers(t) {
		t.Run(filepath.Base(answer.Name), func(t *testing.T) {
			f := topotest.Must(topotest.Must(meshio.Read(answer.Path)).Field(answer.Field))
			wantAll(t, svgText(t, draw(t, quick, f).SVG()), answer.Field+"|")
		})
	}
}

func TestMissingValuesAreDrawn(t *testing.T) {
	for _, m := range []func(int) *topo.Mesh{shapes.Square, shapes.Cube} {
		for _, limit := range []float64{0.5, -1} {
			f := m(4).Sample("gaps", func(x, _, _ float64) float64 { return math.Sqrt(limit - x) })
			for _, layer := range []any{f, show.Regions(f), show.Isosurface(f, 0.5), show.Slice(f, "x", 0.4)} {
				wantAll(t, svgText(t, draw(t, show.Options{Scale: 0.25, Title: "holes"}, layer).SVG()), "holes")
			}
		}
	}
	opts := show.Options{LogX: true, LogY: true}
	empty := draw(t, opts, show.Line("none", nil, nil), show.Scatter("zeros", nil, []float64{0, 0}))
	wantAll(t, svgText(t, empty.SVG()), "none", "2 of the points")
}

package show_test

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/algorithms/critical"
	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/algorithms/morsesmale"
	"github.com/topokernel/topokernel/algorithms/persistence"
	"github.com/topokernel/topokernel/algorithms/reeb"
	"github.com/topokernel/topokernel/script/show"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/topotest"
)

var background = context.Background()

// quick keeps the raster small where only the vectors matter.
var quick = show.Options{Scale: 0.25}

func prepare(m *topo.Mesh, field string) (topo.Complex, *topo.Field) {
	c := topotest.Must(auto.New(background, m, auto.Options{}))
	return c, topotest.Must(c.Field(field))
}

// results returns by name all that the algorithms make of a field.
func results(c topo.Complex, f *topo.Field) map[string]any {
	diagram := topotest.Must(persistence.Compute(background, c, f))
	return map[string]any{
		"field":    f,
		"critical": topotest.Must(critical.Find(background, c, f)),
		"gradient": topotest.Must(gradient.Compute(background, c, f)),
		"cells":    topotest.Must(morsesmale.Compute(background, c, f, morsesmale.Options{Walls: true})),
		"diagram":  diagram,
		"barcode":  diagram.Barcode(),
		"curve":    diagram.Curve(),
		"reeb":     topotest.Must(reeb.Compute(background, c, f, reeb.Options{})),
	}
}

func draw(t *testing.T, opts show.Options, layers ...any) *show.Figure {
	t.Helper()
	figure, err := show.Draw(background, opts, layers...)
	if err != nil {
		t.Fatal(err)
	}
	return figure
}

// svgText checks that an SVG is well formed, has only what works in an img tag, and
// only finite numbers. It returns its text, with a bar after each line.
func svgText(t *testing.T, svg []byte) string {
	t.Helper()
	var text strings.Builder
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		} else if err != nil {
			t.Fatalf("the SVG is not well formed: %v", err)
		}
		switch token := token.(type) {
		case xml.CharData:
			if line := strings.TrimSpace(string(token)); line != "" {
				text.WriteString(line + "|")
			}
		case xml.StartElement:
			if !strings.Contains(" svg g rect path circle text image ", " "+token.Name.Local+" ") {
				t.Errorf("the SVG has an element %s", token.Name.Local)
			}
			for _, a := range token.Attr {
				unbounded := strings.Contains(a.Value, "NaN") || strings.Contains(a.Value, "Inf")
				if name := a.Name.Local; name == "style" || name == "class" || name != "href" && unbounded {
					t.Errorf("the SVG has %s=%.60q", name, a.Value)
				}
			}
		}
	}
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in %.600q", part, text)
		}
	}
}

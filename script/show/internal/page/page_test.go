package page

import (
	"strings"
	"testing"
)

func TestTicks(t *testing.T) {
	for want, span := range map[string][2]float64{
		"0.0 0.2 0.4 0.6 0.8 1.0":                   {0, 1},
		"-0.10 -0.05 0.00 0.05 0.10":                {-0.14, 0.12},
		"1000.001 1000.002 1000.003 1000.004":       {1000.0005, 1000.0045},
		"0 2e-09 4e-09 6e-09 8e-09":                 {0, 9e-9},
		"7":                                         {7, 7},
		"-1.5e+308 -1e+308 -5e+307 0 5e+307 1e+308": {-1.5e308, 1.2e308},
	} {
		var labels []string
		for _, tick := range Ticks(span[0], span[1], 5) {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%v: got %s, want %s", span, got, want)
		}
	}
}

func TestColorMapsRiseInLightness(t *testing.T) {
	for _, name := range []string{"viridis", "magma", "cividis", "grey"} {
		colors, err := NewColorMap(name)
		if err != nil {
			t.Fatal(err)
		}
		luma := func(i int) int { return 21*int(colors[i].R) + 72*int(colors[i].G) + 7*int(colors[i].B) }
		for i := 8; i < len(colors); i++ {
			if luma(i) <= luma(i-8) {
				t.Errorf("%s darkens at %d", name, i)
			}
		}
	}
}

func TestLongTextIsCut(t *testing.T) {
	text := Text{String: strings.Repeat("wide é ", 1e4), Size: TextSize}.Fit(100)
	if width := text.Width(); width > 100 || width < 80 || !strings.HasSuffix(text.String, "…") {
		t.Errorf("%q is %g wide", text.String, width)
	}
}

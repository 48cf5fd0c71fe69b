package script

import (
	"slices"
	"strings"
	"testing"
)

func TestEditorHelpFollowsTheSession(t *testing.T) {
	n := newNotebook(t)
	n.do("// An Arc joins nodes.\ntype Arc struct{ Lower int }\narc := Arc{}\nc := must(static.New(ctx, shapes.Torus(4, 4), static.Options{}))")
	n.do("// Length is the arc's.\nfunc (a Arc) Length() int { return a.Lower }")
	for code, want := range map[string][]string{"arc.L": {"Length", "Lower"}, "c.NumV": {"NumVertices"}} {
		if got := n.Complete(code, len(code)).Matches; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", code, got, want)
		}
	}
	for code, want := range map[string]string{
		"arc": "An Arc joins nodes.", "arc.Length": "Length is the arc's.", "c.VV(": "\n\nVV ", "critical.Find": "\n\nFind ",
	} {
		if got := n.Inspect(code, len(code))["text/plain"]; !strings.Contains(got, want) {
			t.Errorf("%s: got %q, want it to contain %q", code, got, want)
		}
	}
	n.do("%reset")
	if got := n.Complete("arc.L", 5).Matches; len(got) > 0 {
		t.Errorf("after %%reset: got %q", got)
	}
}

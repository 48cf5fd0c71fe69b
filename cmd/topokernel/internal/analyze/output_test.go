package analyze

import (
	"strings"
	"testing"
	"time"

	"github.com/topokernel/topokernel/topo/progress"
)

func TestProgressBarRedrawsOneLineAndErasesIt(t *testing.T) {
	var out strings.Builder
	bar := &progressBar{out: &out}
	bar.show(progress.Update{Task: "Gradient", Done: 1, Total: 2})
	bar.last = time.Now().Add(time.Hour)
	bar.show(progress.Update{Task: "Too soon", Done: 2, Total: 3})
	bar.last = time.Time{}
	bar.show(progress.Update{Task: "End", Done: 9, Total: 4})
	bar.show(progress.Update{Finished: true})
	bar.show(progress.Update{Finished: true})
	half := "[###############               ]  50% Gradient"
	want := "\r" + half + "\r[##############################] 100% End     \r" + strings.Repeat(" ", len(half)) + "\r"
	if out.String() != want {
		t.Errorf("got  %q\nwant %q", &out, want)
	}
}

func TestNoProgressBarOffATerminal(t *testing.T) {
	if ctx := withProgressBar(t.Context(), new(strings.Builder)); ctx != t.Context() {
		t.Error("progress would be written to a file or a pipe")
	}
}

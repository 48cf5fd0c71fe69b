package show_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/topokernel/topokernel/script/show"
	"github.com/topokernel/topokernel/topo/progress"
)

// A recorder lists its calls, with ids numbered from 1 as they first occur.
type recorder struct{ ids, calls []string }

func (r *recorder) note(call, id string, data map[string]string) {
	if id != "" && !slices.Contains(r.ids, id) {
		r.ids = append(r.ids, id)
	}
	r.calls = append(r.calls, fmt.Sprint(call, " ", slices.Index(r.ids, id)+1, " ", data["text/plain"]))
}

func (r *recorder) Display(id string, data map[string]string) { r.note("display", id, data) }
func (r *recorder) Update(id string, data map[string]string)  { r.note("update", id, data) }
func (r *recorder) Clear(bool)                                { r.calls = append(r.calls, "clear") }

func TestDisplaysUpdateInPlace(t *testing.T) {
	var r recorder
	ctx := show.WithSink(background, &r)
	show.Display(ctx, "a")
	show.Update(ctx, "step", 1)
	show.Update(ctx, "", "b")
	show.Update(ctx, "step", 2)
	show.Clear(ctx)
	show.Update(ctx, "step", 3)
	show.Update(show.WithSink(background, &r), "step", "in another cell")
	want := []string{"display 0 a", "display 1 1", "display 2 b", "update 1 2", "clear", "display 3 3", "display 4 in another cell"}
	if diff := cmp.Diff(want, r.calls); diff != "" {
		t.Error(diff)
	}
}

func TestProgressShowsOnlyWhileACallLasts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var r recorder
		ctx := show.WithSink(background, &r)
		work := func(name string, milliseconds int) {
			task := progress.Begin(ctx, name, milliseconds)
			defer task.End()
			for range milliseconds {
				time.Sleep(time.Millisecond)
				task.Add(1)
			}
		}
		for range 5 {
			work("short", 300)
			time.Sleep(time.Second)
		}
		for range 200 {
			work("in a loop", 10)
		}
		time.Sleep(time.Second)
		if len(r.calls) > 0 {
			t.Fatalf("short calls showed %q", r.calls)
		}
		work("first", 1000)
		work("second", 2000)
		if n := len(r.calls); n < 10 || n > 25 || len(r.ids) != 1 || r.calls[n-1] != "update 1 " {
			t.Errorf("want a few updates of one display, which ends empty; got %q", r.calls)
		}
		wantAll(t, strings.Join(r.calls, "\n"), "display 1 [##########          ]  50% first", "% second")
	})
}

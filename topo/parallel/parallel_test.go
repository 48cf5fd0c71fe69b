package parallel_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/topokernel/topokernel/topo/parallel"
	"github.com/topokernel/topokernel/topo/progress"
)

func TestForCoversEachIndexOnce(t *testing.T) {
	for _, threads := range []int{1, 2, 7} {
		for _, n := range []int{1, 2, 5, 1000, 100_003} {
			var last progress.Update
			ctx := progress.WithListener(parallel.WithThreads(t.Context(), threads), func(u progress.Update) { last = u })
			visits, busy := make([]int, n), make([]int, threads)
			err := parallel.For(ctx, "task", n, func(worker, lo, hi int) error {
				busy[worker]++ // the race detector sees a worker that runs twice at once
				for i := lo; i < hi; i++ {
					visits[i]++
				}
				return nil
			})
			if err != nil || slices.Min(visits) != 1 || slices.Max(visits) != 1 {
				t.Errorf("%d threads, n = %d: error %v, visits from %d to %d", threads, n, err, slices.Min(visits), slices.Max(visits))
			}
			if want := (progress.Update{Task: "task", Done: int64(n), Total: int64(n), Finished: true}); last != want {
				t.Errorf("last update %+v, want %+v", last, want)
			}
		}
	}
}

func TestForStops(t *testing.T) {
	ctx, cancel := context.WithCancel(parallel.WithThreads(t.Context(), 3))
	var calls atomic.Int32
	err := parallel.For(ctx, "", 1<<30, func(_, _, _ int) error { cancel(); calls.Add(1); return nil })
	if !errors.Is(err, context.Canceled) || calls.Load() > 3 {
		t.Errorf("after cancelling: %v, %d calls", err, calls.Load())
	}
	defer func() {
		if p := recover(); p != "fault" {
			t.Errorf("recovered %v", p)
		}
	}()
	t.Error(parallel.For(parallel.WithThreads(t.Context(), 3), "", 3, func(_, lo, _ int) error {
		if lo == 2 {
			panic("fault")
		}
		return nil
	}))
}

func ExampleFor() {
	squares := make([]int, 6)
	err := parallel.For(context.Background(), "", len(squares), func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			squares[i] = i * i
		}
		return nil
	})
	fmt.Println(squares, err)
	// Output: [0 1 4 9 16 25] <nil>
}

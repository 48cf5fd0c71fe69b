// Package progress carries reports from long library calls to whoever started
// them, through the context. Without a listener a report costs next to nothing.
package progress

import (
	"context"
	"sync"
)

// An Update says how far a task has come. Every task that is begun sends a last
// Update with Finished set, also when it fails.
type Update struct {
	Task        string
	Done, Total int64
	Finished    bool
}

type listenerKey struct{}

// WithListener returns a context whose tasks report to listen. The reports of
// one task never overlap, but come from any goroutine and may be frequent.
// A nil listener silences the tasks.
func WithListener(ctx context.Context, listen func(Update)) context.Context {
	return context.WithValue(ctx, listenerKey{}, listen)
}

// A Task is one step of a long call. A nil Task reports nothing.
type Task struct {
	mu     sync.Mutex
	state  Update
	listen func(Update)
}

// Begin starts a task of total units. It returns nil if ctx has no listener or
// the name is empty.
func Begin(ctx context.Context, name string, total int) *Task {
	listen, _ := ctx.Value(listenerKey{}).(func(Update))
	if listen == nil || name == "" {
		return nil
	}
	t := &Task{state: Update{Task: name, Total: int64(total)}, listen: listen}
	listen(t.state)
	return t
}

// Add records n more units as done. It is safe for concurrent use.
func (t *Task) Add(n int) { t.report(n, false) }

// End closes the task. Later calls do nothing.
func (t *Task) End() { t.report(0, true) }

func (t *Task) report(n int, finished bool) {
	if t == nil {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.state.Finished {
		return
	}
	t.state.Done += int64(n)
	t.state.Finished = finished
	t.listen(t.state)
}

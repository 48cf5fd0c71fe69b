package kernel

import (
	"context"
	"os"
	"strconv"
	"time"
)

// WithParent returns a context that also ends when the Jupyter process that
// launched this one has gone. Launchers name themselves in JPY_PARENT_PID, and
// leave it out for a kernel that is meant to outlive them.
func WithParent(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	parent, err := strconv.Atoi(os.Getenv("JPY_PARENT_PID"))
	if err != nil || parent <= 0 {
		return ctx, cancel
	}
	gone := watchParent(parent)
	go func() {
		defer cancel()
		tick := time.NewTicker(250 * time.Millisecond)
		defer tick.Stop()
		for !gone() {
			select {
			case <-ctx.Done():
				return
			case <-tick.C:
			}
		}
	}()
	return ctx, cancel
}

package progress_test

import (
	"context"
	"fmt"

	"github.com/topokernel/topokernel/topo/progress"
)

func Example() {
	ctx := progress.WithListener(context.Background(), func(u progress.Update) { fmt.Println(u) })
	task := progress.Begin(ctx, "Counting", 10)
	task.Add(4)
	task.End()
	task.End()
	// Output:
	// {Counting 0 10 false}
	// {Counting 4 10 false}
	// {Counting 4 10 true}
}

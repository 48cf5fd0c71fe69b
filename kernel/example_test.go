package kernel_test

import (
	"context"
	"fmt"

	"github.com/topokernel/topokernel/kernel"
	"github.com/topokernel/topokernel/kernel/eval"
)

// Jupyter writes the connection file, which ReadConnection loads. The kernel
// listens only where it says, and refuses to guess.
func ExampleServe() {
	var evaluator struct{ eval.Evaluator } // stands for a script.Session or a worker.Evaluator
	connection := kernel.Connection{Transport: "tcp", IOPubPort: 50001, Key: "secret"}
	fmt.Println(kernel.Serve(context.Background(), connection, evaluator, kernel.Options{}))
	// Output: connection file, iopub_port: "ip" is missing
}

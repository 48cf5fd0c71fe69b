package runner_test

import (
	"context"
	"log"
	"os"

	"github.com/topokernel/topokernel/kernel/eval"
	"github.com/topokernel/topokernel/script"
	"github.com/topokernel/topokernel/script/runner"
)

func ExampleRun() {
	start := func(string) (eval.Evaluator, error) { return script.NewSession(script.Options{}) }
	options := runner.Options{Parameters: []string{"genus=3"}, Stdout: os.Stdout}
	if err := runner.Run(context.Background(), "testdata/euler.ipynb", start, options); err != nil {
		log.Fatal(err)
	}
	// Output: -4
}

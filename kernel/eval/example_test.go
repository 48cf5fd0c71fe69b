package eval_test

import (
	"fmt"
	"strings"

	"github.com/topokernel/topokernel/kernel/eval"
)

func ExampleError_Lines() {
	err := fmt.Errorf("running: %w", &eval.Error{Name: "Panic", Message: "no mesh", Traceback: []string{"cell 3, line 1"}})
	fmt.Println(strings.Join(eval.AsError(err).Lines(), "\n"))
	// Output:
	// Panic: no mesh
	// cell 3, line 1
}

func ExampleBundle_JSON() {
	forms := eval.Bundle{"text/plain": "[1]", "application/json": "[1]"}.JSON()
	fmt.Printf("%s %s", forms["application/json"], forms["text/plain"])
	// Output: [1] "[1]"
}

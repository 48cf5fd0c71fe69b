package worker_test

import (
	"fmt"
	"log"

	"github.com/topokernel/topokernel/script/worker"
)

// The binary's main function calls worker.Serve when its argument is "worker".
// Here the worker's evaluator completes a word by adding "!".
func Example() {
	evaluator, err := worker.Start(worker.Options{Command: []string{"worker"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(evaluator.Complete("hello", 5).Matches, evaluator.Close())
	// Output: [hello!] <nil>
}

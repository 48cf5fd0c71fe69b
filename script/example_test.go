package script_test

import (
	"context"
	"fmt"
	"log"

	"github.com/topokernel/topokernel/kernel/eval"
	"github.com/topokernel/topokernel/script"
)

func Example() {
	session, err := script.NewSession(script.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for i, code := range []string{
		`func euler(v, e, f int) int { return v - e + f }`,
		`euler(4, 6, 4)`,
		`euler(4, 6)`,
	} {
		// These cells display nothing and ask for nothing, so they need no eval.Output.
		value, err := session.Execute(context.Background(), eval.Cell{Code: code, Count: i + 1}, nil)
		fmt.Printf("%q %t\n", value["text/plain"], err == nil)
	}
	// Output:
	// "" true
	// "2" true
	// "" false
}

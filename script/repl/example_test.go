package repl_test

import (
	"context"
	"errors"
	"log"
	"strings"

	"github.com/topokernel/topokernel/script"
	"github.com/topokernel/topokernel/script/repl"
)

func ExampleRun() {
	session, err := script.NewSession(script.Options{})
	if err != nil {
		log.Fatal(err)
	}
	typed := strings.NewReader("func euler(genus int) int {\nreturn 2 - 2*genus\n}\neuler(3)\n")
	err = repl.Run(context.Background(), session, repl.Options{Stdin: typed})
	if err := errors.Join(err, session.Close()); err != nil {
		log.Fatal(err)
	}
	// Output: -4
}

package topokernel_test

import (
	"fmt"
	"io/fs"

	"github.com/topokernel/topokernel"
)

func ExampleSource() {
	fmt.Println(fs.Glob(topokernel.Source(), "go.*"))
	// Output: [go.mod go.sum] <nil>
}

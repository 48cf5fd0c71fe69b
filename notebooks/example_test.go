package notebooks_test

import (
	"fmt"
	"io/fs"

	"github.com/topokernel/topokernel/notebooks"
)

func ExampleLessons() {
	names, err := fs.Glob(notebooks.Lessons(), "*.ipynb")
	fmt.Println(names[0], err)
	// Output: 01-tour.ipynb <nil>
}

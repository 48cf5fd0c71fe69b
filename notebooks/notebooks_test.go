package notebooks_test

import (
	"errors"
	"io/fs"
	"testing"

	"github.com/topokernel/topokernel/notebooks"
)

func TestLessonsHoldNoSolutions(t *testing.T) {
	const solution = "assignments/source/ps1-euler/ps1-euler.ipynb"
	if _, err := fs.Stat(notebooks.All(), solution); err != nil {
		t.Error(err)
	}
	if _, err := fs.Stat(notebooks.Lessons(), solution); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("among the lessons: %v", err)
	}
}

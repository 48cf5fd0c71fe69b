// Package notebooks holds the course, embedded in the binary: the lessons in this
// folder, stored without outputs, and the assignments in a subfolder.
package notebooks

import (
	"embed"
	"io/fs"
	"slices"
)

//go:embed *.ipynb assignments/nbgrader_config.py assignments/source/*/*.ipynb
var files embed.FS

// All returns the lessons and, in their subfolder, the assignments with their solutions.
func All() fs.FS { return files }

// Lessons returns the lessons alone. Their names sort in the order of the course.
func Lessons() fs.FS { return topLevel{files} }

// topLevel lists no subfolders.
type topLevel struct{ embed.FS }

func (t topLevel) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := t.FS.ReadDir(name)
	return slices.DeleteFunc(entries, fs.DirEntry.IsDir), err
}

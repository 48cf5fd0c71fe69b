// Package notebooks holds the course, embedded in the binary: the lessons in this
// folder, stored without outputs, and the assignments in a subfolder.
package notebooks

import (
	"embed"
	"io/fs"
)

//go:embed *.ipynb
var lessons embed.FS

//go:embed *.ipynb assignments/nbgrader_config.py assignments/source/*/*.ipynb
var all embed.FS

// All returns the lessons and, in their subfolder, the assignments with their solutions.
func All() fs.FS { return all }

// Lessons returns the lessons alone. Their names sort in the order of the course.
func Lessons() fs.FS { return lessons }

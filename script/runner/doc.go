// Package runner runs a notebook or a Go script from top to bottom, without
// Jupyter. It prints the outputs as text, or saves them as a notebook or as one
// self-contained HTML page.
package runner

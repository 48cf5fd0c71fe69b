// Package topotest tests structures and algorithms. [Conform] holds a structure
// against brute force; [RandomMesh] and [RandomField] make awkward inputs from a
// seed; the other helpers find the files and programs that some tests need.
package topotest

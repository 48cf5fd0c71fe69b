//go:build !linux

package worker

// guardMemory never returns: here the system ends a process that takes too much.
func guardMemory() error { select {} }

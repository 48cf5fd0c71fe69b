//go:build unix

package kernel

import (
	"errors"
	"os"
	"syscall"
)

// watchParent looks at the launcher, which a wrapper script may stand behind,
// and at the direct parent, whose death shows even before it is reaped.
func watchParent(launcher int) (gone func() bool) {
	parent := os.Getppid()
	return func() bool {
		return os.Getppid() != parent || errors.Is(syscall.Kill(launcher, 0), syscall.ESRCH)
	}
}

package main

import (
	"fmt"
	"os"
)

// ticks are the processor time so far that all programs have used, and that a
// virtual machine wanted but its host gave to others.
type ticks struct{ used, stolen float64 }

// readTicks returns zeros on a system other than Linux.
func readTicks() ticks {
	var user, nice, system, idle, wait, irq, softIRQ, stolen float64
	if text, err := os.ReadFile("/proc/stat"); err == nil {
		_, _ = fmt.Sscanf(string(text), "cpu %g %g %g %g %g %g %g %g", &user, &nice, &system, &idle, &wait, &irq, &softIRQ, &stolen)
	}
	return ticks{user + nice + system, stolen}
}

// stolenSince returns the share of the time wanted since then that was stolen.
func stolenSince(then ticks) float64 {
	now := readTicks()
	return (now.stolen - then.stolen) / max(now.used-then.used+now.stolen-then.stolen, 1)
}

//go:build !unix

package main

import (
	"math"
	"os"
)

// peakMegabytes is unknown here.
func peakMegabytes(*os.ProcessState) float64 { return math.NaN() }

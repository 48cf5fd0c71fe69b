package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"time"

	"github.com/topokernel/topokernel/cmd/topokernel/internal/analyze"
)

// A sample is one run of the analyze command.
type sample struct {
	structure string
	// seconds is everything after the file is read.
	seconds float64
	// megabytes is the process's peak resident size, in units of 2^20 bytes.
	megabytes float64
}

// A setting is the arguments of one run.
type setting struct {
	mesh, job string
	threads   int
}

// measure returns for each setting the mean time and the highest peak. The settings
// take turns, so that a change in the machine's speed does not pass for a difference.
// A virtual core has a fast and a slow state, between which a median would jump.
func (b *bench) measure(settings ...setting) ([]sample, error) {
	totals, runs := make([]sample, len(settings)), 0
	for start := time.Now(); runs < b.runs || time.Since(start) < b.rowTime; runs++ {
		for i, s := range settings {
			taken, err := b.analyze(s)
			if err != nil {
				return nil, fmt.Errorf("%s on %s: %w", s.job, s.mesh, err)
			}
			totals[i] = sample{taken.structure, totals[i].seconds + taken.seconds, max(totals[i].megabytes, taken.megabytes)}
		}
	}
	for i := range totals {
		totals[i].seconds /= float64(runs)
	}
	return totals, nil
}

func (b *bench) analyze(s setting) (sample, error) {
	path, err := b.mesh(s.mesh)
	if err != nil {
		return sample{}, err
	}
	cmd := exec.Command(b.binary, "analyze", s.job, path, "--field", "f", "--threads", strconv.Itoa(s.threads), "--json")
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return sample{}, err
	}
	var envelope analyze.Envelope
	err = json.Unmarshal(out, &envelope)
	return sample{envelope.Structure, envelope.Seconds.Build + envelope.Seconds.Job, peakMegabytes(cmd.ProcessState)}, err
}

func (s sample) time() string   { return fmt.Sprintf("%.2f", s.seconds) }
func (s sample) memory() string { return fmt.Sprintf("%.0f", s.megabytes) }

func ratio(a, b float64) string { return fmt.Sprintf("%.2f", a/b) }

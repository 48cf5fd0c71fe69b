package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"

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

// measure returns the run with the median time.
func (b *bench) measure(mesh, job string, threads, runs int) (sample, error) {
	path, err := b.mesh(mesh)
	if err != nil {
		return sample{}, err
	}
	samples := make([]sample, runs)
	for i := range samples {
		cmd := exec.Command(b.binary, "analyze", job, path, "--field", "f", "--threads", strconv.Itoa(threads), "--json")
		cmd.Stderr = os.Stderr
		out, err := cmd.Output()
		var envelope analyze.Envelope
		if err == nil {
			err = json.Unmarshal(out, &envelope)
		}
		if err != nil {
			return sample{}, fmt.Errorf("%s on %s: %w", job, mesh, err)
		}
		samples[i] = sample{envelope.Structure, envelope.Seconds.Build + envelope.Seconds.Job, peakMegabytes(cmd.ProcessState)}
	}
	slices.SortFunc(samples, func(x, y sample) int { return cmp.Compare(x.seconds, y.seconds) })
	return samples[runs/2], nil
}

func (s sample) time() string   { return fmt.Sprintf("%.2f", s.seconds) }
func (s sample) memory() string { return fmt.Sprintf("%.0f", s.megabytes) }

func ratio(a, b float64) string { return fmt.Sprintf("%.2f", a/b) }

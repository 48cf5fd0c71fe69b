// Package compare runs one job on several structures, or on one with several
// cluster and cache sizes, and measures time, memory and cache behaviour: the
// experiments of the TopoCluster and ACTOPO papers.
//
// Each figure is from a single run, so small differences are noise.
package compare

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/actopo"
	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/cluster"
	"github.com/topokernel/topokernel/topo/internal/indexed"
	"github.com/topokernel/topokernel/topo/stellar"
)

// A Job is the work to be measured.
type Job func(ctx context.Context, c topo.Complex) error

// Options say what to compare. Every structure is run with every cluster size and
// cache fraction that applies to it.
type Options struct {
	// Structures are from auto.Names. The default is all that can hold the mesh or,
	// in a sweep, "explicit" and "implicit".
	Structures []string
	// ClusterSizes sweeps the most vertices in a cluster.
	ClusterSizes []int
	// CacheFractions sweeps the share of the clusters that a cache or buffer holds.
	CacheFractions []float64
	// Relations are declared to each constructor, and count as building.
	Relations []topo.Relation
}

// A Trial is one measured run.
type Trial struct {
	Structure string
	// ClusterSize and CacheFraction are 0 where the default was used or none applies.
	ClusterSize   int
	CacheFraction float64
	Build, Job    time.Duration
	Stats         topo.Stats
}

// A Result lists the trials in the order they ran.
type Result struct {
	Trials []Trial
	// Skipped says why a structure of the default list could not hold the mesh.
	Skipped []string
}

// Run builds each structure on m in turn and runs job on it. A nil job is
// CountEntries on opts.Relations or, if there are none, on all the boundary and
// coboundary relations.
func Run(ctx context.Context, m *topo.Mesh, job Job, opts Options) (*Result, error) {
	if m == nil {
		return nil, indexed.ErrNoMesh
	}
	if job == nil {
		if opts.Relations == nil {
			opts.Relations = topo.IncidenceRelations(m.Dim())
		}
		job = func(ctx context.Context, c topo.Complex) error {
			_, err := CountEntries(ctx, c, opts.Relations...)
			return err
		}
	}
	result := &Result{}
	for _, trial := range opts.trials(m) {
		err := trial.measure(ctx, m, job, opts.Relations)
		switch {
		case err == nil:
			result.Trials = append(result.Trials, trial)
		case trial.Structure == "ia" && trial.Build == 0 && opts.Structures == nil && ctx.Err() == nil:
			result.Skipped = append(result.Skipped, err.Error())
		default:
			return nil, fmt.Errorf("%s: %w", trial.Structure, err)
		}
	}
	return result, nil
}

func (o Options) trials(m *topo.Mesh) []Trial {
	names := o.Structures
	switch {
	case names != nil:
	case len(o.ClusterSizes)+len(o.CacheFractions) > 0:
		names = []string{"explicit", "implicit"}
	default:
		names = slices.DeleteFunc(auto.Names(), func(name string) bool { return name == "grid" && m.Grid() == nil })
	}
	var trials []Trial
	for _, name := range names {
		if !slices.Contains([]string{"explicit", "implicit", "actopo", "stellar"}, name) {
			trials = append(trials, Trial{Structure: name})
			continue
		}
		for _, size := range orDefault(o.ClusterSizes) {
			for _, fraction := range orDefault(o.CacheFractions) {
				trials = append(trials, Trial{Structure: name, ClusterSize: size, CacheFraction: fraction})
			}
		}
	}
	return trials
}

func orDefault[T int | float64](values []T) []T {
	if len(values) == 0 {
		return []T{0}
	}
	return values
}

func (t *Trial) measure(ctx context.Context, m *topo.Mesh, job Job, relations []topo.Relation) error {
	runtime.GC() // so that no trial pays for the garbage of the last
	start := time.Now()
	c, err := t.build(ctx, m, relations)
	if err != nil {
		return err
	}
	t.Build = max(time.Since(start), 1)
	err = job(ctx, c)
	t.Job, t.Stats = time.Since(start)-t.Build, c.Stats()
	return errors.Join(err, c.Close())
}

func (t *Trial) build(ctx context.Context, m *topo.Mesh, relations []topo.Relation) (topo.Complex, error) {
	opts := cluster.Options{Relations: relations, ClusterSize: t.ClusterSize, Cache: cluster.Cache{Fraction: t.CacheFraction}}
	switch t.Structure {
	case "explicit":
		return cluster.NewExplicit(ctx, m, opts)
	case "implicit":
		return cluster.NewImplicit(ctx, m, opts)
	case "stellar":
		return stellar.New(ctx, m, stellar.Options{Relations: relations, ClusterSize: t.ClusterSize, Cache: opts.Cache})
	case "actopo":
		return actopo.New(ctx, m, actopo.Options{Relations: relations, ClusterSize: t.ClusterSize, Cache: opts.Cache})
	}
	return auto.New(ctx, m, auto.Options{Structure: t.Structure, Relations: relations})
}

// Table lists the trials, with seconds and megabytes.
func (r *Result) Table() *topo.Table {
	t := &topo.Table{Title: r.String(), Columns: []topo.Column{{Name: "structure"}}}
	for _, trial := range r.Trials {
		t.Columns[0].Text = append(t.Columns[0].Text, trial.Structure)
	}
	sized := column[topo.Int64s](r, "cluster size", func(t Trial) int64 { return int64(t.ClusterSize) })
	cached := column[topo.Float64s](r, "cache", func(t Trial) float64 { return t.CacheFraction })
	if slices.ContainsFunc(r.Trials, func(t Trial) bool { return t.ClusterSize != 0 }) {
		t.Columns = append(t.Columns, sized)
	}
	if slices.ContainsFunc(r.Trials, func(t Trial) bool { return t.CacheFraction != 0 }) {
		t.Columns = append(t.Columns, cached)
	}
	t.Columns = append(t.Columns,
		column[topo.Float64s](r, "build s", func(t Trial) float64 { return t.Build.Round(time.Microsecond).Seconds() }),
		column[topo.Float64s](r, "job s", func(t Trial) float64 { return t.Job.Round(time.Microsecond).Seconds() }),
		column[topo.Float64s](r, "wait s", func(t Trial) float64 { return t.Stats.Wait.Round(time.Microsecond).Seconds() }),
		column[topo.Float64s](r, "mesh MB", func(t Trial) float64 { return megabytes(t.Stats.MeshBytes) }),
		column[topo.Float64s](r, "global MB", func(t Trial) float64 { return megabytes(t.Stats.GlobalBytes) }),
		column[topo.Float64s](r, "local MB", func(t Trial) float64 { return megabytes(t.Stats.LocalBytes) }),
		column[topo.Int64s](r, "hits", func(t Trial) int64 { return t.Stats.Hits }),
		column[topo.Int64s](r, "misses", func(t Trial) int64 { return t.Stats.Misses }),
		column[topo.Int64s](r, "recomputations", func(t Trial) int64 { return t.Stats.Recomputations }),
	)
	return t
}

func megabytes(bytes int64) float64 { return float64((bytes+500)/1000) / 1000 }

func column[S interface {
	~[]E
	topo.Values
}, E int64 | float64](r *Result, name string, of func(Trial) E) topo.Column {
	values := make(S, len(r.Trials))
	for i, trial := range r.Trials {
		values[i] = of(trial)
	}
	return topo.Column{Name: name, Numbers: values}
}

func (r *Result) String() string {
	text := fmt.Sprintf("comparison of %d runs", len(r.Trials))
	for _, reason := range r.Skipped {
		text += "; " + reason
	}
	return text
}

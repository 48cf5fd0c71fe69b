package morsesmale

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/algorithms/internal/forman"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
)

// Kind is the type of a separatrix.
type Kind int

const (
	// Descending leads from a critical edge down to a minimum.
	Descending Kind = iota
	// Ascending leads from a critical facet up to a maximum, against the arrows.
	Ascending
	// Connector leads from a 2-saddle of a volume down to a 1-saddle. Where many
	// paths join the two, it is a shortest.
	Connector
)

func (k Kind) String() string {
	if k < Descending || k > Connector {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return [...]string{"descending", "ascending", "connector"}[k]
}

// A Separatrix is a V-path from a saddle.
type Separatrix struct {
	Kind Kind
	// To may be Outside or Undefined if the separatrix is Ascending.
	From, To int
	// Cells runs from the one critical cell to the other, or to the facet where
	// the path stops, through cells of two dimensions in turn.
	Cells []gradient.Cell
}

// trace finds the separatrices and the incidences.
func (b builder) trace(ctx context.Context) error {
	top := b.paths.Mesh.Dim()
	starts := b.startSeparatrices()
	if err := b.followSeparatrices(ctx, starts); err != nil {
		return err
	}
	for _, s := range b.Separatrices {
		if s.Kind == Descending {
			b.Incidences = append(b.Incidences, Incidence{s.From, s.To, 1, true})
		} else if s.To >= 0 && !b.paths.Forked() {
			b.Incidences = append(b.Incidences, Incidence{s.To, s.From, 1, true})
		}
	}
	// Paths from the maxima still have a meaning where those towards them have none.
	if b.paths.Forked() {
		if err := b.descendFrom(ctx, top, false); err != nil {
			return err
		}
	}
	if top == 3 {
		if err := b.descendFrom(ctx, 2, true); err != nil {
			return err
		}
	}
	b.Incidences = merge(b.Incidences)
	return nil
}

// startSeparatrices lists the descending and the ascending separatrices without
// their cells, and returns the vertex or top cell at which each leaves its saddle.
func (b builder) startSeparatrices() (starts []int32) {
	edges, facets := b.paths.OfDim(1), b.paths.OfDim(b.paths.Mesh.Dim()-1)
	b.Separatrices = make([]Separatrix, 0, 2*len(edges)+2*len(facets))
	for _, saddle := range edges {
		for _, v := range b.Critical[saddle].Cell[:2] {
			starts = append(starts, int32(v))
			b.Separatrices = append(b.Separatrices, Separatrix{Kind: Descending, From: int(saddle), To: int(b.Ascending[v])})
		}
	}
	for _, saddle := range facets {
		for _, t := range b.paths.Starts(saddle) {
			starts = append(starts, t)
			b.Separatrices = append(b.Separatrices, Separatrix{Kind: Ascending, From: int(saddle), To: int(b.Descending[t])})
		}
	}
	return starts
}

func (b builder) followSeparatrices(ctx context.Context, starts []int32) error {
	return parallel.For(ctx, "Separatrices", len(starts), func(_, lo, hi int) error {
		var cells []gradient.Cell
		visit := func(c forman.Cell) { cells = append(cells, gradient.Cell(c)) }
		for i := lo; i < hi; i++ {
			s := &b.Separatrices[i]
			if cells = append(cells[:0], b.Critical[s.From].Cell); s.Kind == Descending {
				b.paths.Descend(topo.InputID(starts[i]), visit)
			} else {
				b.paths.Ascend(starts[i], visit)
			}
			s.Cells = slices.Clone(cells)
		}
		return nil
	})
}

// descendFrom adds the incidences below the critical cells of a dimension, and
// if asked a connector for each.
func (b builder) descendFrom(ctx context.Context, dim int, connect bool) error {
	uppers := b.paths.OfDim(dim)
	incidences, connectors := make([][]Incidence, len(uppers)), make([][]Separatrix, len(uppers))
	err := b.paths.EachDescent(ctx, "Incidences", uppers, func(i int, d *forman.Descent) {
		incidences[i] = make([]Incidence, len(d.Ends))
		for k, end := range d.Ends {
			incidences[i][k] = Incidence{int(uppers[i]), int(end.Critical), end.Paths, end.Odd}
		}
		if connect {
			connectors[i] = connectorsOf(int(uppers[i]), d)
		}
	})
	b.Incidences = slices.Concat(slices.Insert(incidences, 0, b.Incidences)...)
	b.Separatrices = slices.Concat(slices.Insert(connectors, 0, b.Separatrices)...)
	return err
}

func connectorsOf(saddle int, d *forman.Descent) []Separatrix {
	connectors := make([]Separatrix, len(d.Ends))
	for k, end := range d.Ends {
		cells := make([]gradient.Cell, 0, d.Length(end))
		d.Back(end, func(c forman.Cell) { cells = append(cells, gradient.Cell(c)) })
		slices.Reverse(cells)
		connectors[k] = Separatrix{Connector, saddle, int(end.Critical), cells}
	}
	return connectors
}

// merge sorts incidences and adds up those between the same cells.
func merge(all []Incidence) (merged []Incidence) {
	slices.SortFunc(all, func(a, b Incidence) int { return cmp.Or(a.Upper-b.Upper, a.Lower-b.Lower) })
	merged = all[:0]
	for _, x := range all {
		if n := len(merged) - 1; n >= 0 && merged[n].Upper == x.Upper && merged[n].Lower == x.Lower {
			merged[n].Multiplicity, merged[n].Odd = merged[n].Multiplicity+x.Multiplicity, merged[n].Odd != x.Odd
		} else {
			merged = append(merged, x)
		}
	}
	return merged
}

package topo

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/topokernel/topokernel/topo/internal/table"
	"github.com/topokernel/topokernel/topo/parallel"
)

// adoptCells takes over a list of cells without the degenerate and repeated ones.
func (m *Mesh) adoptCells(dim int, cells []InputID) error {
	if len(cells) == 0 {
		return errNoCells
	}
	if dim != 2 && dim != 3 || len(cells)%(dim+1) != 0 {
		return fmt.Errorf("%d point ids in dimension %d make neither whole triangles (2) nor tetrahedra (3)", len(cells), dim)
	}
	m.dim, m.numCells = dim, len(cells)/(dim+1)
	if err := checkCellCount(m.numCells); err != nil {
		return err
	}
	for i, p := range cells {
		if uint(p) >= uint(m.points.count) {
			return badCorner(i/(dim+1), int(p), m.points.count)
		}
	}
	degenerate, repeated, err := findBadCells(cells, dim+1, m.points.count)
	if err != nil {
		return err
	}
	m.noteDropped(degenerate, "cells with a repeated point")
	m.noteDropped(repeated, "duplicate cells")
	m.setCells(m.without(cells, append(degenerate, repeated...)))
	return nil
}

func (m *Mesh) setCells(cells []InputID) {
	m.cells, m.numCells = func() []InputID { return cells }, len(cells)/(m.dim+1)
	m.used = make([]bool, m.points.count)
	for _, p := range cells {
		m.used[p] = true
	}
}

func (m *Mesh) noteDropped(cells []ID, what string) {
	if len(cells) > 0 {
		m.notes = append(m.notes, fmt.Sprintf("%s, dropped: %d (the first is cell %d)", what, len(cells), slices.Min(cells)))
	}
}

// without removes cells in place, along with their sources.
func (m *Mesh) without(cells []InputID, drop []ID) []InputID {
	if len(drop) == 0 {
		return cells
	}
	slices.Sort(drop)
	var sources []ID
	if len(m.cellArrays) > 0 {
		sources = m.CellSources()
	}
	width := m.dim + 1
	kept := cells[:0]
	m.cellSources = sources[:0]
	for t := range m.NumCells() {
		if len(drop) > 0 && drop[0] == t {
			drop = drop[1:]
			continue
		}
		kept = append(kept, cells[int(t)*width:][:width]...)
		if sources != nil {
			m.cellSources = append(m.cellSources, sources[t])
		}
	}
	return kept
}

// cellKey identifies a cell among those with the same lowest point.
type cellKey struct {
	middle  uint64
	highest ID
	cell    ID
}

// findBadCells groups the cells by their lowest point, where equal cells meet.
func findBadCells(cells []InputID, width, points int) (degenerate, repeated []ID, err error) {
	byLowest := table.Group(points, len(cells)/width, func(t int) ID {
		c := cells[t*width:][:width]
		return ID(min(c[0], c[1], c[2], c[width-1]))
	})
	ctx := context.Background()
	found := make([]struct{ degenerate, repeated []ID }, parallel.Threads(ctx))
	err = parallel.For(ctx, "", points, func(worker, lo, hi int) error {
		var keys []cellKey
		for p := lo; p < hi; p++ {
			keys = keys[:0]
			for _, t := range byLowest.Row(ID(p)) {
				c := table.SortedCorners(cells[int(t)*width:][:width])
				if c[0] == c[1] || c[1] == c[2] || c[2] == c[3] {
					found[worker].degenerate = append(found[worker].degenerate, t)
				} else {
					keys = append(keys, cellKey{uint64(c[1])<<32 | uint64(c[2]), c[3], t})
				}
			}
			found[worker].repeated = appendRepeated(found[worker].repeated, keys)
		}
		return nil
	})
	for _, f := range found {
		degenerate, repeated = append(degenerate, f.degenerate...), append(repeated, f.repeated...)
	}
	return degenerate, repeated, err
}

// appendRepeated appends the cells that equal an earlier one.
func appendRepeated(repeated []ID, keys []cellKey) []ID {
	reach := len(keys)
	if reach > 32 {
		slices.SortFunc(keys, func(a, b cellKey) int {
			return cmp.Or(cmp.Compare(a.middle, b.middle), cmp.Compare(a.highest, b.highest), cmp.Compare(a.cell, b.cell))
		})
		reach = 1
	}
	for i, key := range keys {
		for _, earlier := range keys[max(0, i-reach):i] {
			if earlier.middle == key.middle && earlier.highest == key.highest {
				repeated = append(repeated, key.cell)
				break
			}
		}
	}
	return repeated
}

package blocks

import (
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/internal/indexed"
	"github.com/topokernel/topokernel/topo/internal/table"
)

// A Source keeps the blocks of one reader.
type Source interface {
	// Fetch returns a block that has a relation's table, and whether it was ready.
	Fetch(block int, r topo.Relation) (b *Block, hit bool)
	Close()
}

// NewReaderOn returns a reader that takes its blocks from source.
func (g *Global) NewReaderOn(source Source) topo.Reader {
	return &reader{global: g, source: source, star: topo.Between(0, g.Dim), cell: topo.Between(g.Dim, 0)}
}

type reader struct {
	global     *Global
	source     Source
	star, cell topo.Relation

	// Queries within the current block, whose ids start at first, skip the source.
	block       *Block
	first, size [4]id
	hits        int64
	// plain holds those of the block's tables, once used, whose rows are the answers.
	plain [16]*table.Table
	// cellCorners serves as one, since a block with stars has its cells' corners.
	cellCorners table.Table

	corners   [4]id
	row, walk []id
	cells     []topo.StarCell
}

func (r *reader) Get(relation topo.Relation, simplex id) []id {
	from := relation.From() & 3
	if t, local := r.plain[relation&15], simplex-r.first[from]; t != nil && uint32(local) < uint32(r.size[from]) {
		r.hits++
		return t.Row(local)
	}
	return r.get(relation, simplex)
}

func (r *reader) get(relation topo.Relation, simplex id) []id {
	switch from := relation.From(); {
	case relation == r.cell && uint32(simplex-r.first[from]) < uint32(r.size[from]) && r.block.Has(r.star):
		cells := r.block.touching[from]
		r.cellCorners = table.Table{Items: cells.corners[cells.external*(from+1):], Width: from + 1}
		r.plain[relation] = &r.cellCorners
		return r.Get(relation, simplex)
	case relation == r.cell:
		r.corners = r.global.Sorted(simplex)
		return r.corners[:from+1]
	case from == relation.To() && from > 0:
		r.walk = indexed.AppendAdjacent(r.walk[:0], r, from, simplex)
		return r.walk
	}
	row := r.lookUp(relation, simplex)
	if relation != r.star {
		r.plain[relation] = r.block.tables[relation].Load()
		return row
	}
	r.row = append(r.row[:0], row...)
	for i, position := range row {
		r.row[i] = r.block.touching[relation.To()].ids[position]
	}
	return r.row
}

func (r *reader) Star(v id) []topo.StarCell {
	positions, dim := r.lookUp(r.star, v), r.star.To()
	r.cells = r.block.touching[dim].star(r.cells, dim, v, positions)
	return r.cells
}

func (r *reader) lookUp(relation topo.Relation, simplex id) []id {
	from := relation.From() & 3
	if local := simplex - r.first[from]; uint32(local) < uint32(r.size[from]) {
		if t := r.block.tables[relation&15].Load(); t != nil {
			r.hits++
			return t.Row(local)
		}
	}
	r.fetch(relation, simplex)
	return r.block.tables[relation].Load().Row(simplex - r.first[from])
}

func (r *reader) fetch(relation topo.Relation, simplex id) {
	g := r.global
	g.enumerated(max(relation.From()%g.Dim, relation.To()%g.Dim))
	r.plain, r.cellCorners = [16]*table.Table{}, table.Table{}
	var hit bool
	if r.block, hit = r.source.Fetch(table.Owner(g.starts(relation.From()), simplex), relation); hit {
		r.hits++
	} else {
		g.misses.Add(1)
	}
	for dim := range g.Dim + 1 {
		if starts := g.starts(dim); starts != nil {
			r.first[dim], r.size[dim] = starts[r.block.Index], starts[r.block.Index+1]-starts[r.block.Index]
		}
	}
}

func (r *reader) Flush() {
	r.global.hits.Add(r.hits)
	r.hits = 0
}

func (r *reader) Close() {
	r.Flush()
	r.block, r.size, r.plain, r.cellCorners = nil, [4]id{}, [16]*table.Table{}, table.Table{}
	r.source.Close()
}

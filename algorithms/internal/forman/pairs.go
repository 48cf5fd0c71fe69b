package forman

import (
	"context"
	"math"
	"slices"

	"github.com/topokernel/topokernel/algorithms/internal/unionfind"
	"github.com/topokernel/topokernel/topo/progress"
)

// A Pair is a class that one critical cell creates and another destroys. Both
// are indices into Critical.
type Pair struct{ Birth, Death int32 }

// Gap returns the distance of two values; that of equal infinities is 0.
func Gap(a, b float64) float64 {
	if a == b {
		return 0
	}
	return math.Abs(a - b)
}

// Pairs returns the persistence pairs of the Morse complex, by Discrete Morse
// Sandwich (Guillou, Vidal and Tierny): union-find pairs the minima and the
// maxima, and only the saddles left between them go into a matrix.
func (g *Gradient) Pairs(ctx context.Context) ([]Pair, error) {
	if g.pairs != nil {
		return g.pairs, ctx.Err()
	}
	paths, err := g.Paths(ctx)
	if err != nil {
		return nil, err
	}
	s := &sandwich{Paths: paths, paired: make([]bool, len(g.Critical))}
	flow, err := paths.Downhill(ctx)
	if err != nil {
		return nil, err
	}
	s.pairMinima(flow)
	dim := g.Mesh.Dim()
	if !paths.forked {
		if flow, err = paths.Uphill(ctx); err != nil {
			return nil, err
		}
		s.pairMaxima(flow)
		dim--
	}
	for ; dim >= 2; dim-- {
		if err := s.reduce(ctx, dim); err != nil {
			return nil, err
		}
	}
	return s.found, ctx.Err()
}

type sandwich struct {
	*Paths
	paired []bool
	found  []Pair
}

func (s *sandwich) pair(birth, death int32) {
	s.paired[birth], s.paired[death] = true, true
	s.found = append(s.found, Pair{birth, death})
}

// pairMinima lets each critical edge that joins two components end the younger.
func (s *sandwich) pairMinima(flow Flow) {
	var components unionfind.Forest
	components.Reset(len(s.Critical))
	for _, saddle := range s.OfDim(1) {
		edge := s.Critical[saddle].Cell
		a, b := components.Root(flow.End(int32(edge[0]))), components.Root(flow.End(int32(edge[1])))
		if a != b {
			s.pair(max(a, b), saddle)
			components.Join(a, b)
		}
	}
}

// pairMaxima is pairMinima on the dual graph, from the top down. Element 0 is the
// outside, which is older than any maximum.
func (s *sandwich) pairMaxima(flow Flow) {
	n := int32(len(s.Critical))
	var components unionfind.Forest
	components.Reset(int(n + 1))
	for _, saddle := range slices.Backward(s.OfDim(s.Mesh.Dim() - 1)) {
		var sides [2]int32
		for k, t := range s.Starts(saddle) {
			if end := flow.End(t); end >= 0 {
				sides[k] = components.Root(n - end)
			}
		}
		if a, b := sides[0], sides[1]; a != b {
			s.pair(saddle, n-max(a, b))
			components.Join(a, b)
		}
	}
}

// reduce pairs the free cells of a dimension with those of the one below.
// A cell already paired is neither a column nor a row.
func (s *sandwich) reduce(ctx context.Context, dim int) error {
	cells := slices.DeleteFunc(s.OfDim(dim), func(i int32) bool { return s.paired[i] })
	columns := make([][]int32, len(cells))
	err := s.EachDescent(ctx, "Morse boundaries", cells, func(i int, d *Descent) {
		for _, end := range d.Ends {
			if end.Odd && !s.paired[end.Critical] {
				columns[i] = append(columns[i], end.Critical)
			}
		}
	})
	if err != nil {
		return err
	}
	task := progress.Begin(ctx, "Pairing saddles", len(cells))
	defer task.End()
	// owner holds 1 + the column that ends in each row.
	owner, sum := make([]int32, len(s.Critical)), newChain(len(s.Critical))
	for i, cell := range cells {
		if i%256 == 0 {
			if task.Add(min(256, len(cells)-i)); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		sum.add(columns[i])
		last := sum.last()
		for ; last >= 0 && owner[last] != 0; last = sum.last() {
			sum.add(columns[owner[last]-1])
		}
		if columns[i] = sum.drain(columns[i][:0]); last >= 0 {
			owner[last] = int32(i + 1)
			s.pair(last, cell)
		}
	}
	return nil
}

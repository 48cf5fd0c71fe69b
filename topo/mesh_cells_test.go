package topo

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBadCellsAreThoseThatAMapFinds(t *testing.T) {
	for seed := range uint64(24) {
		random, width := rand.New(rand.NewPCG(seed, 0)), 3+int(seed%2)
		points, cells := 4+random.Int32N(200), make([]InputID, width*random.IntN(20_000))
		for i := range cells {
			cells[i] = InputID(random.Int32N(points))
		}
		var wantDegenerate, wantRepeated []ID
		seen := map[[4]InputID]bool{}
		for cell := range len(cells) / width {
			var key [4]InputID
			corners := slices.Compact(slices.Sorted(slices.Values(cells[cell*width:][:width])))
			if copy(key[:], corners) < width {
				wantDegenerate = append(wantDegenerate, ID(cell))
				continue
			}
			if seen[key] {
				wantRepeated = append(wantRepeated, ID(cell))
			}
			seen[key] = true
		}
		degenerate, repeated := findBadCells(cells, width)
		slices.Sort(degenerate)
		slices.Sort(repeated)
		if !slices.Equal(degenerate, wantDegenerate) || !slices.Equal(repeated, wantRepeated) {
			t.Errorf("seed %d: %d degenerate and %d repeated, want %d and %d", seed, len(degenerate), len(repeated), len(wantDegenerate), len(wantRepeated))
		}
	}
}

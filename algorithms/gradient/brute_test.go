package gradient_test

import (
	"slices"

	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/algorithms/internal/morsetest"
	"github.com/topokernel/topokernel/topo"
)

// processLowerStars is Algorithm 1 of Robins, Wood and Sheppard, line by line. It
// maps each cell to its partner, and a critical cell to itself.
func processLowerStars(f *topo.Field) map[gradient.Cell]gradient.Cell {
	partner, lowerStars := map[gradient.Cell]gradient.Cell{}, map[topo.InputID][]gradient.Cell{}
	for _, c := range morsetest.Filtration(f) {
		top := morsetest.Highest(f, c)
		lowerStars[top] = append(lowerStars[top], c)
	}
	for _, star := range lowerStars {
		if len(star) == 1 {
			partner[star[0]] = star[0]
			continue
		}
		unpairedFaces := func(i int) (faces []int) {
			for _, facet := range morsetest.Facets(star[i]) {
				if _, done := partner[facet]; !done && slices.Contains(star, facet) {
					faces = append(faces, slices.Index(star, facet))
				}
			}
			return faces
		}
		var zero, one []int
		pop := func(queue *[]int) int {
			least := slices.Min(*queue)
			*queue = slices.DeleteFunc(*queue, func(i int) bool { return i == least })
			return least
		}
		classify := func(a, b int) {
			partner[star[a]], partner[star[b]] = star[b], star[a]
			zero = slices.DeleteFunc(zero, func(i int) bool { return i == a })
			for i, c := range star {
				facets := morsetest.Facets(c)
				if (slices.Contains(facets, star[a]) || slices.Contains(facets, star[b])) && len(unpairedFaces(i)) == 1 {
					one = append(one, i)
				}
			}
		}
		for i, c := range star {
			if c.Dim() == 1 && i > 1 {
				zero = append(zero, i)
			}
		}
		for classify(0, 1); len(one) > 0 || len(zero) > 0; {
			if len(one) == 0 {
				gamma := pop(&zero)
				classify(gamma, gamma)
			} else if alpha := pop(&one); len(unpairedFaces(alpha)) == 0 {
				zero = append(zero, alpha)
			} else {
				classify(unpairedFaces(alpha)[0], alpha)
			}
		}
	}
	return partner
}

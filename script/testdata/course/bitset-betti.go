// Betti numbers of the seven-vertex torus, with simplices and rows as bit sets.
package main

import (
	"fmt"
	"math/bits"
)

type Simplex uint8

func (s Simplex) Dim() int { return bits.OnesCount8(uint8(s)) - 1 }

func rank(rows []uint64) (r int) {
	var pivot [64]uint64
	for _, row := range rows {
		for row != 0 {
			top := 63 - bits.LeadingZeros64(row)
			if pivot[top] == 0 {
				pivot[top] = row
				r++
				break
			}
			row ^= pivot[top]
		}
	}
	return
}

func main() {
	index := [3]map[Simplex]uint{{}, {}, {}}
	var order [3][]Simplex
	for i := range uint(7) {
		for _, t := range []Simplex{1<<i | 1<<((i+1)%7) | 1<<((i+3)%7), 1<<i | 1<<((i+2)%7) | 1<<((i+3)%7)} {
			for f := t; f > 0; f = (f - 1) & t {
				if _, ok := index[f.Dim()][f]; !ok {
					index[f.Dim()][f] = uint(len(order[f.Dim()]))
					order[f.Dim()] = append(order[f.Dim()], f)
				}
			}
		}
	}
	var ranks [4]int
	for d := 1; d <= 2; d++ {
		rows := make([]uint64, len(order[d]))
		for i, s := range order[d] {
			for rest := s; rest != 0; rest &= rest - 1 {
				rows[i] |= 1 << index[d-1][s&^(rest&-rest)]
			}
		}
		ranks[d] = rank(rows)
	}
	for d, all := range order {
		fmt.Printf("b%d = %d, first %07b\n", d, len(all)-ranks[d]-ranks[d+1], all[:2])
	}
}

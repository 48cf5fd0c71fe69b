// Torsion from the Smith normal form of an integer matrix, in big integers.
package main

import (
	"fmt"
	"math/big"
)

type Matrix [][]*big.Int

func fromInts(rows ...[]int64) Matrix {
	m := make(Matrix, len(rows))
	for i, row := range rows {
		for _, x := range row {
			m[i] = append(m[i], big.NewInt(x))
		}
	}
	return m
}

func (m Matrix) transpose() {
	for i := range m {
		for j := range i {
			m[i][j], m[j][i] = m[j][i], m[i][j]
		}
	}
}

// clearBelow reports whether there was anything to clear.
func (m Matrix) clearBelow(k int) (changed bool) {
	var q, product big.Int
	for i := k + 1; i < len(m); i++ {
		for m[i][k].Sign() != 0 {
			changed = true
			if m[k][k].Sign() == 0 || m[i][k].CmpAbs(m[k][k]) < 0 {
				m[i], m[k] = m[k], m[i]
				continue
			}
			q.Quo(m[i][k], m[k][k])
			for j, x := range m[i] {
				x.Sub(x, product.Mul(&q, m[k][j]))
			}
		}
	}
	return changed
}

func main() {
	m := fromInts([]int64{2, 4, 4}, []int64{-6, 6, 12}, []int64{10, -4, -16})
	for k := range m {
		for again := true; again; {
			again = m.clearBelow(k)
			m.transpose()
			again = m.clearBelow(k) || again
		}
	}
	order := big.NewInt(1)
	for k := range m {
		order.Mul(order, new(big.Int).Abs(m[k][k]))
	}
	fmt.Println(m, order)
	fmt.Printf("%d %s\n", new(big.Int).Exp(order, big.NewInt(20), nil), new(big.Rat).SetFrac(big.NewInt(60), order))
}

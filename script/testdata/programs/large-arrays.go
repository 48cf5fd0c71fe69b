package main

import "fmt"

type Row [300]int32

type Table struct {
	name string
	rows [4]Row
	sums [200]float64
}

var (
	table  Table
	counts [1 << 20]int
	tables = make([]Table, 2)
)

func (r *Row) bump(i int)     { r[i]++ }
func (r Row) last() int32     { return r[len(r)-1] }
func (t *Table) row() *Row    { return &t.rows[1] }
func copyOf(t Table) Table    { t.rows[0][0] = -1; return t }
func count(i int)             { counts[i] += i }
func pick(p *Row) (*Row, int) { return p, len(p) }

func try(f func()) {
	defer func() { fmt.Println(recover()) }()
	f()
}

func main() {
	// This would take hours if each call made room for the array.
	for i := range counts[:20000] {
		count(i)
	}
	var local [3]Row
	i := 2
	local[i][299], table.rows[i][5], tables[1].rows[3][i] = 1, 2, 3
	local[i].bump(299)
	table.row().bump(7)
	table.row()[8] = 4
	table.sums[i] += 0.5
	local[0], local[i] = local[i], local[0]
	p, n := pick(&tables[1].rows[3])
	boxed := any(p)
	byName := map[string]*Row{"p": p, "new": {1: 9}}
	byName["p"][0] = byName["new"][1]
	sum := func() (s int32) {
		for _, row := range local {
			for _, x := range &row {
				s += x
			}
		}
		return s
	}
	fmt.Println(counts[19999], local[0].last(), table.rows[1][7:9], table.sums[2], copyOf(table).rows[0][0], table.rows[0][0])
	fmt.Println(p[:3], n, boxed.(*Row)[2], p == byName["p"], p != nil, sum(), [2]Row{1: {5}}[1][0], Table{rows: [4]Row{2: {6}}}.rows[i][0])
	var points [100]struct {
		x    int
		pair [2]int
	}
	all := &points
	x, pair := &all[i].x, all[i].pair[:]
	*x, pair[1], *(&all[3].pair[0]), *(&counts[i]) = 1, 2, 3, 4
	fmt.Println(points[2], *(&all[3]), counts[2])
	var none *Table
	var noRow *Row
	try(func() { table.rows[i+2][0] = 1 })
	try(func() { counts[-i] = 1 })
	try(func() { tables[i].name = "" })
	try(func() { none.sums[0] = 1 })
	try(func() { noRow[i] = 1 })
	try(func() { (*noRow).bump(0) })
}

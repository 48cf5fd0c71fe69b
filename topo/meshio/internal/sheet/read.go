// Package sheet reads and writes tables as CSV.
package sheet

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

type record struct {
	line  int
	cells []string
}

// A table is a file's rows under one guess at its separator.
type table struct {
	separator rune
	header    []string
	rows      []record
}

// Read returns the numeric columns of a CSV file that has a row for each of some
// points. Lines above the data are a title and, if it fits, the columns' names.
func Read(s *scan.Scanner, points int) ([]topo.Array, error) {
	var text strings.Builder
	for len(s.Peek(1)) > 0 {
		text.WriteString(scan.Text(s.Line()))
		text.WriteByte('\n')
	}
	t, err := parse(text.String())
	if err != nil {
		return nil, fmt.Errorf("%s:%w", s.Path, err)
	}
	if len(t.rows) != points {
		return nil, fmt.Errorf("%s: %d rows of numbers, for a mesh of %d points", s.Path, len(t.rows), points)
	}
	arrays, err := t.arrays()
	if err != nil {
		return nil, fmt.Errorf("%s:%w", s.Path, err)
	}
	return arrays, nil
}

// parse takes the first separator that splits the last row, where a comma comes
// late because it may be a decimal mark.
func parse(text string) (*table, error) {
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
	lines = slices.DeleteFunc(lines, func(line string) bool { return strings.Trim(line, " \t;,\"") == "" || line[0] == '#' })
	if len(lines) == 0 {
		return nil, errors.New("1: expected rows of numbers, but the file is empty")
	}
	last := lines[len(lines)-1]
	for _, separator := range ";\t|, " {
		if cells, err := split(last, separator); err == nil && len(cells) == 1 && len(cells[0].cells) > 1 {
			t, err := newTable(text, separator)
			if separator != ',' || err != nil {
				return t, err
			}
			return t.orDecimalCommas(text)
		}
	}
	return newTable(text, ';')
}

// orDecimalCommas tells two columns of integers from one column of decimals.
func (t *table) orDecimalCommas(text string) (*table, error) {
	for _, r := range t.rows {
		if _, ok := number(strings.Join(r.cells, ","), true); !ok || t.header != nil {
			return t, nil
		}
	}
	single, err := newTable(text, ';')
	if err == nil && single.header == nil {
		err = fmt.Errorf("%d: %q may be two integers or one number with a decimal comma: add a row that names the columns",
			t.rows[0].line, strings.Join(t.rows[0].cells, ","))
	}
	return single, err
}

func split(text string, separator rune) (records []record, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.Comment, reader.FieldsPerRecord = separator, '#', -1
	reader.LazyQuotes, reader.TrimLeadingSpace = true, separator != '\t'
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return records, nil
		} else if err != nil {
			return nil, fmt.Errorf(" %w", err)
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if line, _ := reader.FieldPos(0); len(cells) > 0 {
			records = append(records, record{line, cells})
		}
	}
}

func newTable(text string, separator rune) (*table, error) {
	records, err := split(text, separator)
	if err != nil {
		return nil, err
	}
	isNumber := func(cell string) bool { _, ok := number(cell, true); return ok }
	// The data starts at the first row that has numbers wherever the last row has.
	start := slices.IndexFunc(records, func(r record) bool {
		for k, cell := range records[len(records)-1].cells {
			if isNumber(cell) && k < len(r.cells) && r.cells[k] != "" && !isNumber(r.cells[k]) {
				return false
			}
		}
		return slices.ContainsFunc(r.cells, isNumber)
	})
	if start < 0 {
		return nil, errors.New("1: expected rows of numbers, but there are none")
	}
	t := &table{separator: separator, rows: records[start:]}
	if start > 0 && len(records[start-1].cells) >= t.width() {
		t.header = records[start-1].cells
	}
	return t, nil
}

func (t *table) width() (n int) {
	for _, r := range t.rows {
		n = max(n, len(r.cells))
	}
	return n
}

func number(cell string, decimalComma bool) (float64, bool) {
	cell = strings.Replace(cell, "\u2212", "-", 1)
	if decimalComma {
		cell = strings.Replace(cell, ",", ".", 1)
	}
	return scan.ParseFloat([]byte(cell), 64)
}

func (t *table) arrays() (arrays []topo.Array, err error) {
	var ids []topo.ID
	for k := range t.width() {
		name := ""
		if t.header != nil {
			name = t.header[k]
		}
		values, err := t.column(k)
		switch {
		case err != nil:
			return nil, err
		case values == nil:
		case ids == nil && t.width() > 1 && slices.Contains([]string{"vertex", "point", "id", "pointid", "point id"}, strings.ToLower(name)):
			if ids, err = t.rowsByID(name, values); err != nil {
				return nil, err
			}
		default:
			arrays = append(arrays, topo.Array{Name: cmp.Or(name, scan.Unnamed(len(arrays))), Values: values})
		}
	}
	if len(arrays) == 0 {
		return nil, fmt.Errorf("%d: expected a column of values", t.rows[0].line)
	}
	for i := 0; ids != nil && i < len(arrays); i++ {
		arrays[i] = arrays[i].Select(ids)
	}
	return arrays, nil
}

// column returns nil for a column without any number. An empty cell is NaN.
func (t *table) column(k int) (topo.Float64s, error) {
	values := slices.Repeat(topo.Float64s{math.NaN()}, len(t.rows))
	var fault error
	var marks commaEvidence
	numbers := 0
	for i, r := range t.rows {
		if k >= len(r.cells) || slices.Contains([]string{"", "NA", "N/A", "#N/A"}, r.cells[k]) {
			continue
		}
		if x, ok := number(r.cells[k], true); ok {
			values[i], numbers = x, numbers+1
			marks.note(r.cells[k], r.line)
		} else if fault == nil {
			fault = fmt.Errorf("%d: expected a number in column %d, found %.40q", r.line, k+1, r.cells[k])
		}
	}
	if numbers == 0 {
		return nil, nil
	}
	return values, cmp.Or(fault, marks.check(k, t.separator))
}

// commaEvidence tells decimal commas from those that group thousands.
type commaEvidence struct {
	comma           string
	line            int
	point, decisive bool
}

func (e *commaEvidence) note(cell string, line int) {
	e.point = e.point || strings.Contains(cell, ".")
	if whole, fraction, found := strings.Cut(strings.TrimLeft(cell, "+-"), ","); found {
		e.comma, e.line = cmp.Or(e.comma, cell), cmp.Or(e.line, line)
		e.decisive = e.decisive || len(fraction) != 3 || len(whole) > 3 || whole == "0"
	}
}

func (e *commaEvidence) check(column int, separator rune) error {
	switch {
	case e.comma != "" && e.point:
		return fmt.Errorf("%d: column %d has both points and commas, as in %q: save it with one decimal mark and no thousands marks", e.line, column+1, e.comma)
	case e.comma != "" && !e.decisive && separator != ';':
		return fmt.Errorf("%d: the comma in %q may mark decimals or thousands: save the file with decimal points", e.line, e.comma)
	}
	return nil
}

// rowsByID returns the row of each point, from a column of ids that count from 0 or 1.
func (t *table) rowsByID(name string, ids topo.Float64s) ([]topo.ID, error) {
	rows, first := slices.Repeat([]topo.ID{-1}, len(ids)), 1.0
	if slices.Contains(ids, 0) {
		first = 0
	}
	for row, id := range ids {
		at := id - first
		if !(at >= 0 && at < float64(len(ids))) || at != math.Trunc(at) || rows[int(at)] >= 0 {
			return nil, fmt.Errorf("%d: column %q must name each point once, but has %v", t.rows[row].line, name, id)
		}
		rows[int(at)] = topo.ID(row)
	}
	return rows, nil
}

package analyze

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/topokernel/topokernel/topo"
)

var infoJob = job{
	name:         "info",
	summary:      "points, simplices, bounds and fields",
	withoutField: true,
	relations:    func(dim int) []topo.Relation { return []topo.Relation{topo.Between(dim-1, 0)} },
	run: func(_ context.Context, c topo.Complex, _ *topo.Field) (outcome, error) {
		m := c.Mesh()
		i := info{Points: m.NumPoints(), Fields: map[string]summary{}, mesh: m}
		for dim := range c.Dim() + 1 {
			i.Counts = append(i.Counts, c.Count(dim))
		}
		i.Bounds[0], i.Bounds[1] = m.Bounds()
		var missing []bool
		if g := m.Grid(); g != nil {
			i.Dims, missing = g.Dims[:], g.Missing
		}
		for _, a := range scalarArrays(m) {
			if _, taken := i.Fields[a.Name]; !taken {
				i.Fields[a.Name] = summarize(a.Values, missing)
			}
		}
		return outcome{keys: i, table: i}, nil
	},
}

type info struct {
	Points topo.InputID       `json:"points"`
	Counts []topo.ID          `json:"counts"`
	Bounds [2]topo.Point      `json:"bounds"`
	Dims   []int              `json:"dims,omitempty"`
	Fields map[string]summary `json:"fields"`

	mesh *topo.Mesh
}

// A summary leaves NaN values out, and counts them.
type summary struct {
	Min number `json:"min"`
	Max number `json:"max"`
	Sum number `json:"sum"`
	NaN int    `json:"nan,omitempty"`
}

// A number that JSON lacks is written as "Infinity", "-Infinity" or "NaN".
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if x := float64(n); math.IsInf(x, 0) || math.IsNaN(x) {
		return json.Marshal(strings.NewReplacer("+", "", "Inf", "Infinity").Replace(fmt.Sprint(x)))
	}
	return json.Marshal(float64(n))
}

func summarize(values topo.Values, missing []bool) summary {
	s := summary{Min: number(math.Inf(1)), Max: number(math.Inf(-1))}
	for i := range values.Len() {
		switch x := values.At(i); {
		case missing != nil && missing[i]:
		case math.IsNaN(x):
			s.NaN++
		default:
			s.Min, s.Max, s.Sum = min(s.Min, number(x)), max(s.Max, number(x)), s.Sum+number(x)
		}
	}
	return s
}

func (i info) Table() *topo.Table {
	var names, values []string
	add := func(name, value string) { names, values = append(names, name), append(values, value) }
	add("points", fmt.Sprint(i.Points))
	for dim, count := range i.Counts {
		add([]string{"vertices", "edges", "triangles", "tetrahedra"}[dim], fmt.Sprint(count))
	}
	if i.Dims != nil {
		add("grid", fmt.Sprintf("%d x %d x %d", i.Dims[0], i.Dims[1], i.Dims[2]))
	}
	for axis, name := range []string{"x", "y", "z"} {
		add(name, fmt.Sprintf("%.7g to %.7g", i.Bounds[0][axis], i.Bounds[1][axis]))
	}
	for _, a := range i.mesh.PointArrays() {
		s := i.Fields[a.Name]
		switch {
		case a.Components > 1:
			add("vector "+a.Name, fmt.Sprintf("%d components", a.Components))
		case s.NaN > 0:
			add("field "+a.Name, fmt.Sprintf("%.7g to %.7g, and %d NaN", s.Min, s.Max, s.NaN))
		default:
			add("field "+a.Name, fmt.Sprintf("%.7g to %.7g", s.Min, s.Max))
		}
	}
	return &topo.Table{Columns: []topo.Column{{Name: "property", Text: names}, {Name: "value", Text: values}}}
}

package fem

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// views collects the data sections on nodes, or on elements. A view's first time
// step keeps its name, and later ones are "name@step". What a view omits is NaN.
type views struct {
	arrays []topo.Array
	steps  map[viewStep]int
}

type viewStep struct {
	name string
	step int64
}

func (v *views) read(in scan.Numbers, items *tags, item string) {
	s := in.Scanner
	var key viewStep
	for i := range s.Count("the number of string tags") {
		if s.AtEnd() {
			s.Expected("a string tag", nil)
		}
		if line := s.Line(); i == 0 {
			key.name = strings.Trim(strings.TrimSpace(scan.Text(line)), `"`)
		}
	}
	for range s.Count("the number of real tags") {
		s.Float("a real tag")
	}
	var numbers []int64
	for range s.Count("the number of integer tags") {
		numbers = append(numbers, s.Int("an integer tag"))
	}
	if len(numbers) < 3 || numbers[1] < 1 || numbers[1] > 81 {
		s.Fail("expected the time step, 1 to 81 components and the number of entries, found %v", numbers)
	}
	s.Line()
	key.step = numbers[0]
	width := int(numbers[1])
	values := v.valuesOf(s, key, width, items.count)
	for range s.AsCount(numbers[2], "the number of entries") {
		at := items.position(s, in.Int(scan.Int32, "the number of a node or element"), item)
		for k := range width {
			values[at*width+k] = in.Float(scan.Float64, "a value")
		}
	}
}

// valuesOf returns the array of a time step, which several sections may fill.
func (v *views) valuesOf(s *scan.Scanner, key viewStep, width, items int) topo.Float64s {
	if at, known := v.steps[key]; known && v.arrays[at].Values.Len() == width*items {
		return v.arrays[at].Values.(topo.Float64s)
	}
	name := cmp.Or(key.name, scan.Unnamed(0))
	if slices.ContainsFunc(v.arrays, func(a topo.Array) bool { return a.Name == name }) {
		name = fmt.Sprintf("%s@%d", name, key.step)
	}
	// Sections that are nearly empty must not claim memory without bound.
	if left, _ := s.Left(); int64(len(v.arrays)+1)*int64(width)*int64(items) > 1<<20+16*(s.Offset()+left) {
		s.Fail("the data sections declare far more values than the file holds")
	}
	if v.steps == nil {
		v.steps = map[viewStep]int{}
	}
	values := slices.Repeat(topo.Float64s{math.NaN()}, width*items)
	v.steps[key], v.arrays = len(v.arrays), append(v.arrays, topo.Array{Name: name, Components: width, Values: values})
	return values
}

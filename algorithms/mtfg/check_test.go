package mtfg

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/topokernel/topokernel/algorithms/gradient"
	"github.com/topokernel/topokernel/algorithms/invariants"
	"github.com/topokernel/topokernel/algorithms/morsesmale"
	"github.com/topokernel/topokernel/algorithms/persistence"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/static"
	"github.com/topokernel/topokernel/topo/topotest"
)

var coarsest = Query{Persistence: Coarsest, EdgeLength: Coarsest}

func complexOf(tb testing.TB, m *topo.Mesh) topo.Complex {
	return topotest.Must(static.New(tb.Context(), m, static.Options{}))
}

func surveyOf(tb testing.TB, m *topo.Mesh) *invariants.Result {
	return topotest.Must(invariants.Compute(tb.Context(), complexOf(tb, m)))
}

// A sample is a model, with what the other packages say about its input.
type sample struct {
	*Model
	mesh    *topo.Mesh
	field   *topo.Field
	terrain bool
	survey  *invariants.Result
	input   *gradient.Gradient
	pairs   []persistence.Pair
}

func newSample(tb testing.TB, f *topo.Field, terrain bool, opts Options) *sample {
	tb.Helper()
	ctx, c := tb.Context(), complexOf(tb, f.Mesh())
	model, err := Build(ctx, c, f, opts)
	if err != nil {
		tb.Fatal(err)
	}
	s := &sample{Model: model, mesh: f.Mesh(), field: f, terrain: terrain, survey: surveyOf(tb, f.Mesh())}
	s.input = topotest.Must(gradient.Compute(ctx, c, f))
	s.pairs = topotest.Must(persistence.Compute(ctx, c, f)).Pairs
	return s
}

// randomSample goes through terrains, closed and one-sided surfaces, and all kinds of field.
func randomSample(tb testing.TB, seed uint64) *sample {
	random := rand.New(rand.NewPCG(seed, 1))
	a, b := 5+random.IntN(14), 4+random.IntN(10)
	var m *topo.Mesh
	terrain := false
	switch seed % 11 {
	case 0:
		m, terrain = shapes.Terrain(a, seed), true
	case 1:
		m, terrain = roughTerrain(random, a+3, false), true
	case 2:
		m, terrain = roughTerrain(random, a+3, true), true
	case 3:
		m = shapes.Sphere(a, b)
	case 4:
		m = shapes.Torus(a, b)
	case 5:
		m = shapes.KleinBottle(a, b)
	case 6:
		m = shapes.MoebiusStrip(a, b-2)
	case 7:
		if m = shapes.Torus(3, a); seed%77 == 18 { // its thousands of triangles are slow to check
			m = shapes.Pretzel(2, 6)
		}
	case 8:
		m = topotest.RandomMesh(5*seed+4, 2)
	case 9:
		m = topotest.Must(shapes.Sphere(a+4, b+4).Threshold("z", -0.8, 0.7))
	case 10:
		m, terrain = topotest.Hub(5*a, 2), true
	}
	step := []float64{0, 1, 0.02}[seed%3]
	return newSample(tb, topotest.RandomField(seed, m), terrain, Options{PersistenceStep: step})
}

// roughTerrain has shuffled ids, jittered points, mixed diagonals and orientations,
// and on request square holes.
func roughTerrain(random *rand.Rand, side int, holes bool) *topo.Mesh {
	id, points := random.Perm(side*side), make([]topo.Point, side*side)
	var cells [][]int
	for i := range points {
		x, y := i%side, i/side
		p := topo.Point{float64(x), float64(y), 3 * random.Float64()}
		if x > 0 && y > 0 && x < side-1 && y < side-1 {
			p[0], p[1] = p[0]+0.4*(random.Float64()-0.5), p[1]+0.4*(random.Float64()-0.5)
		}
		points[id[i]] = p
		if x == side-1 || y == side-1 || holes && x%4 == 2 && y%5 == 2 {
			continue
		}
		square, k := []int{id[i], id[i+1], id[i+side+1], id[i+side]}, random.IntN(4)
		cells = append(cells, []int{square[k], square[(k+1)%4], square[(k+2)%4]}, []int{square[k], square[(k+3)%4], square[(k+2)%4]})
	}
	return topotest.Must(topo.NewMesh(points, cells))
}

func (s *sample) randomQuery(random *rand.Rand) Query {
	low, high := s.mesh.Bounds()
	diagonal := math.Sqrt(squaredDistance(low, high))
	number := func(scale float64) float64 {
		x := random.Float64()
		return []float64{0, Coarsest, math.Inf(1), scale * x, scale * x * x, scale * x * x}[random.IntN(6)]
	}
	region := func() Region {
		p, r := s.mesh.Point(topo.InputID(random.IntN(int(s.mesh.NumPoints())))), diagonal*(0.01+random.Float64()/3)
		return []Region{
			Sphere{p, r}, Box{minus(p, topo.Point{r, r / 2, r}), minus(p, topo.Point{-r, -r, -r / 2})},
			Box{topo.Point{p[0] - r, p[1] - r}, topo.Point{p[0] + r, p[1]}},
		}[random.IntN(3)]
	}
	q := Query{Persistence: number(1), EdgeLength: number(diagonal)}
	if random.IntN(2) == 0 {
		q.TopologyRegion, q.PersistenceInside = region(), number(1)
	}
	if random.IntN(2) == 0 {
		q.GeometryRegion, q.EdgeLengthInside = region(), number(diagonal)
	}
	if random.IntN(3) == 0 {
		q.MorseCells = &MorseCells{Persistence: number(1), EdgeLength: number(diagonal / 2), Of: Extrema(random.IntN(3))}
	}
	return q
}

// check extracts, and holds the result to everything that is promised of it.
func (s *sample) check(t *testing.T, q Query) *Extraction {
	t.Helper()
	e, err := s.Extract(t.Context(), q)
	if err != nil {
		t.Fatalf("%+v: %v", q, err)
	}
	survey := surveyOf(t, e.Mesh)
	if !survey.Manifold || len(e.Mesh.Notes()) > 0 || !slices.Equal(shapeOf(survey), shapeOf(s.survey)) {
		t.Errorf("got %v %v, want the shape of %v", survey, e.Mesh.Notes(), s.survey)
	}
	size := topotest.Must(s.Size(t.Context(), q))
	if size != e.Size() || size.Edges != survey.Counts[1] {
		t.Errorf("Size gives %+v for %+v with %d edges", size, e.Size(), survey.Counts[1])
	}
	for i, id := range e.InputIDs {
		if e.Mesh.Point(topo.InputID(i)) != s.mesh.Point(id) || e.Field.AtInput(topo.InputID(i)) != s.field.AtInput(id) {
			t.Fatalf("point %d is not the input's point %d", i, id)
		}
	}
	if err := e.Gradient.Validate(); err != nil {
		t.Error(err)
	}
	s.checkCritical(t, e)
	s.checkPairs(t, e)
	s.checkLengths(t, e)
	if s.terrain {
		s.checkUnfolded(t, e)
	}
	if t.Failed() {
		t.Fatalf("the query was %+v, cells %+v", q, q.MorseCells)
	}
	return e
}

func shapeOf(survey *invariants.Result) (numbers []int) {
	for _, c := range survey.Components {
		numbers = append(numbers, 10000*c.Euler+100*c.Boundaries+c.Genus)
	}
	slices.Sort(numbers)
	return numbers
}

// checkCritical wants the critical cells to be the input's, less the pairs left out.
func (s *sample) checkCritical(t *testing.T, e *Extraction) {
	type named struct {
		dim    int
		vertex topo.InputID
	}
	balance := map[named]int{}
	for _, c := range s.input.Critical {
		balance[named{c.Cell.Dim(), c.Vertex}]++
	}
	for _, c := range e.Gradient.Critical {
		balance[named{c.Cell.Dim(), e.InputIDs[c.Vertex]}]--
	}
	for sign, pairs := range map[int][]persistence.Pair{-1: s.pairs, 1: e.Pairs} {
		for _, p := range pairs {
			balance[named{p.Dim, p.Birth}] += sign
			balance[named{p.Dim + 1, p.Death}] += sign
		}
	}
	if maps.DeleteFunc(balance, func(_ named, n int) bool { return n == 0 }); len(balance) > 0 {
		t.Errorf("critical cells missing (+) or extra (-): %v", balance)
	}
}

func contains(r Region, p topo.Point) bool {
	switch r := r.(type) {
	case Sphere:
		return squaredDistance(p, r.Center) <= r.Radius*r.Radius
	case Box:
		return !slices.ContainsFunc([]int{0, 1, 2}, func(k int) bool { return r.Low[k] < r.High[k] && (p[k] < r.Low[k] || p[k] > r.High[k]) })
	}
	return false
}

func sortedPairs(pairs []persistence.Pair) []persistence.Pair {
	return slices.SortedFunc(slices.Values(pairs), func(a, b persistence.Pair) int {
		return cmp.Or(cmp.Compare(a.Dim, b.Dim), cmp.Compare(a.Birth, b.Birth), cmp.Compare(a.Death, b.Death))
	})
}

func (s *sample) checkPairs(t *testing.T, e *Extraction) {
	q := e.Query
	asks := func(v topo.InputID, p persistence.Pair) bool {
		threshold := q.Persistence
		if contains(q.TopologyRegion, s.mesh.Point(v)) {
			threshold = q.PersistenceInside
		}
		return threshold < Coarsest && p.Persistence() >= threshold
	}
	wanted := slices.DeleteFunc(slices.Clone(s.pairs), func(p persistence.Pair) bool { return !asks(p.Birth, p) && !asks(p.Death, p) })
	if q.TopologyRegion == nil && !slices.Equal(sortedPairs(wanted), sortedPairs(e.Pairs)) {
		t.Errorf("got pairs %v, want exactly %v", e.Pairs, wanted)
	}
	for _, p := range wanted {
		if q.TopologyRegion != nil && !slices.Contains(e.Pairs, p) {
			t.Errorf("pair %v is missing", p)
		}
	}
}

// inChosenCells marks the input's vertices by way of package morsesmale.
func (s *sample) inChosenCells(t *testing.T, cells *MorseCells) map[topo.InputID]bool {
	if cells == nil {
		return nil
	}
	r := topotest.Must(morsesmale.Compute(t.Context(), complexOf(t, s.mesh), s.field, morsesmale.Options{}))
	chosen := func(label int32, dim int) bool {
		return label >= 0 && !slices.ContainsFunc(s.pairs, func(p persistence.Pair) bool {
			return p.Dim == dim && []topo.InputID{p.Birth, p.Death}[dim] == r.Critical[label].Vertex && p.Persistence() <= cells.Persistence
		})
	}
	in := map[topo.InputID]bool{}
	for v, label := range r.Ascending {
		in[topo.InputID(v)] = cells.Of != Maxima && chosen(label, 0)
	}
	for cell, label := range r.Descending {
		for _, v := range s.mesh.Cell(topo.ID(cell)) {
			in[v] = in[v] || cells.Of != Minima && chosen(label, 1)
		}
	}
	return in
}

// checkLengths wants each triangle to be the input's, or short enough for its
// vertices and centre; and at length 0, the input's vertices to be there.
func (s *sample) checkLengths(t *testing.T, e *Extraction) {
	q, inCells := e.Query, s.inChosenCells(t, e.Query.MorseCells)
	limit := func(p topo.Point, v topo.InputID) float64 {
		length := q.EdgeLength
		if contains(q.GeometryRegion, p) {
			length = q.EdgeLengthInside
		}
		if inCells[v] {
			return min(length, q.MorseCells.EdgeLength)
		}
		return length
	}
	for cell := range e.Mesh.NumCells() {
		v := e.Mesh.Cell(cell)
		longest, allowed, same := 0.0, limit(gradient.NewCell(v...).Center(e.Mesh), -1), true
		for k, id := range s.mesh.Cell(e.InputCells[cell]) {
			longest = max(longest, math.Sqrt(squaredDistance(e.Mesh.Point(v[k]), e.Mesh.Point(v[(k+1)%3]))))
			allowed, same = min(allowed, limit(e.Mesh.Point(v[k]), e.InputIDs[v[k]])), same && id == e.InputIDs[v[k]]
		}
		if !same && longest > allowed*(1+1e-12) {
			t.Fatalf("triangle %d has an edge of %v, but %v was asked for", cell, longest, allowed)
		}
	}
	for v := range s.mesh.NumPoints() {
		if _, present := slices.BinarySearch(e.InputIDs, v); !present && s.mesh.Used(v) && limit(s.mesh.Point(v), v) == 0 {
			t.Fatalf("vertex %d is missing at full resolution", v)
		}
	}
}

func groundArea(m *topo.Mesh, cell topo.ID) float64 {
	v := m.Cell(cell)
	a, b, c := m.Point(v[0]), m.Point(v[1]), m.Point(v[2])
	return (b[0]-a[0])*(c[1]-a[1]) - (b[1]-a[1])*(c[0]-a[0])
}

// checkUnfolded wants each triangle to face as it does in the input, and all to
// cover the same area.
func (s *sample) checkUnfolded(t *testing.T, e *Extraction) {
	got, want := 0.0, 0.0
	for cell, origin := range e.InputCells {
		area := groundArea(e.Mesh, topo.ID(cell))
		if got += math.Abs(area); !(area*groundArea(s.mesh, origin) > 0) {
			t.Fatalf("triangle %d is folded", cell)
		}
	}
	for cell := range s.mesh.NumCells() {
		want += math.Abs(groundArea(s.mesh, cell))
	}
	if math.Abs(got-want) > 1e-6*want {
		t.Errorf("the triangles cover %v, the input %v", got, want)
	}
}

// checkRestores wants the zero query to give the input's triangles and arrows.
func (s *sample) checkRestores(t *testing.T) {
	t.Helper()
	e := s.check(t, Query{})
	corners := slices.Clone(e.Mesh.Cells())
	for i, v := range corners {
		corners[i] = e.InputIDs[v]
	}
	if !slices.Equal(corners, s.mesh.Cells()) {
		t.Error("the triangles are not the input's")
	}
	toInput := func(c gradient.Cell) gradient.Cell {
		for k, v := range c.Vertices() {
			c[k] = e.InputIDs[v]
		}
		return c
	}
	if !slices.EqualFunc(e.Gradient.Critical, s.input.Critical, func(a, b gradient.Critical) bool { return toInput(a.Cell) == b.Cell }) {
		t.Error("the critical simplices are not the input's")
	}
	if !slices.EqualFunc(e.Gradient.Arrows(), s.input.Arrows(), func(a, b gradient.Arrow) bool {
		return toInput(a.Tail) == b.Tail && toInput(a.Head) == b.Head
	}) {
		t.Error("the arrows are not the input's")
	}
}

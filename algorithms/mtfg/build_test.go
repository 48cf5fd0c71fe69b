package mtfg

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/parallel"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func TestSameModelOnEveryStructure(t *testing.T) {
	for seed := range uint64(11) {
		s := randomSample(t, 3*seed)
		for i, c := range topotest.Structures(t, s.mesh) {
			got := topotest.Must(Build(parallel.WithThreads(t.Context(), 1+i%4), c, s.field, Options{}))
			if !slices.Equal(encoded(t, got), encoded(t, s.Model)) {
				t.Errorf("seed %d: %s gives another model", 3*seed, c.Name())
			}
		}
	}
}

func TestBaseIsSmall(t *testing.T) {
	for _, m := range []*topo.Mesh{shapes.Terrain(70, 1), shapes.Sphere(64, 32), shapes.Torus(64, 32), shapes.Pretzel(3, 6)} {
		for _, seed := range []uint64{0, 3, 5} {
			model := topotest.Must(Build(t.Context(), complexOf(t, m), topotest.RandomField(seed, m), Options{}))
			if model.base.NumTriangles() > m.NumCells()/20 {
				t.Errorf("field %d: %v", seed, model)
			}
		}
	}
}

func TestSimplifiesUntilNeitherCanGoOn(t *testing.T) {
	for seed := range uint64(44) {
		s := randomSample(t, seed)
		b := topotest.Must(newBuilder(t.Context(), complexOf(t, s.mesh), s.field))
		if err := errors.Join(b.findPairs(t.Context()), b.simplify(t.Context(), 0.1)); err != nil {
			t.Fatal(err)
		}
		before := len(b.removed)
		b.visitAll()
		if err := b.collapseAll(t.Context(), nil); err != nil || len(b.removed) > before || b.uncancelled > 0 {
			t.Errorf("seed %d: %d more collapses, %d pairs left; %v", seed, len(b.removed)-before, b.uncancelled, err)
		}
	}
}

func TestHubsAndNeedles(t *testing.T) {
	for _, m := range []*topo.Mesh{shapes.Sphere(1000, 1), shapes.Torus(2000, 3)} {
		s := newSample(t, topotest.RandomField(3, m), false, Options{})
		if s.checkRestores(t); s.base.NumTriangles() > m.NumCells()/10 {
			t.Error(s.Model)
		}
	}
}

func meshOf(cells ...[]int) *topo.Mesh {
	var points []topo.Point
	for i := range slices.Max(slices.Concat(cells...)) + 1 {
		x := float64(i)
		points = append(points, topo.Point{x, x * x, x * x * x})
	}
	return topotest.Must(topo.NewMesh(points, cells))
}

func TestLeastSurfaces(t *testing.T) {
	for _, m := range []*topo.Mesh{
		meshOf([]int{1, 2, 4}),
		meshOf([]int{0, 1, 2}, []int{0, 1, 3}, []int{0, 2, 3}),
		meshOf([]int{0, 1, 2}, []int{0, 1, 3}, []int{0, 2, 3}, []int{1, 2, 3}),
		meshOf([]int{0, 1, 2}, []int{1, 2, 3}, []int{2, 3, 4}, []int{3, 4, 0}, []int{4, 0, 1}),
	} {
		for seed := range uint64(7) {
			s := newSample(t, topotest.RandomField(seed, m), false, Options{})
			s.checkRestores(t)
			s.check(t, coarsest)
		}
	}
}

// With all points in one place no shape holds a collapse back, so only the link
// condition guards the topology.
func TestCoincidentPoints(t *testing.T) {
	for seed := range uint64(18) {
		like := randomSample(t, seed).mesh
		m := topotest.Must(topo.Assemble(topo.MeshData{Coords: make(topo.Float32s, 3*like.NumPoints()), Dim: 2, Cells: slices.Clone(like.Cells())}))
		s := newSample(t, topotest.RandomField(seed, m), false, Options{})
		s.checkRestores(t)
		s.check(t, coarsest)
		s.check(t, Query{Persistence: 0.3, EdgeLength: Coarsest})
	}
}

func TestTerrainOnItsSide(t *testing.T) {
	upright := shapes.Terrain(20, 1)
	var coords topo.Float64s
	for i := range upright.NumPoints() {
		p := upright.Point(i)
		coords = append(coords, p[0], 50*p[2], p[1])
	}
	m := topotest.Must(topo.Assemble(topo.MeshData{Coords: coords, Dim: 2, Cells: slices.Clone(upright.Cells())}))
	b := topotest.Must(newBuilder(t.Context(), complexOf(t, m), topotest.Must(m.Field("y"))))
	if b.shape.up != 1 {
		t.Errorf("up is axis %d, want y", b.shape.up)
	}
}

func TestTerrainWithASliverOnItsHull(t *testing.T) {
	grid := shapes.Terrain(12, 1).Geometry()
	cells := [][]int{{0, 1, 2}}
	for _, p := range grid.Polygons {
		cells = append(cells, []int{int(p[0]), int(p[1]), int(p[2])})
	}
	for _, nudge := range []float64{-1e-9, 0, 1e-9} {
		grid.Points[1][1] = nudge
		m := topotest.Must(topo.NewMesh(grid.Points, cells))
		if b := topotest.Must(newBuilder(t.Context(), complexOf(t, m), topotest.Must(m.Field("z")))); b.shape.up != 2 {
			t.Errorf("nudged by %v: up is axis %d, want z", nudge, b.shape.up)
		}
	}
}

// The more rounds of collapses run between cancellations, the less geometry the
// persistent pairs need.
func TestPersistenceStep(t *testing.T) {
	f := topotest.RandomField(0, shapes.Square(40))
	triangles := func(step float64) int {
		model := topotest.Must(Build(t.Context(), complexOf(t, f.Mesh()), f, Options{PersistenceStep: step}))
		return topotest.Must(model.Size(t.Context(), Query{Persistence: 0.5, EdgeLength: Coarsest})).Triangles
	}
	if whole, tenth, byDefault := triangles(1), triangles(0.1), triangles(0); tenth >= whole || byDefault != tenth {
		t.Errorf("%d triangles in one step, %d in ten, %d by default", whole, tenth, byDefault)
	}
}

func TestRefusals(t *testing.T) {
	square := shapes.Square(3)
	x := func(m *topo.Mesh) *topo.Field { return topotest.Must(m.Field("x")) }
	for _, c := range []struct {
		field *topo.Field
		step  float64
		want  string
	}{
		{x(meshOf([]int{0, 1, 2, 3})), 0, "cell 0 is the tetrahedron on vertices [0 1 2 3]"},
		{x(meshOf([]int{1, 2, 0}, []int{1, 2, 3}, []int{2, 1, 4})), 0, "edge between vertices 1 and 2 lies in more than two triangles"},
		{x(meshOf([]int{0, 1, 2}, []int{2, 3, 4})), 0, "triangles at vertex 2 form more than one fan"},
		{square.Sample("f", func(_, _, _ float64) float64 { return math.NaN() }), 0, "NaN at vertex 0"},
		{x(square), 10, "PersistenceStep is 10"},
		{x(square), math.NaN(), "PersistenceStep is NaN"},
	} {
		_, err := Build(t.Context(), complexOf(t, c.field.Mesh()), c.field, Options{PersistenceStep: c.step})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestRefusesExactlyTheNonManifolds(t *testing.T) {
	for seed := range uint64(200) {
		m := topotest.RandomMesh(seed, 2)
		_, err := Build(t.Context(), complexOf(t, m), topotest.RandomField(seed, m), Options{})
		if survey := surveyOf(t, m); survey.Manifold != (err == nil) {
			t.Errorf("seed %d: %v, but Build gives %v", seed, survey, err)
		}
	}
}

func TestCancelled(t *testing.T) {
	s := randomSample(t, 0)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, buildErr := Build(ctx, complexOf(t, s.mesh), s.field, Options{})
	_, extractErr := s.Extract(ctx, Query{})
	for _, err := range []error{buildErr, extractErr} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestStorageIsWhatTheFileHolds(t *testing.T) {
	s := randomSample(t, 0)
	storage := s.Storage()
	// A file has a header, a name, a checksum and the owners; it lacks the adjacencies.
	want := len(encoded(t, s.Model)) - 44 - len("f") - 32 - 8*int(s.numVertices()) + 12*int(s.base.NumTriangles()) + 4*int(s.base.NumVertices())
	if got := storage.Total().Bytes - storage.Index.Bytes; got != int64(want) {
		t.Errorf("%d bytes, want %d", got, want)
	}
	if got, want := storage.Base.Formula, int64(35*s.base.NumVertices()+26*s.base.NumTriangles()); got != want {
		t.Errorf("the formula gives %d for the base, want %d", got, want)
	}
}

func TestMissingArguments(t *testing.T) {
	square := shapes.Square(3)
	c, f := complexOf(t, square), topotest.Must(square.Field("x"))
	for want, args := range map[string]struct {
		c topo.Complex
		f *topo.Field
	}{
		"complex is nil": {nil, f},
		"field is nil":   {c, nil},
		"another mesh":   {complexOf(t, shapes.Square(4)), f},
	} {
		if _, err := Build(t.Context(), args.c, args.f, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEmptyModel(t *testing.T) {
	for _, m := range []*Model{nil, {}} {
		_, extractErr := m.Extract(t.Context(), Query{})
		_, sizeErr := m.Size(t.Context(), Query{})
		_, persistenceErr := m.SizeByPersistence(t.Context())
		_, lengthErr := m.SizeByEdgeLength(t.Context())
		for i, err := range []error{extractErr, sizeErr, persistenceErr, lengthErr} {
			if !errors.Is(err, errEmptyModel) {
				t.Errorf("call %d: got %v", i, err)
			}
		}
		if m.Table().Title != "empty MTFG" || len(m.Geometry().Points) > 0 || m.Storage() != (Storage{}) {
			t.Errorf("%v has contents", m)
		}
	}
}

package check_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/script/check"
)

func Example() {
	defer func() { fmt.Println(recover()) }()
	counts := []int32{8, 18, 12}
	check.Equal(counts[0]-counts[1]+counts[2], 2, "Euler characteristic")
	check.SameElements(counts, []int{12, 8, 18})
	check.Equal(counts, []int{8, 12, 12}, "simplices of a cube")
	// Output:
	// simplices of a cube: got [8 18 12], want [8 12 12]
	// at [1]: got 18, want 12
}

type node struct {
	id   int
	next *node
}

func ring(a, b int) *node {
	n := &node{id: a}
	n.next = &node{b, n}
	return n
}

// A vertex keeps its neighbours as a set, so its cycles run through keys.
type vertex struct {
	neighbours map[*vertex]bool
	id         int
}

func linked(a, b int) *vertex {
	v := &vertex{id: a}
	v.neighbours = map[*vertex]bool{{map[*vertex]bool{v: true}, b}: true}
	return v
}

func failure(f func()) (message string) {
	defer func() {
		if r := recover(); r != nil {
			message = r.(*check.Failure).Error()
		}
	}()
	f()
	return ""
}

func TestEqualValuesPass(t *testing.T) {
	withFunc := &struct{ f func() }{func() {}}
	for _, pair := range [][2]any{
		{int32(3), 3}, {uint8(3), 3.0}, {float32(0.1), 0.1}, {math.NaN(), math.NaN()},
		{math.Inf(1), math.Inf(1)}, {[]int32(nil), []int{}}, {[]int{}, nil}, {nil, nil}, {(*node)(nil), nil},
		{[2]int32{1, 2}, []int{1, 2}}, {map[int32][]int32{1: {2}}, map[int][]int{1: {2}}},
		{map[float64]bool{1e21 / 1e14: true}, map[int]bool{1e7: true}},
		{ring(1, 2), ring(1, 2)}, {[]any{1, "a", 2i}, []any{1.0, "a", 2i}},
		{withFunc, withFunc}, {linked(1, 2), linked(1, 2)},
		{map[float64]int{math.Copysign(0, -1): 1}, map[int]int{0: 1}}, {map[float32]int{0.1: 1}, map[float64]int{0.1: 1}},
	} {
		if got := failure(func() { check.Equal(pair[0], pair[1]) }); got != "" {
			t.Errorf("Equal(%T, %T) failed: %s", pair[0], pair[1], got)
		}
	}
}

func TestMessages(t *testing.T) {
	for _, c := range []struct {
		run  func()
		want string
	}{
		{func() { check.Equal(1, 2, "genus of", "torus") }, "genus of torus: got 1, want 2"},
		{func() { check.Equal("1", 1) }, `got "1", want 1`},
		{func() { check.Equal(nil, 0) }, "got nil, want 0"},
		{func() { check.Equal(int64(-1), uint64(math.MaxUint64)) }, "got -1, want 18446744073709551615"},
		{func() { check.Equal(int64(1<<60+1), float64(1<<60)) }, "got 1152921504606846977, want 1.152921504606847e+18"},
		{func() { check.Equal([]int{1}, []int{1, 2}) }, "got [1], want [1 2]\ngot length 1, want 2"},
		{func() { check.Equal(map[int]int{1: 2}, map[int]int{}) }, "got map[1:2], want map[]\nunwanted key 1"},
		{func() { check.Equal(map[int]int{}, map[int]int{1: 0}) }, "got map[], want map[1:0]\nmissing key 1"},
		{func() { check.Equal(map[string]node{"a": {id: 1}}, map[string]node{"a": {id: 2}}) },
			"got map[a:{id:1 next:<nil>}], want map[a:{id:2 next:<nil>}]\nat [\"a\"].id: got 1, want 2"},
		{func() { check.Near([]float64{1.04}, []int{1}, 0.05) }, ""},
		{func() { check.Near(1.06, 1, 0.05) }, "got 1.06, want 1 within 0.05"},
		{func() { check.Near(math.NaN(), 1, 0.05) }, "got NaN, want 1 within 0.05"},
		{func() { check.Near(1, 1, -1) }, "the tolerance is -1; it must be 0 or more"},
		{func() { check.SameElements([]*node{ring(1, 2), ring(3, 4)}, []*node{ring(3, 4), ring(1, 2)}) }, ""},
		{func() { check.SameElements([]int32{1, 1, 2}, []int{2, 2, 1}) },
			"got [1 1 2], want [2 2 1] in any order\nmissing: 2\nnot wanted: 1"},
		{func() { check.SameElements(1, []int{1}) }, "SameElements compares slices or arrays, not int and []int"},
		{func() { check.SameElements(nil, []int{}) }, ""},
		{func() { check.SameElements([]int{1}, nil) }, "got [1], want nil in any order\nnot wanted: 1"},
		{func() { check.Equal(float32(math.Inf(1)), 1e300) }, "got +Inf, want 1e+300"},
		{func() { check.Near(map[float64]int{1.01: 1}, map[int]int{1: 1}, 0.1) }, "got map[1.01:1], want map[1:1] within 0.1\nmissing key 1"},
		{func() { check.NoError((*os.PathError)(nil)) }, "got the error <nil>, want none"},
		{func() { check.True(true) }, ""},
		{func() { check.True(false, "closed") }, "closed: got false, want true"},
		{func() { check.NoError(nil) }, ""},
		{func() { check.NoError(errors.New("no field")) }, `got the error "no field", want none`},
	} {
		if got := failure(c.run); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestDifferenceInsideCycle(t *testing.T) {
	if got := failure(func() { check.Equal(ring(1, 2), ring(1, 3)) }); !strings.HasSuffix(got, "at .next.id: got 2, want 3") {
		t.Errorf("got %q", got)
	}
}

func TestLongValuesAreCut(t *testing.T) {
	got, want := make([]int, 50_000), make([]int, 50_000)
	got[40_000] = 1
	message := failure(func() { check.Equal(got, want) })
	if len(message) > 600 || !strings.HasSuffix(message, "at [40000]: got 1, want 0") {
		t.Errorf("got %q", message)
	}
}

func TestDifferenceBehindAKey(t *testing.T) {
	if got := failure(func() { check.Equal(linked(1, 2), linked(1, 3)) }); !strings.Contains(got, "at .neighbours: missing key") {
		t.Errorf("got %q", got)
	}
}

// The chains differ beyond what a fingerprint sees, and are each tried twice.
func TestAFailedMatchIsNotRemembered(t *testing.T) {
	chain := func(last int) *node { return &node{next: &node{next: &node{next: &node{id: last}}}} }
	a, b := chain(1), chain(2)
	if got := failure(func() { check.SameElements([]*node{a, a}, []*node{b, b}) }); !strings.Contains(got, "missing") {
		t.Errorf("got %q", got)
	}
}

func TestAWrongAnswerAboutALargeMesh(t *testing.T) {
	const n = 100_000
	got, want := make([][2]int32, n), make([][]int, n)
	for i := range n {
		got[i], want[i] = [2]int32{int32(i + 1), int32(i)}, []int{i, i + 1}
	}
	message := failure(func() { check.SameElements(got, want) })
	if !strings.Contains(message, "missing: [0 1], [1 2]") || !strings.Contains(message, "not wanted: [1 0], [2 1]") {
		t.Errorf("got %q", message)
	}
}

package topotest

import (
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/static"
)

// Structures builds m on every structure that can represent it, the static one
// first, with small clusters and caches. They are closed when the test ends.
func Structures(t testing.TB, m *topo.Mesh) []topo.Complex {
	t.Helper()
	c, err := static.New(t.Context(), m, static.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return []topo.Complex{c}
}

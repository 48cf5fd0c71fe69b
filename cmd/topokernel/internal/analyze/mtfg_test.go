package analyze

import (
	"path/filepath"
	"testing"

	"github.com/topokernel/topokernel/topo/topotest"
)

func TestMTFGOnTheCorpus(t *testing.T) {
	for _, c := range []struct{ file, field, want string }{
		{"off/3holes.off", "y", `{"full": {"counts": [3596, 10800, 7200], "critical": [2, 9, 3]}, "base": {"critical": [1, 6, 1]}}`},
		{"vtu/fertility.vtu", "y", `{"full": {"counts": [5166, 15516, 10344], "critical": [7, 15, 2]}, "base": {"critical": [1, 8, 1]}}`},
		{"off/ttk_inputData.off", "z", `{"full": {"counts": [4225, 12416, 8192], "critical": [4, 5, 2]}, "base": {"critical": [1, 0, 0]}}`},
		{"asc/srtm_colorado.asc", "values", `{"full": {"counts": [34560, 102913, 68354], "critical": [485, 882, 398]}, "base": {"critical": [1, 0, 0]}}`},
	} {
		got := topotest.Must(runJSON(t, "mtfg", filepath.Join(topotest.Shared(t), "corpus", c.file), Options{Field: c.field}))
		for name, want := range decode[map[string]object](t, []byte(c.want)) {
			compareKeys(t, c.file+", "+name, got[name].(object), want)
		}
		triangles := func(name string) float64 { return got[name].(object)["counts"].([]any)[2].(float64) }
		if t.Log(c.file, got["base"]); triangles("base") > triangles("full")/10 {
			t.Errorf("%s: the base has %v of %v triangles", c.file, triangles("base"), triangles("full"))
		}
	}
}

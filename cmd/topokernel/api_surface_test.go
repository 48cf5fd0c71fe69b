package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/topokernel/topokernel/algorithms/reeb"
	"github.com/topokernel/topokernel/cmd/topokernel/internal/analyze"
	"github.com/topokernel/topokernel/script"
	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

// cellVocabulary lists the magics, the packages that a cell can import, and the
// names that it need not declare.
func cellVocabulary(t *testing.T) (entries []string) {
	session := topotest.Must(script.NewSession(script.Options{}))
	t.Cleanup(func() { _ = session.Close() })
	for kind, typed := range map[string]string{"magic": "%", "import": `import "`, "name": ""} {
		matches := session.Complete(typed, len(typed)).Matches
		if len(matches) == 0 {
			t.Fatalf("nothing completes %q", typed)
		}
		for _, word := range matches {
			if !token.IsKeyword(word) && types.Universe.Lookup(word) == nil {
				entries = append(entries, "cell: "+kind+" "+word)
			}
		}
	}
	return entries
}

// jsonKeys lists the keys of every JSON output, from inputs that show the optional ones.
func jsonKeys(t *testing.T) (entries []string) {
	add := func(source string, text []byte) {
		var value any
		if err := json.Unmarshal(text, &value); err != nil {
			t.Fatalf("%s: %v", source, err)
		}
		entries = append(entries, keyPaths("json "+source+": ", value)...)
	}
	// A raster has dims, and its NaN is counted.
	m, dir := shapes.Terrain(12, 1), t.TempDir()
	listed, raster := filepath.Join(dir, "listed.vtk"), filepath.Join(dir, "raster.vtk")
	const rasterText = "# vtk DataFile Version 3.0\nraster\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 1\n" +
		"POINT_DATA 4\nSCALARS height float\nLOOKUP_TABLE default\nnan 1 2 3\n"
	if err := errors.Join(meshio.Write(listed, m), os.WriteFile(raster, []byte(rasterText), 0o644)); err != nil {
		t.Fatal(err)
	}
	run := func(job, path string) {
		var out bytes.Buffer
		if err := analyze.Run(t.Context(), job, path, analyze.Options{JSON: true}, &out, io.Discard); err != nil {
			t.Fatal(err)
		}
		add("analyze "+job, out.Bytes())
	}
	for _, job := range analyze.JobNames() {
		run(job, listed)
	}
	run("info", raster)
	c := topotest.Must(auto.New(t.Context(), m, auto.Options{}))
	graph := topotest.Must(reeb.Compute(t.Context(), c, topotest.Must(c.Field("height")), reeb.Options{}))
	add("reeb.Graph", topotest.Must(json.Marshal(graph)))
	return entries
}

// keyPaths names each value within a decoded JSON value, with its type.
func keyPaths(path string, value any) (paths []string) {
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			paths = append(paths, keyPaths(path+"."+key, member)...)
		}
	case []any:
		paths = append(paths, path+" array")
		for _, element := range value {
			paths = append(paths, keyPaths(path+"[]", element)...)
		}
	case float64:
		paths = append(paths, path+" number")
	default:
		paths = append(paths, fmt.Sprintf("%s %T", path, value))
	}
	return paths
}

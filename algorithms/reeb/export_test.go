package reeb

import (
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

// awkward returns a graph with infinite values and a field name full of syntax.
func awkward(t *testing.T) *Graph {
	m := topotest.Must(topo.NewMesh([]topo.Point{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {9, 9, 9}}, [][]int{{0, 1, 2}, {1, 2, 3}}))
	return allKinds(t, topotest.Must(m.NewField("a\"];\\N\n&lt;", topo.Float64s{math.Inf(-1), 2.5, math.Inf(1), 1, 0})))[0]
}

func TestJSON(t *testing.T) {
	const want = `{"format":"topokernel-reeb","version":1,"kind":"Reeb graph","field":"a\"];\\N\n\u0026lt;","simplified":false,"loops":0,` +
		`"nodes":[{"vertex":0,"value":"-Infinity","position":[0,0,0]},{"vertex":3,"value":1,"position":[1,1,0]},` +
		`{"vertex":1,"value":2.5,"position":[1,0,0]},{"vertex":2,"value":"Infinity","position":[0,1,0]}],` +
		`"arcs":[{"lower":0,"upper":2,"size":0},{"lower":1,"upper":2,"size":0},{"lower":2,"upper":3,"size":0}],"segmentation":[-1,-1,-1,-1,-1]}`
	if got := string(topotest.Must(json.Marshal(awkward(t)))); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestGraphViz(t *testing.T) {
	const want = `digraph {
	rankdir=BT;
	label="Reeb graph of a\"];\\N &amp;lt;";
	0 [label="minimum 0\n-Inf"];
	3 [label="minimum 3\n1"];
	1 [label="join 1\n2.5"];
	2 [label="maximum 2\n+Inf"];
	0 -> 1 [label=0];
	3 -> 1 [label=1];
	1 -> 2 [label=2];
}
`
	if got := awkward(t).GraphViz(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestSave(t *testing.T) {
	g, dir := awkward(t), t.TempDir()
	for name, want := range map[string]string{"g.json": string(topotest.Must(json.Marshal(g))) + "\n", "g.DOT": g.GraphViz()} {
		path := filepath.Join(dir, name)
		if err := g.Save(path); err != nil || string(topotest.Must(os.ReadFile(path))) != want {
			t.Errorf("%s: error %v, or wrong contents", name, err)
		}
	}
	if err := g.Save(filepath.Join(dir, "g.txt")); err == nil || !strings.Contains(err.Error(), ".json, .dot or .gv") {
		t.Errorf("unknown extension: got %v", err)
	}
	if err := g.Save(filepath.Join(dir, "missing", "g.json")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("missing folder: got %v", err)
	}
}

func TestVTKReadsTheSkeleton(t *testing.T) {
	python, path := topotest.Python(t), filepath.Join(t.TempDir(), "skeleton.vtp")
	if err := meshio.Write(path, allKinds(t, topotest.Must(shapes.Torus(32, 16).Field("z")))[0]); err != nil {
		t.Fatal(err)
	}
	out, err := exec.CommandContext(t.Context(), python, "-c", `
import sys
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader
reader = vtkXMLPolyDataReader()
reader.SetFileName(sys.argv[1])
reader.Update()
data = reader.GetOutput()
arcs = data.GetCellData().GetArray("arc")
print(data.GetNumberOfVerts(), data.GetNumberOfLines(), [arcs.GetValue(i) for i in range(8)])`, path).CombinedOutput()
	if got, want := strings.TrimSpace(string(out)), "4 4 [-1, -1, -1, -1, 0, 1, 2, 3]"; err != nil || got != want {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
}

func TestTable(t *testing.T) {
	var rows [3][]string
	for _, column := range awkward(t).Table().Columns {
		for i := range rows {
			if column.Numbers == nil {
				rows[i] = append(rows[i], column.Text[i])
			} else {
				rows[i] = append(rows[i], string(topotest.Must(number(column.Numbers.At(i)).MarshalJSON())))
			}
		}
	}
	if got, want := strings.Join(rows[1], " "), "1 3 minimum 1 1 join 2.5 0"; got != want {
		t.Errorf("got row %q, want %q", got, want)
	}
}

func TestArcField(t *testing.T) {
	g := allKinds(t, topotest.Must(shapes.Torus(12, 8).Field("z")))[0]
	arcs := topotest.Must(g.ArcField())
	for v, arc := range g.Segmentation {
		if got := arcs.AtInput(topo.InputID(v)); got != float64(arc) {
			t.Errorf("vertex %d: got %v, want %d", v, got, arc)
		}
	}
}

func TestSkeletonRunsInsideTheTorus(t *testing.T) {
	g := allKinds(t, topotest.Must(shapes.Torus(128, 64).Field("z")))[0]
	skeleton := g.Geometry()
	for _, arc := range []int{1, 2} {
		line := skeleton.Lines[arc]
		if len(line) < 8 || int(line[0]) != g.Arcs[arc].Lower || int(line[len(line)-1]) != g.Arcs[arc].Upper {
			t.Fatalf("arc %d is drawn as %v", arc, line)
		}
		for i, point := range line[1:] {
			p := skeleton.Points[point]
			if fromCore := math.Hypot(math.Hypot(p[0], p[2])-1, p[1]); fromCore > 0.4001 || p[2] <= skeleton.Points[line[i]][2] {
				t.Errorf("arc %d passes through %v", arc, p)
			}
		}
	}
}

func TestSkeletonIsFiniteOnAnyField(t *testing.T) {
	eachRandomField(t, 35, func(name string, f *topo.Field) {
		g := allKinds(t, f)[0]
		skeleton := g.Geometry()
		if len(skeleton.Lines) != len(g.Arcs) || skeleton.CellArrays[0].Values.Len() != len(g.Nodes)+len(g.Arcs) ||
			slices.ContainsFunc(skeleton.Points, func(p topo.Point) bool { return math.IsNaN(p[0] + p[1] + p[2]) }) {
			t.Fatalf("%s: %+v", name, skeleton)
		}
	})
}

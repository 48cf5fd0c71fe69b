package meshio_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/topo/meshio"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

func attach(t *testing.T, content []byte) string {
	m, err := meshio.AttachFields(shapes.Square(2), save(t.TempDir(), "f.csv", content))
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(describe(m).Fields)
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	for form, change := range asSaved {
		if got := attach(t, change(topotest.Must(os.ReadFile("testdata/fields.csv")))); got != "map[depth:[-1 -2 -3 -4] height:[1.5 2.5 3.5 4.25]]" {
			t.Errorf("%s: got %s", form, got)
		}
	}
}

func npy(order, shape, data string) string {
	header := fmt.Sprintf("{'descr': '|u1', 'fortran_order': %s, 'shape': (%s), }\n", order, shape)
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + data
}

func TestFieldFiles(t *testing.T) {
	for content, want := range map[string]string{
		"1\n2\n3\n4\n":            "map[values:[1 2 3 4]]",
		"1.5 5\n2  6\n3 7\n4 8\n": "map[values:[1.5 2 3 4] values2:[5 6 7 8]]",
		"Survey;\n;\nH\xf6he;t\n1,5;1\n2;\n3,25;3\n4;4\n":   "map[Höhe:[1.5 2 3.25 4] t:[1 NaN 3 4]]",
		"Survey 2024\nh\n1,5\n2\n3,25\n4,5\n":               "map[h:[1.5 2 3.25 4.5]]",
		"a,b\n1,5\n2,6\n3,7\n4,8\n":                         "map[a:[1 2 3 4] b:[5 6 7 8]]",
		"a,b\n\"1,5\",1\n2,2\n3,3\n4,4\n":                   "map[a:[1.5 2 3 4] b:[1 2 3 4]]",
		"vertex,f\n3,30\n0,0\n2,20\n1,10\n":                 "map[f:[0 10 20 30]]",
		"1,5\n2,6\n3,7\n4,8\n":                              `f.csv:1: "1,5" may be two integers or one number with a decimal comma`,
		"a\tb\n1,234\t1\n2\t2\n3\t3\n4\t4\n":                `f.csv:2: the comma in "1,234" may mark decimals or thousands`,
		"a;b\n1.234;1\n2,5;2\n3;3\n4;4\n":                   "f.csv:3: column 1 has both points and commas",
		"f\n1\n2\nthree\n4\n":                               `f.csv:4: expected a number in column 1, found "three"`,
		"f\n1\n2\n3\n":                                      "f.csv:2: the mesh has 4 points, but there are 3 rows",
		"id,f\n0,1\n1,2\n1,3\n3,4\n":                        `column "id" must name each point once, but row 3 of the data has 1`,
		"id,f\n,K\n1,10\n0,0\n2,20\n3,30\n":                 "map[f:[0 10 20 30]]",
		"id,f\n-,K\n1,10\n0,0\n2,20\n3,30\n":                "map[f:[0 10 20 30]]",
		"f\n[K]\n1\n2\n3\n4\n":                              "map[f:[1 2 3 4]]",
		"Survey, June\nf,g\n1,5\n2,6\n3,7\n4,8\n":           "map[f:[1 2 3 4] g:[5 6 7 8]]",
		",f\n0,5\n1,6\n2,7\n3,8\n":                          "map[f:[5 6 7 8]]",
		"```\nf,t\n#N/A,a\n2,b\n3,c\n4,d\n```\n":            "map[f:[NaN 2 3 4]]",
		"# note\nf,g\nn/a,1\n2,2\n3,3\n4,4\n":               "map[f:[NaN 2 3 4] g:[1 2 3 4]]",
		"f,g\n#DIV/0!,1\n2,2\n3,3\n4,4\n":                   `f.csv:2: expected a number in column 1, found "#DIV/0!"`,
		"f,f\n1,1\n2,2\n3,3\n4,4\n":                         `two columns are named "f"`,
		"f\n1\n2\n3\n4\n10\n":                               "f.csv:6: the mesh has 4 points, but the rows of data from line 2 on are more",
		npy("False", "4,", "\x01\x02\x03\x04"):              "map[values:[1 2 3 4]]",
		npy("False", "2, 2", "\x01\x02\x03\x04"):            "map[values:[1 2 3 4]]",
		npy("True", "4, 2", "\x01\x02\x03\x04\x05\x06\a\b"): "map[values:[1 5 2 6 3 7 4 8]]",
		npy("False", "3,", "\x01\x02\x03"):                  "each of the mesh's 4 points",
	} {
		if got := attach(t, []byte(content)); !strings.Contains(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", content, got, want)
		}
	}
}

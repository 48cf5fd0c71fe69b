package analyze

import (
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/topokernel/topokernel/topo/auto"
	"github.com/topokernel/topokernel/topo/topotest"
)

// object is decoded JSON.
type object = map[string]any

func decode[T any](t *testing.T, data []byte) (value T) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

func runJSON(t *testing.T, job, path string, opts Options) (object, error) {
	t.Helper()
	var out bytes.Buffer
	opts.JSON = true
	if err := Run(t.Context(), job, path, opts, &out, io.Discard); err != nil {
		return nil, err
	}
	return decode[object](t, out.Bytes()), nil
}

func compareKeys(t *testing.T, what string, got, want object, opts ...cmp.Option) {
	t.Helper()
	for key := range want {
		if diff := cmp.Diff(want[key], got[key], opts...); diff != "" {
			t.Errorf("%s, key %s (-want +got):\n%.1000s", what, key, diff)
		}
	}
}

func TestCorpusAnswers(t *testing.T) {
	for i, answer := range topotest.Answers(t) {
		// Large files take the structures in turn; small ones take all.
		structures := append(auto.Names(), "auto")
		if info, err := runJSON(t, "info", answer.Path, Options{}); err == nil && info["points"].(float64) > 20_000 {
			structures = []string{auto.Names()[i%len(auto.Names())], "auto"}
		}
		for job, want := range answer.Jobs {
			for threads, structure := range structures {
				got, err := runJSON(t, job, answer.Path, Options{Field: answer.Field, Structure: structure, Threads: threads % 3})
				switch what := answer.Name + ", " + job + " on " + structure; {
				case err == nil:
					compareKeys(t, what, got, decode[object](t, want))
				case structure == "grid" && strings.Contains(err.Error(), "needs a regular grid"):
				case structure == "ia" && strings.Contains(err.Error(), "cannot hold this mesh"):
				default:
					t.Errorf("%s: %v", what, err)
				}
			}
		}
	}
}

func TestCorpusInfo(t *testing.T) {
	corpus := filepath.Join(topotest.Shared(t), "corpus")
	type entry struct {
		File           string
		Expect         json.RawMessage
		RefusalAllowed bool `json:"refusal_allowed"`
	}
	for _, e := range decode[[]entry](t, topotest.Must(os.ReadFile(filepath.Join(corpus, "manifest.json")))) {
		got, err := runJSON(t, "info", filepath.Join(corpus, e.File), Options{})
		switch refusal := string(e.Expect) == `"refusal"`; {
		case err == nil && refusal:
			t.Errorf("%s was not refused", e.File)
		case err == nil:
			compareKeys(t, e.File, got, decode[object](t, e.Expect), cmpopts.EquateApprox(1e-5, 1e-12))
		case !refusal && !e.RefusalAllowed:
			t.Error(err)
		}
	}
}

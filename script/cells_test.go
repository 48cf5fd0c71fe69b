package script

import (
	"context"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/topokernel/topokernel/kernel/eval"
)

// recorder is an eval.Output that keeps what goes to standard error.
type recorder struct {
	mu       sync.Mutex
	stderr   strings.Builder
	displays []eval.Bundle
}

func (r *recorder) Write(_ eval.Stream, text string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.stderr.WriteString(text)
}

func (r *recorder) errorText() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.stderr.String()
}

func (r *recorder) Display(_ string, data eval.Bundle) { r.displays = append(r.displays, data) }
func (r *recorder) Update(string, eval.Bundle)         {}
func (r *recorder) Clear(bool)                         {}

func (r *recorder) Input(_ context.Context, prompt string, _ bool) (string, error) {
	return "answer to " + prompt, nil
}

// A notebook is a session whose standard output goes to a file.
type notebook struct {
	testing.TB
	*Session
	recorder
	stdout *os.File
	read   int
	count  int
}

func newNotebook(t testing.TB) *notebook {
	file, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	if err != nil {
		t.Fatal(err)
	}
	session, err := NewSession(Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := errors.Join(session.Close(), file.Close()); err != nil {
			t.Error(err)
		}
	})
	return &notebook{TB: t, Session: session, stdout: file}
}

// An outcome is all that a user sees of one cell.
type outcome struct {
	stdout, value string
	err           *eval.Error
}

func (o outcome) errorText() string {
	if o.err == nil {
		return ""
	}
	return o.err.Name + "\n" + strings.Join(o.err.Traceback, "\n") + "\n"
}

func (n *notebook) try(ctx context.Context, code string) (o outcome) {
	n.Helper()
	n.count++
	saved := os.Stdout
	os.Stdout = n.stdout
	bundle, err := n.Execute(ctx, eval.Cell{Code: code, Count: n.count}, &n.recorder)
	os.Stdout = saved
	if err != nil && !errors.As(err, &o.err) {
		n.Fatalf("%v is not an *eval.Error", err)
	}
	all, err := os.ReadFile(n.stdout.Name())
	if err != nil {
		n.Fatal(err)
	}
	o.stdout, o.value, n.read = string(all[n.read:]), bundle["text/plain"], len(all)
	return o
}

// do runs a cell that must succeed.
func (n *notebook) do(code string) outcome {
	n.Helper()
	o := n.try(context.Background(), code)
	if o.err != nil {
		n.Fatalf("%s\nfailed: %s", code, o.errorText())
	}
	return o
}

var marker = regexp.MustCompile(`(?m)^-- (\w+) --\n`)

// TestNotebooks runs the files described in testdata/README.md.
func TestNotebooks(t *testing.T) {
	files, err := filepath.Glob("testdata/*/*.txt")
	if err != nil || len(files) == 0 {
		t.Fatal("no notebooks", err)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".txt"), func(t *testing.T) {
			text, err := os.ReadFile(file)
			if err != nil {
				t.Fatal(err)
			}
			var cells []map[string]string
			bodies := marker.Split(string(text), -1)[1:]
			for i, match := range marker.FindAllStringSubmatch(string(text), -1) {
				if match[1] == "cell" {
					cells = append(cells, map[string]string{})
				}
				cells[len(cells)-1][match[1]] = bodies[i]
			}
			n := newNotebook(t)
			for _, c := range cells {
				n.expect(c, strings.HasPrefix(filepath.Base(file), "invalid-"))
			}
		})
	}
}

func (n *notebook) expect(c map[string]string, mustRefuse bool) {
	before := n.errorText()
	got := n.try(context.Background(), c["cell"])
	if stderr := strings.TrimPrefix(n.errorText(), before); stderr != c["stderr"] && (c["stderr"] != "" || strings.Contains(stderr, "warning:")) {
		n.Errorf("cell %d:\n%swrote to standard error:\n%swant:\n%s", n.count, c["cell"], stderr, c["stderr"])
	}
	want, fails := c["error"]
	if fails != (got.err != nil) || !strings.Contains(got.errorText(), strings.TrimSuffix(want, "\n")) ||
		fails && mustRefuse && got.err.Name != "CompileError" || strings.Contains(got.errorText(), "a fault in topokernel") {
		n.Errorf("cell %d:\n%sgot error: %s\nwant error (%t): %s", n.count, c["cell"], got.errorText(), fails, want)
	}
	if got.stdout != c["stdout"] {
		n.Errorf("cell %d:\n%sprinted:\n%swant:\n%s", n.count, c["cell"], got.stdout, c["stdout"])
	}
	if want, ok := c["value"]; ok && strings.TrimSpace(got.value) != strings.TrimSpace(want) {
		n.Errorf("cell %d:\n%shas the value %q, want %q", n.count, c["cell"], got.value, want)
	}
}

func TestLongValueIsCut(t *testing.T) {
	got := newNotebook(t).do(`strings.Repeat("x", 100_007)`).value
	if rest := strings.TrimLeft(got, "x"); rest != " ... (7 more bytes; fmt.Println prints all)" {
		t.Errorf("the value ends in %q", rest)
	}
}

func TestProgramWithFlagsRunsAgain(t *testing.T) {
	defer func(saved *flag.FlagSet) { flag.CommandLine = saved }(flag.CommandLine)
	n := newNotebook(t)
	for _, size := range []string{"3", "4"} {
		got := n.do("package main\nimport \"flag\"\nvar size = flag.Int(`size`, " + size + ", ``)\nfunc main() { fmt.Print(*size) }")
		if got.stdout != size {
			t.Errorf("got %q, want %s", got.stdout, size)
		}
	}
}

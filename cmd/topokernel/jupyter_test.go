package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/topokernel/topokernel/topo/topotest"
)

// A jupyter is a Python environment that knows this build's kernel, and reads
// none of the user's Jupyter settings.
type jupyter struct {
	python string
	env    []string
}

func newJupyter(t testing.TB) jupyter {
	t.Helper()
	python, home := topotest.Python(t), t.TempDir()
	if output, err := exec.Command("topokernel", "install", "--prefix", home).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	return jupyter{python, append(os.Environ(),
		"PATH="+filepath.Dir(python)+string(os.PathListSeparator)+os.Getenv("PATH"),
		"JUPYTER_DATA_DIR="+filepath.Join(home, "share", "jupyter"),
		"JUPYTER_CONFIG_DIR="+filepath.Join(home, "config"),
		"JUPYTER_RUNTIME_DIR="+filepath.Join(home, "runtime"),
		"IPYTHONDIR="+filepath.Join(home, "ipython"))}
}

// run runs Python in dir ("" for this package's folder) and returns what it printed.
func (j jupyter) run(t testing.TB, dir string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), j.python, args...)
	cmd.Dir, cmd.Env = dir, j.env
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("python %q: %v\n%s", args, err, output)
	}
	return string(output)
}

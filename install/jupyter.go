package install

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

const labRequirement = "jupyterlab>=4,<5"

// findLab returns the command that starts JupyterLab: the user's own, or else
// one in a private environment, which is made on first use.
func findLab(ctx context.Context, log io.Writer) ([]string, error) {
	// Version managers keep a shim for a program that the chosen Python may lack.
	if lab, err := exec.LookPath("jupyter-lab"); err == nil &&
		(filepath.Base(filepath.Dir(lab)) != "shims" || succeeds(ctx, lab, "--version")) {
		return []string{lab}, nil
	}
	if jupyter, err := exec.LookPath("jupyter"); err == nil && succeeds(ctx, jupyter, "lab", "--version") {
		return []string{jupyter, "lab"}, nil
	}
	python, err := privatePython(ctx, log)
	return []string{python, "-m", "jupyterlab"}, err
}

func succeeds(ctx context.Context, name string, args ...string) bool {
	return exec.CommandContext(ctx, name, args...).Run() == nil
}

func findPython(ctx context.Context) (string, error) {
	for _, name := range []string{"python3", "python", "py"} {
		python, err := exec.LookPath(name)
		if err == nil && succeeds(ctx, python, "-c", "import sys; sys.exit(sys.version_info < (3, 9))") {
			return python, nil
		}
	}
	return "", errors.New("found no Python 3.9 or later on PATH, which Jupyter needs; " +
		"'topokernel run' and 'topokernel repl' work without it")
}

// privatePython returns the interpreter of an environment that has JupyterLab.
func privatePython(ctx context.Context, log io.Writer) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	env := filepath.Join(cache, "topokernel", "jupyter")
	python := filepath.Join(env, "bin", "python")
	if runtime.GOOS == "windows" {
		python = filepath.Join(env, "Scripts", "python.exe")
	}
	// The marker tells a finished set-up from an interrupted one, and the import
	// one whose Python has since been upgraded or removed.
	marker := filepath.Join(env, "ready")
	const probe = "import importlib.util as u, sys; sys.exit(not u.find_spec('jupyterlab'))"
	if _, err := os.Stat(marker); err == nil && succeeds(ctx, python, "-c", probe) {
		return python, nil
	}

	system, err := findPython(ctx)
	if err != nil {
		return "", err
	}
	fmt.Fprintf(log, "JupyterLab was not found. Setting it up, once, in %s\n", env)
	run := func(name string, args ...string) error {
		cmd := exec.CommandContext(ctx, name, args...)
		cmd.Stdout, cmd.Stderr = log, log
		return cmd.Run()
	}
	if err := run(system, "-m", "venv", "--clear", env); err != nil {
		return "", fmt.Errorf("cannot make a Python environment (on Debian and Ubuntu, install python3-venv): %w", err)
	}
	if err := run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", labRequirement); err != nil {
		return "", fmt.Errorf("pip could not install JupyterLab; run the command again to retry: %w", err)
	}
	return python, os.WriteFile(marker, nil, 0o644)
}

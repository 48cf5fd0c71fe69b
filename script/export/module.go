package export

import (
	"bytes"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/topokernel/topokernel"
)

const (
	module = "github.com/topokernel/topokernel"
	// libraryDir is where the program's copy of the library goes.
	libraryDir = "topokernel"
)

// moduleFiles returns what to write, by slash-separated name.
func moduleFiles(p *program) (map[string][]byte, error) {
	source := topokernel.Source()
	goMod, err := fs.ReadFile(source, "go.mod")
	if err != nil {
		return nil, err
	}
	// What follows the module line gives Go's version, then the requirements.
	_, requirements, _ := strings.Cut(strings.ReplaceAll(string(goMod), "\r", ""), "\n\n")
	version, _, _ := strings.Cut(requirements, "\n")
	files := map[string][]byte{"main.go": p.source, "go.mod": []byte("module notebook\n\n" + version + "\n")}
	if err := copyPackages(files, source, p.imports); err != nil || len(files) == 2 {
		return files, err
	}
	files["go.mod"] = fmt.Appendf(nil, "module notebook\n\n%s\nrequire %s v0.0.0\n\nreplace %[2]s => ./%s\n", requirements, module, libraryDir)
	files[libraryDir+"/go.mod"] = goMod
	if licence, err := fs.ReadFile(source, "LICENSE"); err == nil {
		files[libraryDir+"/LICENSE"] = licence
	}
	files["go.sum"], err = fs.ReadFile(source, "go.sum")
	return files, err
}

// copyPackages adds the library's packages among imports, and those they import.
func copyPackages(files map[string][]byte, source fs.FS, imports []string) error {
	seen := map[string]bool{}
	for queue := slices.Clone(imports); len(queue) > 0; queue = queue[1:] {
		dir, ours := strings.CutPrefix(queue[0], module+"/")
		if !ours || seen[dir] {
			continue
		}
		seen[dir] = true
		names, err := packageFiles(source, dir)
		if err != nil {
			return err
		}
		for _, name := range names {
			data, err := fs.ReadFile(source, name)
			if err != nil {
				return err
			}
			files[libraryDir+"/"+name] = data
			queue = append(queue, importsOf(name, data)...)
		}
	}
	return nil
}

// packageFiles lists a package's files, with those that it may embed and without
// tests or other packages.
func packageFiles(source fs.FS, dir string) (names []string, err error) {
	err = fs.WalkDir(source, dir, func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case !entry.IsDir() && !strings.HasSuffix(name, "_test.go"):
			names = append(names, name)
		case entry.IsDir() && name != dir:
			if code, _ := fs.Glob(source, name+"/*.go"); len(code) > 0 || entry.Name() == "testdata" {
				return fs.SkipDir
			}
		}
		return nil
	})
	return names, err
}

func importsOf(name string, data []byte) (paths []string) {
	if path.Ext(name) != ".go" {
		return nil
	}
	file, _ := parser.ParseFile(token.NewFileSet(), name, data, parser.ImportsOnly) // it is compiled into this binary
	for _, spec := range file.Imports {
		paths = append(paths, strings.Trim(spec.Path.Value, `"`))
	}
	return paths
}

// save writes nothing unless it may write everything.
func save(files map[string][]byte, dir, input string, force bool) error {
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		if err := mayWrite(filepath.Join(dir, name), files[name], input, force); err != nil {
			return err
		}
	}
	for _, name := range names {
		target := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(target, files[name], 0o666); err != nil {
			return err
		}
	}
	return nil
}

func mayWrite(target string, data []byte, input string, force bool) error {
	old, err := os.ReadFile(target)
	switch {
	case errors.Is(err, fs.ErrNotExist), err == nil && bytes.Equal(old, data):
		return nil
	case err != nil:
		return err
	case sameFile(target, input):
		return fmt.Errorf("%s is the file being exported; choose another folder", target)
	case !force:
		return fmt.Errorf("%s exists and would change; choose another folder, or replace it with --force", target)
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

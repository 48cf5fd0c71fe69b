package runner

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func (r *run) save() (err error) {
	r.recording.store()
	var content []byte
	if strings.EqualFold(filepath.Ext(r.Output), ".html") {
		content, err = renderPage(r.nb, r.path)
	} else {
		content, err = r.nb.Encode()
	}
	if err == nil {
		err = replaceFile(r.Output, content)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", r.Output, err)
	}
	return nil
}

// checkWritable finds a mistyped output path before a long run, not after it.
func checkWritable(path string) error {
	if path == "" {
		return nil
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return fmt.Errorf("cannot write %s: it is not a regular file", path)
	}
	temp, err := createBeside(resolve(path))
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return errors.Join(temp.Close(), os.Remove(temp.Name()))
}

// resolve follows links, so that they survive the replacement of their target.
func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func createBeside(path string) (*os.File, error) {
	name := filepath.Join(filepath.Dir(path), ".topokernel-"+rand.Text())
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// replaceFile leaves an existing file as it was unless all went well.
func replaceFile(path string, content []byte) error {
	path = resolve(path)
	temp, err := createBeside(path)
	if err != nil {
		return err
	}
	if old, statErr := os.Stat(path); statErr == nil {
		err = temp.Chmod(old.Mode().Perm())
	}
	_, writeErr := temp.Write(content)
	if err = errors.Join(err, writeErr, temp.Sync(), temp.Close()); err == nil {
		err = os.Rename(temp.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temp.Name()))
	}
	return nil
}

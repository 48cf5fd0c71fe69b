package meshio

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/klauspost/compress/gzip"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/emit"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
	"github.com/topokernel/topokernel/topo/meshio/internal/sheet"
	"github.com/topokernel/topokernel/topo/meshio/internal/surface"
	"github.com/topokernel/topokernel/topo/meshio/internal/vtk"
)

// Write saves a mesh or a result in the format of the path's extension: .vtu, .vtk,
// and for all but tetrahedra .vtp and .obj; for polygons alone also .ply and .off.
// OFF and OBJ hold no arrays. A further .gz packs the file.
func Write(path string, source topo.Geometric) error {
	write := map[string]func(*bufio.Writer, *emit.Model) error{
		".vtu": vtk.WriteVTU, ".vtp": vtk.WriteVTP, ".vtk": vtk.WriteLegacy,
		".ply": surface.WritePLY, ".off": surface.WriteOFF, ".obj": surface.WriteOBJ,
	}[scan.Extension(path)]
	if write == nil {
		return fmt.Errorf("writing %s: the extension must be .vtu, .vtp, .vtk, .ply, .off or .obj; WriteCSV writes tables", path)
	}
	if isNil(source) {
		return fmt.Errorf("writing %s: the mesh or result is nil", path)
	}
	model, err := emit.NewModel(source)
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return WriteFile(path, packedIfNamed(path, func(w io.Writer) error {
		buffered := bufio.NewWriterSize(w, 64<<10)
		if err := write(buffered, model); err != nil {
			return err
		}
		return buffered.Flush()
	}))
}

// WriteCSV saves a result's table. Text that a spreadsheet would take for a formula
// gets an apostrophe in front. A path that ends in .gz is packed.
func WriteCSV(path string, source topo.Tabular) error {
	if isNil(source) {
		return fmt.Errorf("writing %s: the result is nil", path)
	}
	return WriteFile(path, packedIfNamed(path, func(w io.Writer) error { return sheet.Write(w, source.Table()) }))
}

func isNil[T any](source T) bool {
	v := reflect.ValueOf(source)
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
}

func isGzipName(path string) bool { return strings.EqualFold(filepath.Ext(path), ".gz") }

func packedIfNamed(path string, write func(io.Writer) error) func(io.Writer) error {
	if !isGzipName(path) {
		return write
	}
	return func(w io.Writer) error {
		packed := gzip.NewWriter(w)
		return errors.Join(write(packed), packed.Close())
	}
}

// WriteFile saves what write produces, all or nothing: an existing file is replaced
// only once the new one is complete. It keeps that file's permissions, and follows
// a symbolic link to it.
func WriteFile(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func replace(path string, write func(io.Writer) error) (err error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, statErr := os.Stat(path)
	if statErr == nil && !old.Mode().IsRegular() {
		return errors.New("it is not a regular file")
	}
	temp, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".new-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cmp.Or(errors.Unwrap(err), err) // without the temporary name
	}
	renamed := false
	defer func() { // also if write panics
		if !renamed {
			_, _ = temp.Close(), os.Remove(temp.Name())
		}
	}()
	if statErr == nil {
		_ = temp.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := write(temp); err != nil {
		return err
	}
	if err := errors.Join(temp.Sync(), temp.Close()); err != nil {
		return err
	}
	err = os.Rename(temp.Name(), path)
	renamed = err == nil
	return err
}

package runner

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/topokernel/topokernel/topo/meshio"
)

func (r *run) save() (err error) {
	r.recording.store()
	var content []byte
	if strings.EqualFold(filepath.Ext(r.Output), ".html") {
		content, err = renderPage(r.nb, r.path)
	} else {
		content, err = r.nb.Encode()
	}
	if err != nil {
		return err
	}
	return meshio.WriteFile(r.Output, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// checkWritable finds a mistyped output path before a long run, not after it,
// by starting a write and giving it up.
func checkWritable(path string) error {
	if path == "" {
		return nil
	}
	giveUp := errors.New("only a trial")
	if err := meshio.WriteFile(path, func(io.Writer) error { return giveUp }); !errors.Is(err, giveUp) {
		return err
	}
	return nil
}

package raster

import (
	"bytes"
	"cmp"
	"compress/bzip2"
	"encoding/hex"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/meshio/internal/scan"
)

// maxDataFiles bounds the slices that a pattern may name.
const maxDataFiles = 1 << 20

func (f *nrrd) samples(n int) topo.Values {
	kind := nrrdKinds[strings.TrimSuffix(squeeze(f.need("type")), "_t")]
	if kind == 0 {
		f.Expected("a number type such as float", []byte(f.need("type")))
	}
	if f.fields["datafile"] == "" {
		return f.part(f.Scanner, kind, n)
	}
	names := f.dataFiles()
	if len(names) == 0 || n%len(names) != 0 {
		f.Fail("%d samples cannot be shared equally by %d data files", n, len(names))
	}
	var values topo.Values
	for _, name := range names {
		if !filepath.IsAbs(name) {
			name = filepath.Join(filepath.Dir(f.Path), name)
		}
		f.Companion(name, func(s *scan.Scanner) {
			if part := f.part(s, kind, n/len(names)); values == nil {
				values = part
			} else {
				values = scan.Concat(values, part)
			}
		})
	}
	return values
}

func (f *nrrd) dataFiles() (names []string) {
	words := strings.Fields(f.fields["datafile"])
	if words[0] == "LIST" {
		return f.listed
	}
	if len(words) < 4 || !regexp.MustCompile(`^[^%]*%\d{0,2}d[^%]*$`).MatchString(words[0]) {
		return []string{f.fields["datafile"]}
	}
	first, last, step := f.integer("data file", words[1]), f.integer("data file", words[2]), f.integer("data file", words[3])
	if step == 0 || uint64((last-first)/step) >= maxDataFiles {
		f.Fail("the data files from %d to %d in steps of %d are none, or over %d", first, last, step, maxDataFiles)
	}
	for i := range (last-first)/step + 1 {
		names = append(names, fmt.Sprintf(words[0], first+i*step))
	}
	return names
}

// part reads n samples from the header's own file or from one data file.
func (f *nrrd) part(s *scan.Scanner, kind scan.Kind, n int) topo.Values {
	for range f.integer("line skip", cmp.Or(f.fields["lineskip"], "0")) {
		s.SkipPast("\n")
	}
	in := scan.Numbers{Scanner: s, Encoding: scan.LittleEndian}
	skip, size := f.integer("byte skip", cmp.Or(f.fields["byteskip"], "0")), int64(n)*int64(kind.Size())
	left, exact := s.Left()
	// One byte past the declared size is read, which lets a checksum be seen.
	bounded := func(source io.Reader) *scan.Scanner {
		if skip == -1 {
			skip = 0
			return tail(s, source, size)
		}
		return s.Part(io.LimitReader(source, max(skip, 0)+size+1), max(skip, 0)+size+1, false)
	}
	switch encoding := squeeze(f.need("encoding")); encoding {
	case "raw":
	case "ascii", "text", "txt":
		in.Encoding = scan.ASCII
	case "gzip", "gz":
		in.Scanner = bounded(s.Gunzip())
	case "bzip2", "bz2":
		in.Scanner = bounded(bzip2.NewReader(s))
	case "hex":
		in.Scanner = bounded(hex.NewDecoder(withoutBlanks{s}))
	default:
		f.Expected("the encoding raw, ascii, hex, gzip or bzip2", []byte(encoding))
	}
	if in.Encoding != scan.ASCII && kind.Size() > 1 && squeeze(f.need("endian")) == "big" {
		in.Encoding = scan.BigEndian
	}
	if skip == -1 && in.Scanner == s && exact {
		skip = max(0, left-size)
	} else if skip < 0 {
		f.Fail("a byte skip of %d is impossible here", skip)
	}
	in.Skip(skip, "the skipped bytes")
	values := in.Column(kind, n, "samples").Values()
	if in.Encoding == scan.ASCII {
		s.ExpectEnd("the declared samples")
	} else if in.Scanner != s && len(in.Peek(1)) > 0 {
		s.Fail("the data unpacks to more than the declared %d samples", n)
	}
	return values
}

// tail returns the last bytes of unpacked data, which follow another format's header.
func tail(s *scan.Scanner, source io.Reader, size int64) *scan.Scanner {
	const maxHeader = 16 << 20
	data, err := io.ReadAll(io.LimitReader(source, size+maxHeader+1))
	s.Check(err, "the samples")
	if extra := int64(len(data)) - size; extra < 0 || extra > maxHeader {
		s.Fail("expected %d bytes of samples after at most %d MiB of other data", size, maxHeader>>20)
	}
	return s.Part(bytes.NewReader(data[int64(len(data))-size:]), size, true)
}

type withoutBlanks struct{ scanner *scan.Scanner }

func (w withoutBlanks) Read(p []byte) (n int, err error) {
	for ; n < len(p) && !w.scanner.AtEnd(); n++ {
		p[n] = w.scanner.Next()
		w.scanner.Advance(1)
	}
	if n == 0 && len(p) > 0 {
		err = io.EOF
	}
	return n, err
}

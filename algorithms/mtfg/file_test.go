package mtfg

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/shapes"
	"github.com/topokernel/topokernel/topo/topotest"
)

// version1 holds a model of version1Field. Never write it again: it stands for the
// files that users have.
const version1 = "testdata/version1.mtfg"

func version1Field() *topo.Field {
	values := make(topo.Float32s, 81)
	for i := range values {
		values[i] = float32(i * i * 7 % 31)
	}
	return topotest.Must(shapes.Square(9).NewField("level", values))
}

func encoded(tb testing.TB, m *Model) []byte {
	var out bytes.Buffer
	if err := m.encode(&out); err != nil {
		tb.Fatal(err)
	}
	return out.Bytes()
}

func decodeBytes(data []byte) (*Model, error) {
	return decode(bytes.NewReader(data), int64(len(data)))
}

func TestVersion1StillLoads(t *testing.T) {
	s := newSample(t, version1Field(), true, Options{})
	s.Model = topotest.Must(Load(version1))
	s.checkRestores(t)
	random := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		s.check(t, s.randomQuery(random))
	}
	if !slices.Equal(encoded(t, s.Model), topotest.Must(os.ReadFile(version1))) {
		t.Error("saving it again gives other bytes")
	}
}

func TestSaveAndLoadKeepPrecision(t *testing.T) {
	m, path := shapes.Square(2), filepath.Join(t.TempDir(), "m.mtfg")
	for _, values := range []topo.Values{
		topo.Uint8s{3, 1, 2, 255}, topo.Float32s{0.1, 3, 2, 1}, topo.Float64s{0.1, 3, 2, 1e300},
		topo.Int64s{-1 << 62, 1<<62 + 1, 1 << 62, 0}, topo.Uint64s{1<<63 + 1, 1 << 63, 2, 1},
	} {
		model := topotest.Must(Build(t.Context(), complexOf(t, m), topotest.Must(m.NewField("höhe", values)), Options{}))
		if err := model.Save(path); err != nil {
			t.Fatal(err)
		}
		e := topotest.Must(topotest.Must(Load(path)).Extract(t.Context(), Query{}))
		if diff := cmp.Diff(values, e.Field.Values()); diff != "" || e.Field.Name() != "höhe" {
			t.Errorf("%v: %s", e.Field, diff)
		}
	}
}

func TestLoadedModelsAnswerAlike(t *testing.T) {
	for seed := range uint64(22) {
		s, random := randomSample(t, seed), rand.New(rand.NewPCG(seed, 5))
		loaded := topotest.Must(decodeBytes(encoded(t, s.Model)))
		for range 3 {
			q := s.randomQuery(random)
			if !sameExtraction(topotest.Must(loaded.Extract(t.Context(), q)), topotest.Must(s.Extract(t.Context(), q))) {
				t.Errorf("seed %d: %+v differs", seed, q)
			}
		}
	}
}

func TestEveryCutAndChangeIsRefused(t *testing.T) {
	data := topotest.Must(os.ReadFile(version1))
	for i := range data {
		if _, err := decodeBytes(data[:i]); err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Fatalf("cut at %d: %v", i, err)
		}
		changed := slices.Clone(data)
		changed[i] ^= 1 << (i % 8)
		if _, err := decodeBytes(changed); err == nil {
			t.Fatalf("a change of byte %d passes", i)
		}
	}
}

func TestLoadNamesTheCause(t *testing.T) {
	data, path := topotest.Must(os.ReadFile(version1)), filepath.Join(t.TempDir(), "m.mtfg")
	with := func(at int, b byte) []byte { return slices.Replace(slices.Clone(data), at, at+1, b) }
	for want, content := range map[string][]byte{
		"not an MTFG model":       []byte("OFF\n3 1 0\n"),
		"format version 2":        with(8, 2),
		"header is damaged":       with(16, 9),
		"checksum does not match": with(100, 0xff),
		"its header describes":    append(slices.Clone(data), 0),
	} {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(path); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("got %v, want the path and %q", err, want)
		}
	}
}

func TestFailedSaveLeavesTheOldFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "m.mtfg")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	if err := new(Model).Save(path); !errors.Is(err, errEmptyModel) {
		t.Errorf("got %v", err)
	}
	if got := string(topotest.Must(os.ReadFile(path))); got != "old" || len(topotest.Must(os.ReadDir(dir))) != 1 {
		t.Errorf("the file holds %q, or another was left beside it", got)
	}
}

// useIfLoaded gives a body the right checksum. What then loads must give an error
// or a valid gradient, never a panic or a hang.
func useIfLoaded(t *testing.T, body []byte) {
	sum := sha256.Sum256(body)
	m, err := decodeBytes(slices.Concat(body, sum[:]))
	if err != nil {
		return
	}
	for _, q := range []Query{{}, {Persistence: 9, EdgeLength: 0.6}} {
		if e, err := m.Extract(t.Context(), q); err == nil && e.Gradient.Validate() != nil {
			t.Errorf("%+v gives an invalid gradient", q)
		}
	}
}

func TestWrongContentsUnderARightChecksum(t *testing.T) {
	data, random := topotest.Must(os.ReadFile(version1)), rand.New(rand.NewPCG(6, 6))
	for i := range len(data) - sha256.Size {
		if testing.Short() && i%7 != 0 {
			continue
		}
		body := slices.Clone(data[:len(data)-sha256.Size])
		body[i] = []byte{body[i] + 1, body[i] - 1, byte(random.IntN(81))}[random.IntN(3)]
		useIfLoaded(t, body)
	}
}

func FuzzLoad(f *testing.F) {
	data := topotest.Must(os.ReadFile(version1))
	f.Add(data[:len(data)-sha256.Size])
	f.Fuzz(useIfLoaded)
}

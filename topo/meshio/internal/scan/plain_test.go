package scan

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
)

func TestNumbersAreThoseOfStrconv(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	words := []string{"-0", "-0.0", "1.", ".5", "+3", "16777217", "16777217.0000001", "999999999999999", "9007199254740993"}
	for range 50_000 {
		x := random.NormFloat64() * math.Pow10(random.IntN(24)-10)
		// Halfway between two floats is where rounding twice goes wrong.
		halfway := (float64(float32(x)) + float64(math.Nextafter32(float32(x), 0))) / 2
		words = append(words, strconv.FormatFloat(x, 'f', random.IntN(18), 64), strconv.FormatFloat(halfway, 'g', 15, 64))
	}
	text := strings.Join(words, " \n")
	for _, bits := range []int{32, 64} {
		s := New("numbers", iotest.HalfReader(strings.NewReader(text)), int64(len(text)), true)
		for line, word := range words {
			want, _ := strconv.ParseFloat(word, bits)
			if got := s.float(bits, "a number"); math.Float64bits(got) != math.Float64bits(want) || s.line != line {
				t.Fatalf("%s in %d bits: got %v on line %d, want %v on line %d", word, bits, got, s.line, want, line)
			}
		}
	}
}

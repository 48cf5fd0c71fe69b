package scan

import (
	"math"
	"strconv"

	"github.com/topokernel/topokernel/topo"
)

// A Column collects numbers of one kind in the smallest topo.Values that holds
// them exactly.
type Column struct {
	Kind Kind
	u8   topo.Uint8s
	f32  topo.Float32s
	f64  topo.Float64s
	i64  topo.Int64s
	u64  topo.Uint64s
}

// stored returns the kind in which numbers of kind k are kept.
func (k Kind) stored() Kind {
	switch k {
	case Int8, Int16, Uint16, Float16:
		return Float32
	case Int32, Uint32:
		return Int64
	}
	return k
}

// NewColumn returns an empty column with room for n numbers.
func NewColumn(k Kind, n int) *Column {
	c := &Column{Kind: k}
	switch k.stored() {
	case Uint8:
		c.u8 = make(topo.Uint8s, 0, n)
	case Float32:
		c.f32 = make(topo.Float32s, 0, n)
	case Int64:
		c.i64 = make(topo.Int64s, 0, n)
	case Uint64:
		c.u64 = make(topo.Uint64s, 0, n)
	default:
		c.f64 = make(topo.Float64s, 0, n)
	}
	return c
}

// Values returns the numbers so far.
func (c *Column) Values() topo.Values {
	switch c.Kind.stored() {
	case Uint8:
		return c.u8
	case Float32:
		return c.f32
	case Int64:
		return c.i64
	case Uint64:
		return c.u64
	}
	return c.f64
}

// AddFloat appends to a column of kind Float32 or Float64.
func (c *Column) AddFloat(x float64) {
	if c.Kind == Float32 {
		c.f32 = append(c.f32, float32(x))
	} else {
		c.f64 = append(c.f64, x)
	}
}

// Float returns a number from a column of kind Float32 or Float64.
func (c *Column) Float(i int) float64 {
	if c.Kind == Float32 {
		return float64(c.f32[i])
	}
	return c.f64[i]
}

// Decode appends binary numbers.
func (c *Column) Decode(data []byte, e Encoding) {
	size, stored := c.Kind.Size(), c.Kind.stored()
	if stored == Uint8 {
		c.u8 = append(c.u8, data...)
		return
	}
	if c.Kind == Float32 {
		floats := c.f32
		for ; len(data) >= 4; data = data[4:] {
			floats = append(floats, math.Float32frombits(uint32(e.bits(data, 4))))
		}
		c.f32 = floats
	}
	for ; len(data) >= size; data = data[size:] {
		switch stored {
		case Float32:
			c.f32 = append(c.f32, float32(e.Float(data, c.Kind)))
		case Int64:
			c.i64 = append(c.i64, e.Int(data, c.Kind))
		case Uint64:
			c.u64 = append(c.u64, e.bits(data, 8))
		default:
			c.f64 = append(c.f64, e.Float(data, Float64))
		}
	}
}

func (c *Column) scan(s *Scanner, what string) {
	switch c.Kind.stored() {
	case Uint8:
		x := s.Int(what)
		if x < 0 || x > math.MaxUint8 {
			s.Fail("expected %s from 0 to 255, found %d", what, x)
		}
		c.u8 = append(c.u8, uint8(x))
	case Float32:
		c.f32 = append(c.f32, float32(s.float(32, what)))
	case Int64:
		c.i64 = append(c.i64, s.Int(what))
	case Uint64:
		word := s.Word()
		x, err := strconv.ParseUint(view(word), 10, 64)
		if err != nil {
			s.Expected(what, word)
		}
		c.u64 = append(c.u64, x)
	default:
		c.f64 = append(c.f64, s.Float(what))
	}
}

// Concat returns a followed by b, as Float64s if their types differ.
func Concat(a, b topo.Values) topo.Values {
	for _, join := range []func(a, b topo.Values) topo.Values{
		concatAs[topo.Uint8s], concatAs[topo.Float32s], concatAs[topo.Float64s], concatAs[topo.Int64s], concatAs[topo.Uint64s],
	} {
		if joined := join(a, b); joined != nil {
			return joined
		}
	}
	return append(Floats(a), Floats(b)...)
}

func concatAs[S interface {
	~[]E
	topo.Values
}, E any](a, b topo.Values) topo.Values {
	x, isX := a.(S)
	y, isY := b.(S)
	if !isX || !isY {
		return nil
	}
	return append(x, y...)
}

// Floats returns a copy of values in double precision.
func Floats(values topo.Values) topo.Float64s {
	floats := make(topo.Float64s, values.Len())
	for i := range floats {
		floats[i] = values.At(i)
	}
	return floats
}

// Unnamed returns the name of a file's i-th array without one: "values", "values2", ...
func Unnamed(i int) string {
	if i == 0 {
		return "values"
	}
	return "values" + strconv.Itoa(i+1)
}

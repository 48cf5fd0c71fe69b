package main

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"os"
	"reflect"
	"sort"
	"strings"
	"sync"
	"text/template"
	"time"
)

type (
	Tree    map[string]Tree
	List    []List
	State   func(n int) State
	Link    *Link
	Stamp   time.Time
	Celsius float32
	Handle  struct{ p *int }
	Counter struct {
		sync.Mutex
		strings.Builder
		n int
	}
	Reversed struct{ sort.Interface }
	Shouter  struct{ io.Writer }
	Record   struct {
		XMLName xml.Name `json:"-" xml:"record"`
		Inner
		Temp   Celsius         `json:"t" xml:"t,attr"`
		Next   *Record         `json:",omitempty"`
		Marks  map[Celsius]int `json:",omitempty" xml:"-"`
		secret int
	}
	Inner               struct{ A, B int32 }
	Pair[K, V any]      struct{ Key K }
	Chain[T any]        struct{ next *Chain[T] }
	Wide                struct{ a, b, c, d, e, f, g, h, i, j, k float64 }
	Timeout             interface{ Timeout() bool }
	Slow                struct{ error }
	FloatAndInterfaceID struct {
		x float64
		v any
		s string
	}
)

func (c Celsius) String() string               { return fmt.Sprintf("%.1f°", float32(c)) }
func (c Celsius) MarshalText() ([]byte, error) { return []byte(c.String()), nil }
func (c *Celsius) UnmarshalText(b []byte) error {
	_, err := fmt.Sscanf(string(b), "%f°", (*float32)(c))
	return err
}
func (h Handle) Format(f fmt.State, verb rune) { fmt.Fprintf(f, "%c:%d", verb, *h.p) }
func (r Reversed) Less(i, j int) bool          { return r.Interface.Less(j, i) }
func (s Shouter) Write(b []byte) (int, error)  { return s.Writer.Write(bytes.ToUpper(b)) }
func (s State) String() string                 { return "state" }
func (t Tree) Size() int                       { return len(t) }
func (i Inner) Sum(more ...int32) int32        { return i.A + i.B + int32(len(more)) }
func (w Wide) Mix(x Wide, n int8, s string, y float32) (Wide, string) {
	return Wide{k: w.a + x.k + float64(n) + float64(y)}, s
}
func (Slow) Timeout() bool { return true }

func same(x float64) float64 { return x }
func first(p [2]Wide) Wide   { return p[0] }

func local[T any]() any {
	type wrapped struct{ v T }
	return wrapped{}
}

func main() {
	var state State
	state = func(int) State { return state }
	var link Link
	link = &link
	fmt.Printf("%v %T %v %v %v\n", Tree{"a": {"b": nil}}, Tree{}, List{{}, {{}}}, state(1)(2), **link == link)
	fmt.Printf("%#v %T %T\n", Inner{1, 2}, Pair[Inner, []string]{}, &Chain[Celsius]{})
	fmt.Printf("%T %T %T\n", struct{ Inner }{}, new(interface{ Size() int }), func(...Celsius) {})
	fmt.Printf("%T\n", Pair[map[Inner][]*image.Point, func(struct {
		a     int
		Inner `t`
	}, ...any) (<-chan error, interface{ m(xml.Name) })]{})
	fmt.Printf("%T\n", local[[]Inner]())
	fmt.Printf("%x %v\n", Handle{new(7)}, []any{&Handle{new(8)}, struct{ Celsius }{3}})
	fmt.Println(time.Time(Stamp(time.Unix(0, 0).UTC())).Year(), local[int]() == local[int](), local[int]() == local[bool]())

	var counter Counter
	counter.Lock()
	fmt.Fprintf(&counter, "n=%d", counter.n)
	sync.Locker(&counter).Unlock()
	fmt.Fprintln(Shouter{os.Stdout}, &counter)
	numbers := []int{2, 3, 1}
	sort.Sort(Reversed{sort.IntSlice(numbers)})
	fmt.Println(numbers)

	record := Record{Inner: Inner{1, 2}, Temp: 3, Next: &Record{}, Marks: map[Celsius]int{4: 5}, secret: 6}
	text, _ := json.Marshal(record)
	var back Record
	fmt.Println(string(text), json.Unmarshal(text, &back), back.Temp, back.Marks, back.secret)
	text, _ = xml.Marshal(record)
	fmt.Println(string(text))
	var buffer bytes.Buffer
	var inner [2]Inner
	fmt.Println(binary.Write(&buffer, binary.BigEndian, Inner{1, 2}), binary.Read(&buffer, binary.LittleEndian, &inner[0]))
	fmt.Println(gob.NewEncoder(&buffer).Encode(Inner{3, 4}), gob.NewDecoder(&buffer).Decode(&inner[1]), inner)
	fmt.Println(template.Must(template.New("").Parse("{{.Sum 1}} {{.Temp}} ")).Execute(os.Stdout, record))
	t := reflect.TypeFor[Inner]()
	fmt.Println(t.Name(), t.PkgPath(), t.NumMethod(), t.Method(0).Func.Call([]reflect.Value{reflect.ValueOf(inner[1])})[0])

	var mixer interface {
		Mix(Wide, int8, string, float32) (Wide, string)
	} = Wide{a: 1}
	fmt.Println(mixer.Mix(Wide{k: 2}, -4, "s", 0.5))
	err := fmt.Errorf("outer: %w", Slow{io.EOF})
	var timeout Timeout
	slow, ok := errors.AsType[Slow](err)
	fmt.Println(errors.As(err, &timeout), slow, ok, errors.Is(err, Slow{io.EOF}))

	// Compiled code must find the keys that a cell stored.
	keys, points := map[FloatAndInterfaceID]int{}, map[image.Point]int{}
	for i := range 40 {
		keys[FloatAndInterfaceID{float64(i), Inner{}, "s"}], points[image.Pt(i, i)] = i, i
	}
	fmt.Println(reflect.ValueOf(keys).MapIndex(reflect.ValueOf(FloatAndInterfaceID{33, Inner{}, "s"})), reflect.ValueOf(points).MapIndex(reflect.ValueOf(image.Pt(9, 9))))

	rows := &[]Inner{{1, 2}}
	fmt.Println([]int32{(*rows)[0].B, -(*rows)[0].A})
	zero := math.Copysign(0, -1)
	fmt.Println(same(zero), first([2]Wide{{c: zero}}).c, func() float64 { return zero }(), min(0, zero))
}

// A persistence diagram as JSON, with infinity spelled out.
package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
)

type Level float64

func (l Level) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(l), 1) {
		return []byte(`"inf"`), nil
	}
	return json.Marshal(float64(l))
}

func (l *Level) UnmarshalJSON(data []byte) error {
	if string(data) == `"inf"` {
		*l = Level(math.Inf(1))
		return nil
	}
	return json.Unmarshal(data, (*float64)(l))
}

type Interval struct {
	Birth Level `json:"birth"`
	Death Level `json:"death"`
}

type Pair struct {
	Interval
	Dim   int   `json:"dim,omitempty"`
	Cycle []int `json:"-"`
	noted bool
}

type Diagram struct {
	Name  string
	Pairs []Pair
	Meta  map[string]any `json:"meta"`
}

func main() {
	d := Diagram{Name: "two <peaks>", Meta: map[string]any{"n": 3, "range": Interval{0, 2}}}
	d.Pairs = append(d.Pairs, Pair{Interval: Interval{0, Level(math.Inf(1))}}, Pair{Interval{0.5, 1.25}, 1, []int{1}, true})
	data, err := json.Marshal(d)
	fmt.Println(string(data), err)
	var back Diagram
	err = json.Unmarshal(data, &back)
	fmt.Printf("%+v %v\n", back, err)
	encoder := json.NewEncoder(os.Stdout)
	encoder.SetIndent("", " ")
	fmt.Println(encoder.Encode(&back.Pairs[1]))
}

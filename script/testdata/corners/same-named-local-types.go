package main

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
)

func a() any { type T struct{ X int }; return T{1} }
func b() any { type T struct{ X int }; return T{1} }

type T struct{ X int }
type U struct {
	X int `k:"v"`
}

func main() {
	_, ok := a().(T)
	_, anon := any(struct{ X int }{1}).(struct{ X int })
	_, tagged := any(struct {
		X int `a:""`
	}{1}).(struct{ X int })
	fmt.Println(a() == a(), a() == b(), ok, anon, tagged, U(T{2}), *(*U)(&T{3}), map[any]int{a(): 1, b(): 2, T{1}: 3}[b()])
	fmt.Println(reflect.TypeOf([]T{}) == reflect.SliceOf(reflect.TypeOf(T{})), reflect.TypeOf(&T{}) == reflect.PointerTo(reflect.TypeOf(T{})))
	_, made := reflect.MakeMap(reflect.MapOf(reflect.TypeOf(""), reflect.TypeOf(T{}))).Interface().(map[string]T)
	_, std := any([]map[string][]int{}).([]map[string][]int)
	_, fn := any(strings.ToUpper).(func(string) string)
	var decoded any
	json.Unmarshal([]byte(`{"a":[1]}`), &decoded)
	_, js := decoded.(map[string]any)["a"].([]any)
	fmt.Println(made, std, fn, js)
}

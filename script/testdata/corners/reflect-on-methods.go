package main

import (
	"fmt"
	"os"
	"reflect"
	"text/template"
	"time"
)

type T struct {
	A int `json:"a"`
	b string
	time.Duration
}

func (t T) Twice(n int) (int, string) { return 2 * n * t.A, t.b }
func (t *T) Set(n int)                { t.A = n }
func (t T) hidden()                   {}
func (t T) Many(a, b, c, d, e, f, g, h, i, j, k int, x float64, s ...string) (float64, [3]int) {
	return x + float64(a+k+len(s)), [3]int{i, j, t.A}
}

func main() {
	t := &T{A: 2, b: "b"}
	v := reflect.ValueOf(t)
	v.MethodByName("Set").Call([]reflect.Value{reflect.ValueOf(5)})
	fmt.Println(v.NumMethod(), v.Elem().NumMethod(), v.Elem().MethodByName("Twice").Call([]reflect.Value{reflect.ValueOf(3)})[0])
	m, _ := reflect.TypeOf(*t).MethodByName("Twice")
	fmt.Println(m.Type, m.Func.Call([]reflect.Value{v.Elem(), reflect.ValueOf(1)})[1], v.Elem().Type().Name(), v.Elem().Type().PkgPath() != "", v.Elem().Field(1).CanSet())
	fmt.Println(v.MethodByName("Many").Interface().(func(a, b, c, d, e, f, g, h, i, j, k int, x float64, s ...string) (float64, [3]int))(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 0.5, "s"))
	fmt.Println(reflect.TypeFor[*T]().Implements(reflect.TypeFor[interface{ Set(int) }]()), reflect.TypeFor[T]().Implements(reflect.TypeFor[fmt.Stringer]()))
	template.Must(template.New("").Funcs(template.FuncMap{"inc": func(t *T) int { return t.A + 1 }}).Parse("{{.A}} {{.Hours}} {{inc .}} {{.}}\n")).Execute(os.Stdout, t)
}

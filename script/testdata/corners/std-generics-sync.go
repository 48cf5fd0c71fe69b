package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"sync"
	"sync/atomic"
	"time"
)

type Cfg struct{ N int }
type Holder struct {
	p    atomic.Pointer[Cfg]
	once sync.Once
	m    sync.Map
}
type E struct{ c int }

func (e *E) Error() string { return "E" }

func main() {
	var h Holder
	h.p.Store(&Cfg{1})
	old := h.p.Load()
	fmt.Println(h.p.CompareAndSwap(old, &Cfg{2}), h.p.Swap(nil).N, h.p.Load() == nil)
	get := sync.OnceValue(func() Cfg { fmt.Println("once"); return Cfg{3} })
	two := sync.OnceValues(func() (int, error) { return 1, nil })
	fmt.Println(get(), get())
	fmt.Println(two())
	h.m.Store(Cfg{1}, "v")
	for k, v := range h.m.Range {
		fmt.Println(k, v)
	}
	pool := sync.Pool{New: func() any { return new(Cfg) }}
	fmt.Println(pool.Get().(*Cfg))
	e, ok := errors.AsType[*E](fmt.Errorf("w: %w", &E{4}))
	fmt.Println(e.c, ok, rand.N(int8(1)), rand.N(time.Duration(1)))
	c, isCfg := reflect.TypeAssert[Cfg](reflect.ValueOf(Cfg{5}))
	fmt.Println(c, isCfg)
}

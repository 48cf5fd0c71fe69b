package main

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"sort"
	"sync"
)

func conditional(n int) (s string) {
	defer func() { s += "a" }()
	if n > 0 {
		defer func(k int) { s += fmt.Sprint("b", k) }(n)
	}
	if n == 2 {
		return "early"
	}
	n *= 10
	defer func(k int) { s += fmt.Sprint("c", k, n) }(n)
	n++
	if n > 30 {
		defer func() { s += fmt.Sprint(recover()) }()
		var none []int
		return fmt.Sprint(none[n])
	}
	return "late"
}

func results(fail bool) (int, string, error) {
	defer func() { _ = recover() }()
	defer func() {
		if fail {
			panic("after the results were set")
		}
	}()
	return 1, "kept", errors.New("too")
}

func replaced() (err error) {
	defer func() { err = fmt.Errorf("last: %v", recover()) }()
	defer func() { panic(fmt.Sprint("second after ", recover())) }()
	defer fmt.Println("between")
	panic("first")
}

func nilFunction() (text string) {
	defer func() { text += fmt.Sprint(recover()) }()
	var f func()
	defer f()
	f = func() {}
	return "reached: "
}

func inLoop() (order []int) {
	defer func() { order = append(order, -1); _ = recover() }()
	for i := range 3 {
		defer func() { order = append(order, i) }()
	}
	for i := range func(yield func(int) bool) { _ = yield(7) && yield(8) } {
		defer func() {
			if order = append(order, i); i == 8 {
				panic("from a deferred call")
			}
		}()
	}
	return nil
}

type grid struct{ cells [200]int }

func (g grid) show(z float64) { fmt.Println(g.cells[0], math.Signbit(z)) }

func copies(g grid, z float64, fail bool) {
	defer func() { _ = recover() }()
	defer g.show(z)
	defer func(rest ...float64) { fmt.Println(rest, math.Signbit(z)) }(z, 2)
	if g.cells[0]++; fail {
		panic(0)
	}
}

func depth(n int, unwound *int) {
	defer func() { *unwound++ }()
	if n == 0 {
		var p *grid
		p.cells[1]++
	}
	depth(n-1, unwound)
}

func throughCompiledCode() (n int) {
	defer func() { fmt.Println(recover(), n) }()
	xs := []int{3, 1, 2}
	sort.Slice(xs, func(int, int) bool { depth(300, &n); return false })
	return -1
}

func exiting() {
	var wg sync.WaitGroup
	wg.Add(1)
	go func() {
		defer wg.Done()
		defer func() { fmt.Println("recovered while exiting:", recover()) }()
		func() {
			defer panic("raised while exiting")
			defer runtime.Goexit()
			defer func() { fmt.Println("nothing to recover:", recover()) }()
			runtime.Goexit()
		}()
		fmt.Println("not reached")
	}()
	wg.Wait()
}

func main() {
	for n := range 4 {
		fmt.Println(conditional(n))
	}
	fmt.Println(results(false))
	fmt.Println(results(true))
	fmt.Println(replaced())
	fmt.Println(nilFunction())
	fmt.Println(inLoop())
	copies(grid{}, math.Copysign(0, -1), false)
	copies(grid{}, math.Copysign(0, -1), true)
	fmt.Println(throughCompiledCode())
	exiting()
}

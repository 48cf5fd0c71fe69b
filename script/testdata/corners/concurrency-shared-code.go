package main

import (
	"fmt"
	"iter"
	"runtime"
	"sync"
)

type Acc struct{ n [4]int }

func (a *Acc) Add(i int) { defer func() { a.n[i%4] += i }() }
func fib(n int) int {
	if n < 2 {
		return n
	}
	return fib(n-1) + fib(n-2)
}
func gen[T any](xs ...T) iter.Seq[T] {
	return func(y func(T) bool) {
		for _, x := range xs {
			if !y(x) {
				return
			}
		}
	}
}

func main() {
	work := func(seed int) (sum int) {
		defer func() { sum += recover().(int) }()
		var a Acc
		add := a.Add
		m := map[int]string{}
		for i := range 300 {
			add(i * seed)
			for x := range gen(i, seed) {
				sum += x
				m[x%7] += "a"
			}
			var v any = i
			switch v := v.(type) {
			case int:
				sum += v
			}
			if i%50 == 0 {
				runtime.Gosched()
			}
		}
		panic(fib(12) + a.n[0] + len(m[1]))
	}
	out := make([]int, 16)
	var wg sync.WaitGroup
	for i := range out {
		wg.Go(func() { out[i] = work(i) })
	}
	wg.Wait()
	fmt.Println(out)
	done := make(chan string)
	go func() { defer close(done); defer func() { done <- fmt.Sprint("exit ", recover()) }(); runtime.Goexit() }()
	fmt.Println(<-done)
}

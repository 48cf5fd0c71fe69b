package main

import (
	"errors"
	"fmt"
	"runtime"
)

type Cell struct {
	next  *Cell
	faces [][3]int
}

type Namer interface{ name() string }

func try(f func()) {
	defer func() {
		r := recover()
		var fault runtime.Error
		err, _ := r.(error)
		fmt.Println(errors.As(err, &fault), r)
	}()
	f()
}

func main() {
	s, text, array := make([]int, 2, 4), "abc", [3]int{}
	minus, five := -1, 5
	var none *Cell
	var ints *int
	var f func()
	var boxed any = "text"
	var namer Namer
	c := &Cell{faces: [][3]int{{1, 2, 3}}}
	m := map[int]int{1: 1}
	try(func() { _ = s[five] })
	try(func() { s[minus] = 1 })
	try(func() { _ = text[uint8(five)] })
	try(func() { _ = c.faces[0][c.faces[0][2]] })
	try(func() { _ = s[1:five] })
	try(func() { _ = s[3:] })
	try(func() { _ = s[:1:five] })
	try(func() { _ = text[minus:] })
	try(func() { _ = array[:five] })
	try(func() { _ = [3]int(s) })
	try(func() { c.next.next = c })
	try(func() { _ = none.faces })
	try(func() { _ = &*none })
	try(func() { m[1] = *ints })
	try(func() { f() })
	try(func() { defer f() })
	try(func() { namer.name() })
	try(func() { _ = boxed.(int) })
	try(func() { _ = boxed.(Namer) })
	try(func() { _ = any(nil).(Namer) })
	try(func() { _ = any(s) == any(s) })
	try(func() { _ = five / (minus + 1) })
	try(func() { five %= minus + 1 })
	try(func() { _ = five << minus })
	try(func() { _ = make([]int, minus) })
	try(func() { _ = make([]int, five, 1+minus) })
	try(func() { _ = make(chan int, minus) })
	try(func() { var ch chan int; close(ch) })
	try(func() { ch := make(chan int); close(ch); ch <- 1 })
	try(func() { panic(nil) })
	try(func() { defer recover(); panic("not recovered by that") })
	try(func() { defer func() { defer recover() }(); panic("recovered by that") })
	try(func() { defer func() { func() { recover() }() }(); panic("too deep to recover") })
	try(func() { defer panic("second"); panic("first") })
	try(func() {
		for range func(yield func() bool) { yield(); yield() } {
			break
		}
	})
	try(func() {
		for range func(yield func() bool) { defer func() { recover() }(); yield() } {
			panic("swallowed")
		}
	})
	var saved func() bool
	for range func(yield func() bool) { saved = yield } {
	}
	try(func() { saved() })
	fmt.Println(m)
}

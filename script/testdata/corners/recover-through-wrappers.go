package main

import (
	"fmt"
)

type R struct{ name string }

func (r R) Catch() { fmt.Println(r.name, recover()) }

type Outer struct{ *R }
type Catcher interface{ Catch() }

func catchAny[T any]() { fmt.Println("generic", recover()) }
func deeper()          { func() { fmt.Println("too deep", recover()) }() }

func try(f func()) {
	defer func() { fmt.Println("recovered:", recover()) }()
	f()
}

func main() {
	try(func() { defer R{"value"}.Catch(); panic(1) })
	try(func() { defer (&R{"pointer"}).Catch(); panic(2) })
	try(func() { f := R{"bound"}.Catch; defer f(); panic(3) })
	try(func() { var c Catcher = Outer{&R{"promoted"}}; defer c.Catch(); panic(4) })
	try(func() { defer Catcher.Catch(&R{"expr"}); panic(5) })
	try(func() { defer catchAny[int](); panic(6) })
	try(func() { defer deeper(); panic(7) })
	try(func() { defer recover(); panic(8) })
	try(func() { defer func() { defer recover() }(); panic(9) })
	try(func() { defer func() { func() { defer func() { fmt.Println("inner", recover()) }() }() }(); panic(10) })
}

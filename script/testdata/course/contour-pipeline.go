// Contour counts from a pipeline of goroutines that a context stops early.
package main

import (
	"context"
	"fmt"
	"time"
)

type Slice struct {
	Level    int
	Contours int
}

var profile = []int{0, 5, 2, 7, 1, 4, 3, 9, 0}

func levels(ctx context.Context, stopped chan<- error) <-chan int {
	out := make(chan int)
	go func() {
		defer close(out)
		for level := 0; ; level++ {
			select {
			case out <- level:
			case <-ctx.Done():
				stopped <- ctx.Err()
				return
			}
		}
	}()
	return out
}

func stage[A, B any](in <-chan A, f func(A) B) <-chan B {
	out := make(chan B, 2)
	go func() {
		for a := range in {
			out <- f(a)
		}
		close(out)
	}()
	return out
}

func cut(level int) Slice {
	s := Slice{Level: level}
	for i, h := range profile[1:] {
		if (h > level) != (profile[i] > level) {
			s.Contours++
		}
	}
	return s
}

func main() {
	running, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	stopped := make(chan error, 1)
	results := stage(levels(running, stopped), cut)
collect:
	for {
		select {
		case s, open := <-results:
			if !open || s.Contours == 0 {
				break collect
			}
			fmt.Printf("%+v\n", s)
		case <-time.After(time.Hour):
			panic("stalled")
		}
	}
	cancel()
	for range results {
	}
	fmt.Println(<-stopped, 90*time.Second+time.Duration(len(profile))*time.Millisecond)
}

// Vertex valences by a pool of workers.
package main

import (
	"fmt"
	"sync"
	"sync/atomic"
)

type job struct{ from, to int }

type histogram struct {
	sync.Mutex
	counts map[int]int
}

func (h *histogram) add(valence int) {
	h.Lock()
	defer h.Unlock()
	h.counts[valence]++
}

const side = 9

func valence(v int) (n int) {
	for _, d := range [][]int{{1, 0}, {0, 1}, {1, 1}, {-1, 0}, {0, -1}, {-1, -1}} {
		if x, y := v%side+d[0], v/side+d[1]; min(x, y) >= 0 && max(x, y) < side {
			n++
		}
	}
	return
}

func produce(jobs chan<- job) {
	defer close(jobs)
	for from := 0; from < side*side; from += 10 {
		jobs <- job{from, min(from+10, side*side)}
	}
}

func main() {
	h := histogram{counts: map[int]int{}}
	var ends atomic.Int64
	var workers sync.WaitGroup
	jobs := make(chan job)
	go produce(jobs)
	for range 4 {
		workers.Go(func() {
			for j := range jobs {
				for v := j.from; v < j.to; v++ {
					h.add(valence(v))
					ends.Add(int64(valence(v)))
				}
			}
		})
	}
	workers.Wait()
	fmt.Println(h.counts, ends.Load()/2)
}

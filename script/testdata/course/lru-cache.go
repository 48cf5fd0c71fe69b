// A cache of clusters that drops the least recently used, with functional options.
package main

import (
	"container/list"
	"fmt"
)

type Stats struct{ Hits, Misses int }

func (s Stats) Rate() float64 { return float64(s.Hits) / float64(s.Hits+s.Misses) }

type Cache[K comparable, V any] struct {
	Stats
	settings
	order list.List
	index map[K]*list.Element
	load  func(K) V
}

type settings struct {
	capacity int
	onEvict  func(key any)
}

type Option func(*settings)

func Capacity(n int) Option { return func(s *settings) { s.capacity = n } }

func OnEvict(f func(any)) Option { return func(s *settings) { s.onEvict = f } }

type slot[K, V any] struct {
	key   K
	value V
}

func NewCache[K comparable, V any](load func(K) V, options ...Option) *Cache[K, V] {
	c := &Cache[K, V]{index: map[K]*list.Element{}, load: load, settings: settings{capacity: 1}}
	for _, apply := range options {
		apply(&c.settings)
	}
	return c
}

func (c *Cache[K, V]) Get(key K) V {
	if e := c.index[key]; e != nil {
		c.Hits++
		c.order.MoveToFront(e)
		return e.Value.(slot[K, V]).value
	}
	c.Misses++
	if c.order.Len() == c.capacity {
		old := c.order.Remove(c.order.Back()).(slot[K, V])
		delete(c.index, old.key)
		if c.onEvict != nil {
			c.onEvict(old.key)
		}
	}
	c.index[key] = c.order.PushFront(slot[K, V]{key, c.load(key)})
	return c.order.Front().Value.(slot[K, V]).value
}

func main() {
	var evicted []any
	for _, options := range [][]Option{nil, {Capacity(3), OnEvict(func(k any) { evicted = append(evicted, k) })}} {
		cache := NewCache(func(cluster int) []int { return []int{cluster * 4, cluster*4 + 3} }, options...)
		sum := 0
		for v := range 30 {
			sum += cache.Get(v / 5)[0] + cache.Get((v*7%9 + v) / 8)[1]
		}
		fmt.Printf("%d %+v %.2f\n", sum, cache.Stats, cache.Rate())
	}
	fmt.Println(evicted...)
}

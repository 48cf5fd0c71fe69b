package actopo

import (
	"sync"
	"time"

	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/internal/blocks"
)

// A consumer is one cursor's side of the structure: its buffer and its producers.
type consumer struct {
	structure *structure

	mu sync.Mutex
	// changed is signalled when a request is served or a producer ends.
	changed sync.Cond
	buffer  map[int]*blocks.Block
	fifo    []*blocks.Block
	// request is the consumer's latest position, until the leader takes it up.
	request *request
	// plan is what is left for the workers, most urgent first.
	plan    []task
	leading bool
	working int
	// makers holds the scratch space of producers that are not running.
	makers []*blocks.Maker
}

type request struct {
	cluster  int
	relation topo.Relation
	served   *blocks.Block
}

type task struct {
	block     *blocks.Block
	relations []topo.Relation
}

func newConsumer(s *structure) *consumer {
	c := &consumer{structure: s, buffer: map[int]*blocks.Block{}}
	c.changed.L = &c.mu
	return c
}

// Fetch tells the leader where the consumer is, and waits if the buffer lacks
// the relation.
func (c *consumer) Fetch(cluster int, relation topo.Relation) (*blocks.Block, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	r := &request{cluster: cluster, relation: relation}
	c.request = r
	if !c.leading {
		c.leading = true
		go c.lead(c.takeMaker())
	}
	if b := c.buffer[cluster]; b != nil && b.Has(relation) {
		r.served = b
		return b, true
	}
	start := time.Now()
	for r.served == nil {
		c.changed.Wait()
	}
	c.structure.Waited(time.Since(start))
	return r.served, false
}

// lead is the leader producer.
func (c *consumer) lead(maker *blocks.Maker) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.request != nil {
		r := c.request
		c.request = nil
		b := c.admit(r.cluster)
		c.direct(b, r.relation)
		if r.served == nil {
			c.make(maker, task{b, []topo.Relation{r.relation}})
			r.served = b
			c.changed.Broadcast()
		}
	}
	c.leading, c.makers = false, append(c.makers, maker)
	c.changed.Broadcast()
}

// direct replaces the workers' plan by the surroundings of a block.
func (c *consumer) direct(b *blocks.Block, asked topo.Relation) {
	s := c.structure
	if s.workers == 0 {
		return
	}
	relations := s.relationsAfter(asked)
	c.plan = c.plan[:0]
	c.schedule(task{b, relations[1:]})
	for _, cluster := range s.clustersAfter(b.Index) {
		c.schedule(task{c.admit(cluster), relations})
	}
	for c.working < min(s.workers, len(c.plan)) {
		c.working++
		go c.work(c.takeMaker())
	}
}

func (c *consumer) schedule(t task) {
	for _, r := range t.relations {
		if !t.block.Has(r) {
			c.plan = append(c.plan, t)
			return
		}
	}
}

// admit returns a cluster's block in the buffer. A full buffer first frees its
// older half.
func (c *consumer) admit(cluster int) *blocks.Block {
	if b := c.buffer[cluster]; b != nil {
		return b
	}
	if len(c.fifo) >= c.structure.capacity {
		c.free((len(c.fifo) + 1) / 2)
	}
	b := &blocks.Block{Index: cluster}
	c.buffer[cluster], c.fifo = b, append(c.fifo, b)
	return b
}

func (c *consumer) free(oldest int) {
	for _, b := range c.fifo[:oldest] {
		delete(c.buffer, b.Index)
		c.structure.Release(b)
	}
	c.fifo = append([]*blocks.Block(nil), c.fifo[oldest:]...)
}

// work is a worker producer.
func (c *consumer) work(maker *blocks.Maker) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for len(c.plan) > 0 {
		t := c.plan[0]
		c.plan = c.plan[1:]
		c.make(maker, t)
	}
	c.working, c.makers = c.working-1, append(c.makers, maker)
	c.changed.Broadcast()
}

// make does a task outside the lock, which the caller holds.
func (c *consumer) make(maker *blocks.Maker, t task) {
	c.mu.Unlock()
	defer c.mu.Lock()
	for _, r := range t.relations {
		maker.Make(t.block, r)
	}
}

func (c *consumer) takeMaker() *blocks.Maker {
	if len(c.makers) == 0 {
		return c.structure.NewMaker()
	}
	maker := c.makers[len(c.makers)-1]
	c.makers = c.makers[:len(c.makers)-1]
	return maker
}

// Close waits for the producers to end and empties the buffer.
func (c *consumer) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.request, c.plan = nil, nil; c.leading || c.working > 0; {
		c.changed.Wait()
	}
	c.free(len(c.fifo))
}

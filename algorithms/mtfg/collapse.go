package mtfg

import (
	"context"
	"math"
	"slices"

	"github.com/topokernel/topokernel/algorithms/mtfg/internal/surface"
	"github.com/topokernel/topokernel/topo"
	"github.com/topokernel/topokernel/topo/progress"
)

// A collapser is the part of a builder that simplifies the geometry.
type collapser struct {
	// collapses and removed list the steps so far and their v1.
	collapses expansions
	removed   []int32

	// visited marks the vertices in touched: those next to a collapse of this batch.
	visited []bool
	touched []int32
	// queue holds edges, each below the bits of its length.
	queue []uint64
	fan   []surface.Wedge
	// inRing is scratch for the link condition.
	inRing []bool
}

// collapseAll collapses edges by batch until none can be. A batch takes the edges
// in ascending order of length, and skips those with a visited end.
func (b *builder) collapseAll(ctx context.Context, task *progress.Task) error {
	if b.visited == nil {
		b.collapser = newCollapser(int(b.NumVertices()))
	}
	for v := range b.NumVertices() {
		if b.HasVertex(v) {
			b.visit(v)
		}
	}
	for len(b.touched) > 0 {
		before := len(b.removed)
		b.fillQueue()
		for i, entry := range b.queue {
			if i%checkEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			b.tryEdge(int32(uint32(entry)))
		}
		task.Add(len(b.removed) - before)
	}
	return ctx.Err()
}

func newCollapser(vertices int) collapser {
	return collapser{
		collapses: expansions{
			starts: make([]int32, 1, vertices+1), rings: make([]int32, 0, 6*vertices),
			cells: make([]topo.ID, 0, 2*vertices), layouts: make([]surface.Layout, 0, 2*vertices),
		},
		removed: make([]int32, 0, vertices), touched: make([]int32, 0, vertices), queue: make([]uint64, 0, vertices),
		visited: make([]bool, vertices), inRing: make([]bool, vertices),
	}
}

func (b *builder) visit(v int32) {
	if !b.visited[v] {
		b.visited[v], b.touched = true, append(b.touched, v)
	}
}

// fillQueue starts a batch with the edges that are paired with a vertex and have a
// visited end. Nothing has changed for the others since they were refused.
func (b *builder) fillQueue() {
	b.queue = b.queue[:0]
	slices.Sort(b.touched) // neighbours in id are mostly neighbours in memory
	for _, v := range b.touched {
		if !b.HasVertex(v) {
			continue
		}
		for w := range b.Spokes(v) {
			far := b.Vertex(w.To)
			if mate := b.Mate(w.Exit()); mate == v || mate == far && !b.visited[far] {
				length := float32(math.Sqrt(squaredDistance(b.shape.points[v], b.shape.points[far])))
				b.queue = append(b.queue, uint64(math.Float32bits(length))<<32|uint64(w.Exit()))
			}
		}
	}
	for _, v := range b.touched {
		b.visited[v] = false
	}
	b.touched = b.touched[:0]
	slices.Sort(b.queue)
}

// tryEdge collapses an edge along its arrow, as the note does, or else against it.
// Both keep the flow. The second frees the vertices whose own edge would fold a
// triangle or leave the boundary, and with them all that lie upstream.
func (b *builder) tryEdge(edge int32) {
	if x, y := b.Ends(edge); b.visited[x] || b.visited[y] {
		return
	}
	tail := b.Mate(edge)
	for _, v1 := range [2]int32{tail, b.OtherEnd(edge, tail)} {
		var closed bool
		b.fan, closed = b.Fan(b.fan[:0], b.Enter(edge, v1))
		// The note ignores the boundary. A vertex on it may only move along it.
		if !closed && b.Across(edge) != none {
			continue
		}
		if b.keepsGradient(b.fan, closed) && b.shape.allows(b.fan, closed) && b.keepsTopology(b.fan, closed) {
			b.collapse(b.fan, closed)
			return
		}
	}
}

// keepsGradient holds the note's conditions on the gradient. With no critical
// edge, and v3 not paired towards v1, the edge from v1 to v3 is paired with a
// triangle, which is what an expansion relies on. The note also wants more than
// three triangles at v1; three do no harm, and would block their neighbours.
func (b *builder) keepsGradient(fan []surface.Wedge, closed bool) bool {
	sides, count, moved := surface.Sides(fan, closed)
	for _, side := range sides[:count] {
		mate := b.Mate(side.Exit())
		if mate != surface.Here && mate != surface.Beyond ||
			b.Mate(side.Rim()) == surface.Critical || b.EdgeOfTriangle(side.At/3) == none {
			return false
		}
	}
	// Beyond the note, a critical simplex keeps its highest vertex. Otherwise peaks
	// would slide downhill, and lose the value that gives them their persistence.
	v1 := b.Vertex(fan[0].At)
	paired, higher := b.Mate(fan[0].Entry()) == v1, max(b.rank[v1], b.rank[b.Vertex(fan[0].From)])
	for _, w := range moved {
		mate := b.Mate(w.Exit())
		if mate == surface.Critical && higher > b.rank[b.Vertex(w.To)] ||
			b.EdgeOfTriangle(w.At/3) == none && higher > max(b.rank[b.Vertex(w.From)], b.rank[b.Vertex(w.To)]) {
			return false
		}
		paired = paired || mate == v1
	}
	return paired
}

// keepsTopology is the link condition: the vertices adjacent to both ends are
// exactly those opposite the edge. (The note only counts two of them, which would
// let a boundary edge close a hole.) A lone triangle and a tetrahedron pass that
// test but are the least of their kind, so they stay.
func (b *builder) keepsTopology(fan []surface.Wedge, closed bool) bool {
	rim := b.Across(fan[0].Rim())
	if len(fan) == 1 {
		return rim != none
	}
	if closed && len(fan) == 3 {
		return rim == none || b.Vertex(rim) != b.Vertex(fan[1].To)
	}
	gained := fan[1:]
	if closed {
		gained = fan[1 : len(fan)-2]
	}
	for _, w := range gained {
		b.inRing[b.Vertex(w.To)] = true
	}
	shared := false
	for w := range b.Spokes(b.Vertex(fan[0].From)) {
		shared = shared || b.inRing[b.Vertex(w.To)]
	}
	for _, w := range gained {
		b.inRing[b.Vertex(w.To)] = false
	}
	return !shared
}

func (b *builder) collapse(fan []surface.Wedge, closed bool) {
	log, v1 := &b.collapses, b.Vertex(fan[0].At)
	for _, w := range fan {
		log.rings = append(log.rings, b.Vertex(w.From))
	}
	sides, _, _ := surface.Sides(fan, closed)
	right := sides[1].At / 3
	if !closed {
		log.rings, right = append(log.rings, b.Vertex(fan[len(fan)-1].To)), none
	}
	log.starts = append(log.starts, int32(len(log.rings)))
	log.cells = append(log.cells, sides[0].At/3, right)
	log.layouts = append(log.layouts, sides[0].Layout(), sides[1].Layout())
	b.removed = append(b.removed, v1)
	b.visit(v1)
	for _, v := range log.ring(log.count() - 1) {
		b.visit(v)
	}
	b.Collapse(fan, closed)
}

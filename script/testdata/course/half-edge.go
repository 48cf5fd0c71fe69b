// A half-edge mesh of the octahedron, linked by pointers.
package main

import "fmt"

type Vertex struct {
	ID  int
	Out *HalfEdge
}

type Face struct{ Edge *HalfEdge }

type HalfEdge struct {
	Origin     *Vertex
	Twin, Next *HalfEdge
	Face       *Face
}

func (h *HalfEdge) String() string { return fmt.Sprintf("%d->%d", h.Origin.ID, h.Next.Origin.ID) }

type Mesh struct {
	Vertices []*Vertex
	Faces    []*Face
	edges    map[[2]int]*HalfEdge
}

func (m *Mesh) AddFace(ids ...int) {
	f := new(Face)
	ring := make([]HalfEdge, len(ids))
	for i, id := range ids {
		j := (i + 1) % len(ids)
		h := &ring[i]
		*h = HalfEdge{Origin: m.Vertices[id], Next: &ring[j], Face: f}
		h.Origin.Out, f.Edge = h, h
		m.edges[[2]int{id, ids[j]}] = h
		if twin, ok := m.edges[[2]int{ids[j], id}]; ok {
			h.Twin, twin.Twin = twin, h
		}
	}
	m.Faces = append(m.Faces, f)
}

func (v *Vertex) Ring() (out []*HalfEdge) {
	for h := v.Out; ; {
		out = append(out, h)
		if h = h.Twin.Next; h == v.Out {
			return
		}
	}
}

func main() {
	m := Mesh{edges: map[[2]int]*HalfEdge{}}
	for i := range 6 {
		m.Vertices = append(m.Vertices, &Vertex{ID: i})
	}
	for i := range 4 {
		m.AddFace(4, i, (i+1)%4)
		m.AddFace(5, (i+1)%4, i)
	}
	for _, v := range m.Vertices {
		fmt.Println(v.ID, v.Ring())
	}
	fmt.Println("chi:", len(m.Vertices)-len(m.edges)/2+len(m.Faces))
	fmt.Printf("%v %s %T\n", m.Faces[0].Edge, m.Faces[0].Edge.Twin, m.Faces)
}

package topo

import (
	"fmt"
	"slices"
)

// An ID numbers the simplices of one dimension of a Complex, from 0 without gaps.
type ID = int32

// An InputID is a point's position in its Mesh, from 0.
type InputID int32

// A Simplex names a vertex, edge, triangle or tetrahedron of a Complex.
type Simplex struct {
	Dim int
	ID  ID
}

var (
	simplexNames  = [4]string{"vertex", "edge", "triangle", "tetrahedron"}
	simplexPlural = [4]string{"vertices", "edges", "triangles", "tetrahedra"}
)

func (s Simplex) String() string {
	if s.Dim < 0 || s.Dim > 3 {
		return fmt.Sprintf("%d-simplex %d", s.Dim, s.ID)
	}
	return fmt.Sprintf("%s %d", simplexNames[s.Dim], s.ID)
}

// A Relation leads from a simplex to others: V stands for vertices, E for edges,
// F for triangles and T for tetrahedra. Towards a lower dimension it gives the
// faces, towards a higher one the cofaces. VV gives the vertices that share an
// edge, and EE, FF and TT the simplices that share a face one dimension lower.
type Relation uint8

// The sixteen relations. A triangle mesh has the nine without a T.
const (
	VV Relation = iota
	VE
	VF
	VT
	EV
	EE
	EF
	ET
	FV
	FE
	FF
	FT
	TV
	TE
	TF
	TT
)

// Between returns the relation from one dimension to another, both from 0 to 3.
func Between(from, to int) Relation {
	if uint(from|to) > 3 {
		panic(fmt.Errorf("no relation from dimension %d to %d: dimensions run from 0 to 3", from, to))
	}
	return Relation(from<<2 | to)
}

// Relations lists the relations of a complex of the given dimension.
func Relations(dim int) []Relation {
	var all []Relation
	for r := VV; r <= TT; r++ {
		if r.From() <= dim && r.To() <= dim {
			all = append(all, r)
		}
	}
	return all
}

// IncidenceRelations lists the boundary and coboundary relations of a complex of the given
// dimension: all but VV, EE, FF and TT.
func IncidenceRelations(dim int) []Relation {
	return slices.DeleteFunc(Relations(dim), func(r Relation) bool { return r.From() == r.To() })
}

// From returns the dimension of the simplex that r is asked of.
func (r Relation) From() int { return int(r >> 2) }

// To returns the dimension of the simplices that r answers with.
func (r Relation) To() int { return int(r & 3) }

func (r Relation) String() string {
	if r > TT {
		return fmt.Sprintf("Relation(%d)", uint8(r))
	}
	const letters = "VEFT"
	return string([]byte{letters[r.From()], letters[r.To()]})
}

// check reports a relation that a complex of the given dimension lacks.
func (r Relation) check(dim int) error {
	switch {
	case r > TT:
		return fmt.Errorf("%v is none of the sixteen relations", r)
	case r.From() > dim || r.To() > dim:
		return fmt.Errorf("relation %v needs tetrahedra, but this is a triangle mesh (dimensions 0 to 2): use %v",
			r, Between(min(r.From(), dim), min(r.To(), dim)))
	}
	return nil
}

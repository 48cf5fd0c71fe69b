// Package static is the baseline structure: every relation that is asked for is
// computed once for the whole mesh, in parallel, and kept in flat arrays.
//
// Queries cost the same in any order. With only the vertex stars, which is all
// that the algorithms of this library need, it adds 4 bytes for each corner of a
// cell; with all boundary and coboundary relations, about 250 bytes for each
// tetrahedron.
package static

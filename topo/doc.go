// Package topo holds what every structure and algorithm shares: a [Mesh] of
// triangles or tetrahedra as it was loaded, a scalar [Field] on its points, and
// the [Complex], which answers the sixteen topological relations.
//
// There are two numberings, each with its own type so that the compiler keeps
// them apart. An [InputID] is a point's position in the file; meshes, results,
// tables and written files speak it. An [ID] is a simplex's number in one
// Complex, which may differ from structure to structure. [Complex.InputID] and
// [Complex.Vertex] translate.
//
// The structures are in the packages static, cluster, actopo, stellar, ia and
// grid; package auto picks one.
package topo

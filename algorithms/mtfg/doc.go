// Package mtfg builds the Multi-Tessellation for Forman Gradient: a model of a
// field on a surface from which meshes can be extracted at any resolution of
// geometry and of topology, also one that varies from place to place.
//
// [Build] simplifies the mesh by edge collapses and the gradient by cancelling
// pairs of critical simplices, in turn, until neither can go on. What is left is
// the base. Each step becomes a node that undoes it: an edge expansion, or the
// insertion of a pair. A node depends on the others that must come first, and any
// set of nodes that is closed under this gives one mesh and one gradient, whatever
// the order. [Model.Extract] applies the set that a [Query] asks for.
//
// Comments call the draft that describes the model "the note".
package mtfg

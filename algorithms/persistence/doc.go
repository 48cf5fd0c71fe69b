// Package persistence computes the persistent homology of a field's lower-star
// filtration over Z/2, compares diagrams, and removes short-lived extrema from a
// field.
//
// A class is named by the vertices at which it is born and dies. One that is born
// and dies at the same vertex is not reported. The work is done on the critical
// cells of the discrete gradient, by Discrete Morse Sandwich (Guillou, Vidal and
// Tierny).
package persistence

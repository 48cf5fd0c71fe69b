// Package reeb computes augmented Reeb graphs of piecewise linear fields.
package reeb

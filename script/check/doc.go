// Package check holds the assertions of an assignment's test cells.
//
// A check that fails panics with a [*Failure], which a notebook shows as the
// cell's error, with what was got and what was wanted. A check that passes
// prints nothing and has no value, because nbgrader scores any output on
// standard error as zero and takes a test cell's value as its score.
//
// Every check takes optional last arguments that say what is being checked.
// They are joined with spaces, as by fmt.Println.
package check

// Package kernel serves version 5.5 of the Jupyter messaging protocol for an
// [eval.Evaluator]. It knows nothing of how cells are run.
//
// A message that is malformed, wrongly signed or replayed is dropped. The
// control channel is served while a cell runs. Output is sent live, in batches
// that stay under the Jupyter server's default rate limits, and a client that
// stops reading is disconnected rather than allowed to hold up the others.
package kernel

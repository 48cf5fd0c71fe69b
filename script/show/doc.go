// Package show turns meshes, fields and results into pictures and tables.
//
// In a notebook, a cell's last value shows itself. [Draw] puts several values in
// one [Figure] under one camera, and takes [Options]; a Figure can be saved as SVG
// or PNG. Functions that return a [Layer] add what is no result: slices,
// isosurfaces, highlighted simplices, and the curves and bars of charts.
// [Display], [Update] and [Clear] show things while a cell runs.
//
// All of it works in a compiled program too, where Display prints plain text.
// [Render] and [WithSink] are for those who write a front end.
package show

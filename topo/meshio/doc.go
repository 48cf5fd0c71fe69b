// Package meshio reads meshes and grids in the common file formats, and writes
// meshes, results and tables for other programs.
//
// [Read] tells the format from a file's content, then from its extension, also
// through gzip. It returns a whole mesh or an error that names the file, the line
// or byte, and what was expected. A write that fails leaves an existing file as it was.
package meshio

// Package install registers the kernel with Jupyter and starts JupyterLab.
//
// The kernelspec's folder holds its own copy of the running binary, so it keeps
// working after "go run" has ended or the clone has been deleted.
package install

package main

import (
	"strings"
	"testing"
)

func TestJupyterFindsTheKernel(t *testing.T) {
	listing := newJupyter(t).run(t, "", "-m", "jupyter_client.kernelspecapp", "list")
	if !strings.Contains(listing, "topokernel") {
		t.Errorf("kernels: %s", listing)
	}
}

package install_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/topokernel/topokernel/install"
)

func ExampleRegister() {
	prefix, err := os.MkdirTemp("", "prefix")
	if err != nil {
		log.Fatal(err)
	}
	dir, err := install.Register(install.Options{Prefix: prefix})
	fmt.Println(filepath.ToSlash(strings.TrimPrefix(dir, prefix)), err)
	if err := os.RemoveAll(prefix); err != nil {
		log.Fatal(err)
	}
	// Output: /share/jupyter/kernels/topokernel <nil>
}

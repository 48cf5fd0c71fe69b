package export_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/topokernel/topokernel/script/export"
)

func ExampleWrite() {
	dir, err := os.MkdirTemp("", "export")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	script := filepath.Join(dir, "hello.go")
	if err := os.WriteFile(script, []byte(`fmt.Println("hello")`), 0o666); err != nil {
		log.Fatal(err)
	}
	if _, err := export.Write(script, filepath.Join(dir, "program"), export.Options{}); err != nil {
		log.Fatal(err)
	}
	source, err := os.ReadFile(filepath.Join(dir, "program", "main.go"))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(source))
	// Output:
	// // This program was exported from hello.go by topokernel.
	// package main
	//
	// import (
	// 	"fmt"
	// )
	//
	// func main() {
	// 	fmt.Println("hello")
	// }
}

// A binary STL file written, checksummed and read back with its points welded.
package main

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"io"
)

type Point [3]float32

type Facet struct {
	Normal  Point
	Corners [3]Point
	_       uint16
}

type countingReader struct {
	io.Reader
	total int
}

func (c *countingReader) Read(p []byte) (n int, err error) {
	n, err = c.Reader.Read(p)
	c.total += n
	return
}

func main() {
	var file bytes.Buffer
	facets := []Facet{{Corners: [3]Point{{}, {1}, {1: 1}}}, {Normal: Point{2: -1}, Corners: [3]Point{{1}, {1, 1, 0.1}, {1: 1}}}}
	sum := crc32.NewIEEE()
	fmt.Println(binary.Write(io.MultiWriter(&file, sum), binary.LittleEndian, facets), binary.Size(Facet{}))
	fmt.Printf("%08x %s\n", sum.Sum32(), hex.EncodeToString(file.Bytes()[24:32]))
	ids := map[Point]int{}
	reader := &countingReader{Reader: &file}
	for {
		var f Facet
		if err := binary.Read(reader, binary.LittleEndian, &f); err == io.EOF {
			break
		}
		var triangle [3]int
		for i, p := range f.Corners {
			id, known := ids[p]
			if !known {
				id = len(ids)
				ids[p] = id
			}
			triangle[i] = id
		}
		fmt.Println(triangle, f.Normal)
	}
	fmt.Println(reader.total, ids)
}

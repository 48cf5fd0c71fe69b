// Reading and writing the OFF format.
package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
)

const tetrahedron = `OFF
# four of each
4 4 6
0 0 0
1 0 0
0 1.5 0
0 0 2e-1
3 0 2 1
3 0 1 3
3 1 2 3
3 0 3 2
`

type Mesh struct {
	Points [][3]float32
	Faces  [][]int
}

func read(r io.Reader) (*Mesh, error) {
	var m Mesh
	points, faces := -1, 0
	scanner := bufio.NewScanner(r)
	for line := 1; scanner.Scan(); line++ {
		text, _, _ := strings.Cut(scanner.Text(), "#")
		switch words := strings.Fields(text); {
		case len(words) <= 1:
		case points < 0:
			if _, err := fmt.Sscan(text, &points, &faces); err != nil {
				return nil, err
			}
		case len(m.Points) < points:
			var p [3]float32
			if _, err := fmt.Sscanf(text, "%g %g %g", &p[0], &p[1], &p[2]); err != nil {
				return nil, fmt.Errorf("line %d: %v", line, err)
			}
			m.Points = append(m.Points, p)
		default:
			var face []int
			for _, w := range words[1:] {
				id, err := strconv.Atoi(w)
				if err != nil {
					return nil, fmt.Errorf("line %d: %w", line, err)
				}
				face = append(face, id)
			}
			m.Faces = append(m.Faces, face)
		}
	}
	return &m, scanner.Err()
}

func main() {
	m, err := read(strings.NewReader(tetrahedron))
	fmt.Println(m, err)
	broken, err := read(strings.NewReader(strings.Replace(tetrahedron, "1 2 3", "1 two 3", 1)))
	fmt.Println(broken, broken == nil, err)
	w := bufio.NewWriter(os.Stdout)
	for _, p := range m.Points {
		fmt.Fprintf(w, "v %v %v %.3f\n", p[0], p[1], p[2])
	}
	if err := w.Flush(); err != nil {
		panic(err)
	}
}

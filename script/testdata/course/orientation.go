// Orientability by spreading an orientation, with failures as wrapped errors.
package main

import (
	"errors"
	"fmt"
)

type Triangle [3]int

type Edge struct{ From, To int }

type TwistError struct{ At Edge }

func (e TwistError) Error() string { return fmt.Sprintf("twist at %v", e.At) }

var ErrEmpty = errors.New("no triangles")

func (t Triangle) Edges() [3]Edge { return [3]Edge{{t[0], t[1]}, {t[1], t[2]}, {t[2], t[0]}} }

func orient(name string, todo []Triangle) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("%s: %w", name, err)
		}
	}()
	if len(todo) == 0 {
		return ErrEmpty
	}
	used := map[Edge]bool{}
	for _, t := range todo {
		for _, e := range t.Edges() {
			if used[e] {
				t[0], t[1] = t[1], t[0]
				break
			}
		}
		for _, e := range t.Edges() {
			if used[e] {
				return TwistError{e}
			}
			used[e] = true
		}
	}
	return nil
}

func main() {
	surfaces := []struct {
		name      string
		triangles []Triangle
	}{
		{"sphere", []Triangle{{0, 1, 2}, {0, 1, 3}, {1, 2, 3}, {0, 2, 3}}},
		{"Möbius", []Triangle{{0, 1, 2}, {1, 2, 3}, {2, 3, 4}, {3, 4, 0}, {4, 0, 1}}},
		{name: "nothing"},
	}
	for _, s := range surfaces {
		var twist TwistError
		switch err := orient(s.name, s.triangles); {
		case errors.As(err, &twist):
			fmt.Printf("%v (%#v)\n", err, twist)
		case errors.Is(err, ErrEmpty):
			fmt.Printf("%q\n", err)
		default:
			fmt.Println(s.name, err, s.triangles)
		}
	}
}

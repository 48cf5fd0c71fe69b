// Surfaces from the words that glue a polygon's sides.
package main

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

type Side struct {
	Letter   rune
	Reversed bool
}

type SyntaxError struct {
	Word   string
	Letter rune
}

var wordPattern = regexp.MustCompile(`^\pL+$`)

func classify(word string) (name string) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *SyntaxError:
			name = fmt.Sprintf("%q is not used twice in %s", r.Letter, r.Word)
		default:
			name = fmt.Sprint("failed: ", r)
		}
	}()
	if !wordPattern.MatchString(word) {
		panic("not a word")
	}
	var sides []Side
	places := map[rune][]int{}
	for _, r := range word {
		places[unicode.ToLower(r)] = append(places[unicode.ToLower(r)], len(sides))
		sides = append(sides, Side{unicode.ToLower(r), unicode.IsUpper(r)})
	}
	corner := make([]int, len(sides))
	for i := range corner {
		corner[i] = i
	}
	vertices, orientable := len(sides), true
	glue := func(a, b int) {
		a, b = corner[a%len(sides)], corner[b%len(sides)]
		if a != b {
			vertices--
		}
		for i, c := range corner {
			if c == a {
				corner[i] = b
			}
		}
	}
	for _, s := range sides {
		if at := places[s.Letter]; len(at) != 2 {
			panic(&SyntaxError{word, s.Letter})
		} else if i, j := at[0], at[1]; sides[i] == sides[j] {
			orientable = false
			glue(i, j)
			glue(i+1, j+1)
		} else {
			glue(i, j+1)
			glue(i+1, j)
		}
	}
	chi := vertices - len(places) + 1
	if orientable {
		return fmt.Sprintf("genus %d", (2-chi)/2)
	}
	return fmt.Sprintf("%d cross-caps", 2-chi)
}

func main() {
	for word := range strings.FieldsSeq("aA abAB αβΑβ aa abABcdCD abA a+b") {
		fmt.Printf("%10s: %s\n", word, classify(word))
	}
}

// A discrete gradient by elementary collapses, with simplices as strings.
package main

import (
	"fmt"
	"sort"
	"strings"
)

type Set map[string]struct{}

type bySize []string

func (s bySize) Len() int { return len(s) }

func (s bySize) Swap(i, j int) { s[i], s[j] = s[j], s[i] }

func (s bySize) Less(i, j int) bool {
	return len(s[i]) > len(s[j]) || len(s[i]) == len(s[j]) && s[i] < s[j]
}

func (s Set) Close(simplex string) {
	if simplex == "" {
		return
	}
	s[simplex] = struct{}{}
	for _, v := range simplex {
		s.Close(strings.ReplaceAll(simplex, string(v), ""))
	}
}

func (s Set) Sorted() []string {
	keys := make([]string, 0, len(s))
	for k := range s {
		keys = append(keys, k)
	}
	sort.Sort(bySize(keys))
	return keys
}

func (s Set) Cofacets(face string) (found []string) {
	for _, c := range s.Sorted() {
		if len(c) == len(face)+1 && !strings.ContainsFunc(face, func(v rune) bool { return !strings.ContainsRune(c, v) }) {
			found = append(found, c)
		}
	}
	return
}

func match(s Set) (critical []string) {
restart:
	for _, face := range s.Sorted() {
		if up := s.Cofacets(face); len(up) == 1 {
			fmt.Print(face, "→", up[0], " ")
			delete(s, face)
			delete(s, up[0])
			goto restart
		}
	}
	if rest := s.Sorted(); len(rest) > 0 {
		critical = append(critical, rest[0])
		delete(s, rest[0])
		goto restart
	}
	return critical
}

func main() {
	complex := Set{}
	for _, top := range strings.Split("abc,abd,acd,bcd,de,ef,df", ",") {
		complex.Close(top)
	}
	fmt.Printf("\n%q %v\n", match(complex), complex)
}

package worker

import (
	"bytes"
	"crypto/rand"
	"io"
	"unicode/utf8"
)

// newMark returns bytes that no output holds. The first never occurs in UTF-8.
func newMark() []byte { return append([]byte{0xFF}, rand.Text()...) }

// A piece is text from a stream, or, if empty, a mark.
type piece string

// splitText sends what it reads as pieces, none of which ends inside a
// character unless a mark or the end follows.
func splitText(r io.Reader, mark []byte, pieces chan<- piece) {
	defer close(pieces)
	send := func(text []byte) {
		if len(text) > 0 {
			pieces <- piece(text)
		}
	}
	buf := make([]byte, 64<<10)
	held := 0
	for {
		n, err := r.Read(buf[held:])
		rest := buf[:held+n]
		for {
			text, after, found := bytes.Cut(rest, mark)
			if !found {
				break
			}
			send(text)
			pieces <- ""
			rest = after
		}
		if err != nil {
			send(rest)
			return
		}
		whole := wholePrefix(rest, mark)
		send(rest[:whole])
		held = copy(buf, rest[whole:])
	}
}

// wholePrefix is the length of data without an unfinished mark or character.
func wholePrefix(data, mark []byte) int {
	for i := max(0, len(data)-len(mark)); i < len(data); i++ {
		if bytes.HasPrefix(mark, data[i:]) || !utf8.FullRune(data[i:]) {
			return i
		}
	}
	return len(data)
}

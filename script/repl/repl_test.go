package repl

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/topokernel/topokernel/kernel/eval"
)

// toy echoes an entry, which is complete when its braces balance.
type toy struct {
	eval.Evaluator
	signals chan os.Signal
	aborted chan struct{}
}

func (t toy) Execute(ctx context.Context, cell eval.Cell, out eval.Output) (_ eval.Bundle, err error) {
	switch cell.Code {
	case "ask":
		cell.Code, err = out.Input(ctx, "name? ", false)
	case "stubborn":
		t.signals <- os.Interrupt
		<-ctx.Done()
		t.signals <- os.Interrupt
		<-t.aborted
		return nil, errors.New("aborted")
	}
	return eval.Bundle{"text/plain": fmt.Sprintf("%d %q", cell.Count, cell.Code)}, errors.Join(err, ctx.Err())
}

func (t toy) Abort() { close(t.aborted) }

func (toy) IsComplete(code string) eval.Completeness {
	if strings.Count(code, "{") > strings.Count(code, "}") {
		return eval.Incomplete
	}
	return eval.Complete
}

func (toy) Complete(code string, offset int) eval.Completion {
	return eval.Completion{Matches: []string{"Torus"}, Start: strings.LastIndex(code[:offset], ".") + 1, End: offset}
}

func TestEntriesFromAPipe(t *testing.T) {
	evaluator := toy{signals: make(chan os.Signal), aborted: make(chan struct{})}
	var shown strings.Builder
	err := Run(t.Context(), evaluator, Options{Stdout: &shown, Stderr: &shown, Interrupts: evaluator.signals,
		Stdin: strings.NewReader("\na {\r\n\n}\nask\nAda\nstubborn\nb\nopen {")})
	want := `1 "a {\n\n}"
name? 2 "Ada"
Error: aborted
4 "b"
5 "open {\n"
`
	if shown.String() != want || err != nil {
		t.Errorf("error %v, shown:\n%s", err, &shown)
	}
}

func TestExitEndsTheLoop(t *testing.T) {
	var shown strings.Builder
	err := Run(t.Context(), toy{}, Options{Stdout: &shown, Stderr: &shown, Stdin: strings.NewReader("a\n exit \nb\n")})
	if shown.String() != "1 \"a\"\n" || err != nil {
		t.Errorf("error %v, shown:\n%s", err, &shown)
	}
}

func TestCompletionCountsRunesInTheLastLine(t *testing.T) {
	head, matches, tail := complete(toy{}, "é {\n", "χ.To(1)", 4)
	if got := fmt.Sprint(head, matches, tail); got != "χ.[Torus](1)" {
		t.Errorf("got %s", got)
	}
	if _, matches, _ := complete(toy{}, "a.\n", "To", 2); matches != nil {
		t.Errorf("offered %v to replace text on an earlier line", matches)
	}
}

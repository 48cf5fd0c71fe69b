package script

import (
	"context"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

// interrupt runs a cell that writes to standard error once it is under way, and
// interrupts it then.
func (n *notebook) interrupt(code string) outcome {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	before := n.errorText()
	go func() {
		for n.errorText() == before && ctx.Err() == nil {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(5 * time.Millisecond)
		cancel()
	}()
	return n.try(ctx, code)
}

func TestInterruptKeepsTheSession(t *testing.T) {
	for name, code := range map[string]string{
		"loop":         `for {}`,
		"goto":         `again: goto again`,
		"recursion":    `func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }; fib(99)`,
		"recovering":   `for { func() { defer func() { recover() }(); for {} }() }`,
		"deferred":     `func() { defer func() { for {} }(); for {} }()`,
		"restarting":   `func spin() { defer func() { recover(); spin() }(); for {} }; spin()`,
		"all-deferred": `func dive(n int) { defer func() { for {} }(); if n > 0 { dive(n - 1) } }; dive(500)`,
		"sleep":        `time.Sleep(time.Hour)`,
		"receive":      `<-make(chan int)`,
		"send":         `make(chan int) <- 1`,
		"select":       `select {}`,
		"mutex":        `var mu sync.Mutex; mu.Lock(); mu.Lock()`,
		"wait-group":   `var wg sync.WaitGroup; wg.Add(1); wg.Wait()`,
		"goroutines":   `var wg sync.WaitGroup; for range 3 { wg.Go(func() { for {} }) }; wg.Wait()`,
		"context":      `exec.CommandContext(ctx, "sleep", "3600").Run(); <-ctx.Done()`,
		"callback":     `sort.Slice([]int{1, 2}, func(i, j int) bool { for {} })`,
		"iterator":     `for range func(yield func() bool) { for yield() {} } {}`,
		"pull":         `next, _ := iter.Pull(func(func(int) bool) { for {} }); next()`,
		"string-value": `type T int; func (T) String() string { for {} }; fmt.Sprint(T(1))`,
	} {
		t.Run(name, func(t *testing.T) {
			n := newNotebook(t)
			n.do(`count := 0; bump := func() int { count++; return count }; bump()`)
			got := n.interrupt("print(1)\n" + code + "\nfmt.Println(\"too late\")")
			if got.err == nil || got.err.Name != "Interrupted" {
				t.Fatalf("got %q, want an interrupt", got.errorText())
			}
			if after := n.do(`time.Sleep(5 * time.Millisecond); bump()`); after.value != "2" || got.stdout+after.stdout != "" {
				t.Errorf("afterwards the count is %q, and %q was printed", after.value, got.stdout+after.stdout)
			}
		})
	}
}

func TestInterruptRunsDeferredCalls(t *testing.T) {
	n := newNotebook(t)
	n.do(`var mu sync.Mutex; cleaned := false`)
	got := n.interrupt("func() {\nmu.Lock(); defer mu.Unlock(); defer func() { for range 3 { cleaned = true } }()\nprint(1)\nfor {}\n}()")
	if !strings.Contains(got.errorText(), ", in func") {
		t.Errorf("no place in %q", got.errorText())
	}
	if got := n.do(`mu.TryLock() && cleaned`).value; got != "true" {
		t.Error("the deferred calls did not run")
	}
}

func TestInterruptSparesEarlierGoroutines(t *testing.T) {
	n := newNotebook(t)
	n.do(`in, out := make(chan int), make(chan int); go func() { for v := range in { out <- 2 * v } }()`)
	n.interrupt(`print(1); for {}`)
	if got := n.do(`in <- 4; <-out`).value; got != "8" {
		t.Errorf("got %s, want 8", got)
	}
}

func TestDeadlockIsPointedOut(t *testing.T) {
	n := newNotebook(t)
	n.interrupt(`var wg sync.WaitGroup; wg.Go(func() { make(chan int) <- 1 }); wg.Wait()`)
	if got := n.errorText(); !strings.Contains(got, "If this is a deadlock") {
		t.Errorf("got %q", got)
	}
}

func TestBadFlagEndsOnlyTheCell(t *testing.T) {
	n := newNotebook(t)
	n.do(`set := flag.NewFlagSet("", flag.ExitOnError); set.SetOutput(io.Discard)`)
	for argument, status := range map[string]int{"-unknown": 2, "-h": 0} {
		got := n.try(context.Background(), `set.Parse([]string{"`+argument+`"})`)
		if got.err == nil || !got.err.Exited || got.err.Status != status {
			t.Errorf("%s: got %q, want the exit status %d", argument, got.errorText(), status)
		}
	}
}

func TestCloseStopsGoroutines(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	n := newNotebook(t)
	n.do(`go func() { for {} }(); go func() { select {} }(); go time.Sleep(time.Hour)`)
	if err := n.Close(); err != nil {
		t.Fatal(err)
	}
}

func TestLatePanicGoesToStandardError(t *testing.T) {
	n := newNotebook(t)
	n.do(`start := make(chan bool); go func() { <-start; panic("late") }()`)
	n.do(`close(start)`)
	for !strings.Contains(n.errorText(), "panic: late (in a goroutine)\n  cell 1, line 1, in func") {
		time.Sleep(time.Millisecond)
	}
}

func TestEndlessRecursionIsReported(t *testing.T) {
	if testing.Short() {
		t.Skip("fills a large stack")
	}
	for _, code := range []string{
		`func f(n int) int { return f(n+1) + 1 }; f(0)`,
		`func f() { defer func() { kept++; recover() }(); f() }; f()`,
		`type T int; func (t *T) String() string { return fmt.Sprint(t) }; new(T)`,
	} {
		n := newNotebook(t)
		n.do(`kept := 1`)
		if got := n.try(context.Background(), code); got.err == nil || got.err.Name != "StackOverflow" || len(got.err.Traceback) > 9 {
			t.Errorf("%s: got %q", code, got.errorText())
		}
		if got := n.do(`kept`).value; got != "1" {
			t.Errorf("afterwards kept is %s", got)
		}
	}
}

func TestReplacedValueIsFreed(t *testing.T) {
	n := newNotebook(t)
	n.do(`freed := make(chan bool, 2); func big() *[99]int { p := new([99]int); runtime.SetFinalizer(p, note); return p }
		func note(*[99]int) { freed <- true }`)
	n.do(`a, b := big(), big()`)
	n.do(`a, b := big(), "another type"`)
	n.do(`for len(freed) < 2 { runtime.GC(); time.Sleep(time.Millisecond) }`)
}

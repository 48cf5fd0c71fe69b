package rt

import (
	"reflect"
	"runtime"
	"strings"

	"github.com/topokernel/topokernel/script/internal/backend"
)

// unwindLimit is how many calls a panic that cannot be recovered leaves one by
// one. yaegi raises it anew in each, which takes quadratic time.
const unwindLimit = 50

type panicState struct {
	value     any
	stack     []*Site
	left      int // calls unwound so far
	recovered bool
	pending   bool // counted in its run's panicking
}

// unwind notes where a panic began, while the calls are still on the stack.
func (m *Machine) unwind() {
	t := m.thread()
	panicker := backend.Panicker()
	if p := t.unwinding; p != nil && (panicker == "" || strings.HasSuffix(panicker, "/rt.rethrow")) {
		if m.runOf(t).failure.Load() != nil {
			runtime.Goexit()
		}
		if p.left++; p.left > unwindLimit && t.run != nil && (t.defers == 0 || !m.UsesRecover.Load()) {
			t.beginCleaning()
			m.fail(t, p.failure())
			runtime.Goexit()
		}
		return
	}
	frames := backend.Frames("")
	if t.unwinding != nil {
		t.settle(t.unwinding)
	}
	t.unwinding = &panicState{stack: sites(frames)}
	if len(frames) == 0 || frames[0].IsGap() {
		return
	}
	t.unwinding.value = frames[0].Panic()
	if strings.HasPrefix(panicker, "reflect.") || panicker == "runtime.newarray" {
		if err := diagnose(frames[0]); err != nil {
			t.unwinding.value = err
			rethrow(err)
		}
	}
}

//go:noinline
func rethrow(value any) { panic(value) }

// try calls body and returns its panic, if any.
func (t *thread) try(body func()) (p *panicState) {
	defer func() {
		if value := recover(); value != nil {
			if t.unwinding == nil {
				t.unwinding = new(panicState)
			}
			p = t.unwinding
			p.value = value
		}
	}()
	body()
	return nil
}

// settle marks the end of a panic, whether it was recovered or reported.
func (t *thread) settle(p *panicState) {
	if p.pending {
		p.pending = false
		t.run.panicking.Add(-1)
	}
	if t.unwinding == p {
		t.unwinding = nil
	}
}

// Defers holds the deferred calls of one call.
type Defers struct{ calls []func() }

// WithDefers runs the body of a function that has defer statements, and then the
// calls that they deferred.
func (m *Machine) WithDefers(body func(*Defers)) {
	t, d := m.thread(), new(Defers)
	t.defers++
	defer func() {
		// Calls remain only if the goroutine is ending.
		if len(d.calls) > 0 && !t.skipDefers {
			t.beginCleaning()
			d.finish(t, nil)
		}
		if t.defers--; t.defers == 0 {
			t.skipDefers = false
		}
	}()
	if p := d.finish(t, t.try(func() { body(d) })); p != nil {
		t.unwinding = p
		rethrow(p.value)
	}
}

// finish makes the deferred calls during panic p, and returns the panic left.
func (d *Defers) finish(t *thread, p *panicState) *panicState {
	outer := t.recoverable
	defer func() { t.recoverable = outer }()
	for len(d.calls) > 0 {
		call := d.calls[len(d.calls)-1]
		d.calls = d.calls[:len(d.calls)-1]
		// A deferred Done may let the cell end before the panic is reported.
		if p != nil && !p.pending && t.run != nil {
			p.pending = true
			t.run.panicking.Add(1)
		}
		t.recoverable, t.unwinding = p, nil
		if next := t.try(call); next != nil || p != nil && p.recovered {
			if p != nil {
				t.settle(p)
			}
			p = next
		}
	}
	return p
}

// Recover is the built-in recover.
func (m *Machine) Recover() any {
	p := m.thread().claim()
	if p == nil {
		return nil
	}
	p.recovered = true
	return p.value
}

// claim returns the panic that the calling function may recover, if any: one
// whose deferred call it is.
func (t *thread) claim() *panicState {
	if p := t.recoverable; p != nil && !p.recovered && len(sites(backend.Frames("rt.(*Defers).finish("))) == 1 {
		return p
	}
	return nil
}

// DeferRecover is the statement defer recover(). It has an effect only in a
// function that is itself deferred.
func (m *Machine) DeferRecover(d *Defers) {
	t := m.thread()
	if p := t.claim(); p != nil {
		d.calls = append(d.calls, func() { p.recovered = p.recovered || t.recoverable == nil })
	}
}

// Panic is the built-in panic.
func Panic(value any) { panic(value) }

// later turns the view of a function, and its arguments, into a call.
func later(args []reflect.Value) func() {
	fn := args[0].Field(0)
	if fn.IsNil() {
		return func() { panic(errNilPointer) }
	}
	return func() { fn.Call(args[1:]) }
}

// Defer implements a defer statement. It takes a *Defers, a function and the
// arguments.
func Defer(args []reflect.Value) []reflect.Value {
	d := (*Defers)(args[0].UnsafePointer())
	d.calls = append(d.calls, later(args[1:]))
	return nil
}

// Spawn implements a go statement. It takes a function and the arguments.
func (m *Machine) Spawn(args []reflect.Value) []reflect.Value {
	m.Go(later(args))
	return nil
}

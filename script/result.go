package script

import (
	"context"
	"fmt"
	"go/ast"
	"go/types"
	"strings"

	"github.com/topokernel/topokernel/kernel/eval"
	"github.com/topokernel/topokernel/script/internal/cell"
	"github.com/topokernel/topokernel/script/internal/rt"
	"github.com/topokernel/topokernel/script/internal/scope"
	"github.com/topokernel/topokernel/script/internal/typeid"
)

// A result is what becomes of the values of a cell's last expression.
type result struct {
	last ast.Expr
	// raises reports a call whose last result is an error.
	raises bool
	quiet  bool

	bundle  eval.Bundle
	failure *rt.Failure
}

func newResult(u *scope.Unit) *result {
	r := &result{last: u.Last, quiet: u.Cell.Quiet}
	call, ok := ast.Unparen(u.Last).(*ast.CallExpr)
	if !ok || u.Info.Types[call.Fun].IsType() {
		return r
	}
	results := []types.Type{u.Info.TypeOf(call)}
	if tuple, ok := results[0].(*types.Tuple); ok {
		results = typeid.Types(tuple)
	}
	r.raises = len(results) > 0 && types.Identical(results[len(results)-1], types.Universe.Lookup("error").Type())
	switch name := calledName(u.Info, call); {
	case name == "errors.New", name == "errors.Join", name == "errors.Unwrap", name == "fmt.Errorf":
		r.raises = false
	case name == "copy", strings.HasPrefix(name, "fmt.") && r.raises, strings.Contains(name, ".Write") && r.raises && len(results) == 2:
		r.quiet = true // nobody wants to see how many bytes were written
	}
	return r
}

// calledName returns the full name of a built-in or compiled function, or "".
func calledName(info *types.Info, call *ast.CallExpr) string {
	id, _ := ast.Unparen(call.Fun).(*ast.Ident)
	if selector, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		id = selector.Sel
	}
	switch obj := info.Uses[id].(type) {
	case *types.Builtin:
		return obj.Name()
	case *types.Func:
		if typeid.IsCompiled(obj) {
			return obj.FullName()
		}
	}
	return ""
}

// receiver returns the function that takes the values. It runs as part of the
// cell, because printing a value may call the cell's methods.
func (r *result) receiver() func([]any) {
	if r.quiet && !r.raises {
		return nil
	}
	return func(values []any) {
		if r.raises {
			err := values[len(values)-1]
			if values = values[:len(values)-1]; err != nil {
				r.failure = &rt.Failure{Value: err, Text: fmt.Sprint(err), Stack: []*rt.Site{{Pos: r.last.Pos()}}}
				return
			}
		}
		if !r.quiet && len(values) > 0 {
			r.bundle = render(values)
		}
	}
}

func (r *result) outcome(cells *cell.Set) (eval.Bundle, error) {
	if r.failure != nil {
		return nil, describe(cells, "Error", r.failure.Text, r.failure)
	}
	return r.bundle, nil
}

func render(values []any) eval.Bundle {
	if len(values) == 1 && values[0] == any(struct{}{}) {
		return nil
	}
	return eval.Bundle{"text/plain": strings.TrimSuffix(fmt.Sprintln(values...), "\n")}
}

func withDisplay(ctx context.Context, out eval.Output) context.Context { return ctx }

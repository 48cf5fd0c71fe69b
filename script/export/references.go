package export

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/topokernel/topokernel/script/internal/scope"
)

// surveyReferences adds to pointedAt, and returns the variables that function
// literals among the step's statements mention. In both cases a session gives a
// variable that is declared again new memory, so the program needs a new name.
func (t *translator) surveyReferences(s *step) (enclosed map[*scope.Variable]bool) {
	enclosed = map[*scope.Variable]bool{}
	var roots []ast.Node
	for _, stmt := range s.Cell.Stmts {
		roots = append(roots, stmt)
	}
	for _, f := range s.Funcs {
		roots = append(roots, f.Body)
	}
	for _, root := range roots {
		ast.PreorderStack(root, nil, func(n ast.Node, stack []ast.Node) bool {
			if v := s.wholeVariable(s.addressed(n)); v != nil {
				t.pointedAt[v] = true
			}
			if id, ok := n.(*ast.Ident); ok && s.wholeVariable(id) != nil && holds[*ast.FuncLit](stack) {
				v := s.wholeVariable(id)
				enclosed[v] = enclosed[v] || s.inStatements(id.Pos())
				t.pointedAt[v] = t.pointedAt[v] || holds[*ast.GoStmt](stack)
			}
			return true
		})
	}
	return enclosed
}

func holds[N ast.Node](stack []ast.Node) bool {
	return slices.ContainsFunc(stack, func(n ast.Node) bool { _, ok := n.(N); return ok })
}

// addressed returns the expression whose address n takes, openly or not, or nil.
func (s *step) addressed(n ast.Node) ast.Expr {
	switch n := n.(type) {
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			return n.X
		}
	case *ast.SliceExpr:
		if is[*types.Array](s.Info.TypeOf(n.X)) {
			return n.X
		}
	case *ast.SelectorExpr:
		if sel := s.Info.Selections[n]; sel != nil && sel.Kind() == types.MethodVal &&
			is[*types.Pointer](sel.Obj().(*types.Func).Signature().Recv().Type()) && !is[*types.Pointer](sel.Recv()) {
			return n.X
		}
	}
	return nil
}

func is[T types.Type](typ types.Type) bool {
	_, ok := typ.Underlying().(T)
	return ok
}

// wholeVariable returns the session's variable that e is or is part of, or nil.
func (s *step) wholeVariable(e ast.Expr) *scope.Variable {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		obj, _ := s.Info.Uses[e].(*types.Var)
		return s.Variables[obj]
	case *ast.SelectorExpr:
		if sel := s.Info.Selections[e]; sel != nil && !sel.Indirect() {
			return s.wholeVariable(e.X)
		}
	case *ast.IndexExpr:
		if is[*types.Array](s.Info.TypeOf(e.X)) {
			return s.wholeVariable(e.X)
		}
	}
	return nil
}

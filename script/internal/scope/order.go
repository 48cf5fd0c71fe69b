package scope

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// isPackageLike reports whether the cell's variables are initialised as those of
// a Go package are, by dependency, because it has nothing but declarations.
func (c *checker) isPackageLike() bool {
	for _, stmt := range c.plan.cell.Stmts {
		d, ok := stmt.(*ast.DeclStmt)
		if !ok {
			return false
		}
		for _, spec := range d.Decl.(*ast.GenDecl).Specs {
			// var n = n + 1 builds on the n of an earlier cell.
			spec := spec.(*ast.ValueSpec)
			if !c.plan.cell.Program && anyIn(spec.Values, func(n ast.Node) bool {
				id, ok := n.(*ast.Ident)
				return ok && slices.ContainsFunc(spec.Names, func(name *ast.Ident) bool { return name.Name == id.Name })
			}) {
				return false
			}
		}
	}
	return true
}

func anyIn(list []ast.Expr, match func(ast.Node) bool) bool {
	for _, e := range list {
		for n := range ast.Preorder(e) {
			if match(n) {
				return true
			}
		}
	}
	return false
}

// hoistConstantVars moves to the front the var declarations whose values cannot
// depend on when they run, so that statements above them can use them.
func (c *checker) hoistConstantVars(stmts []ast.Stmt) []ast.Stmt {
	var first, rest []ast.Stmt
	for _, stmt := range stmts {
		if d, ok := stmt.(*ast.DeclStmt); ok && !c.dependsOnState(d.Decl.(*ast.GenDecl)) {
			first = append(first, stmt)
		} else {
			rest = append(rest, stmt)
		}
	}
	return append(first, rest...)
}

func (c *checker) dependsOnState(d *ast.GenDecl) bool {
	return slices.ContainsFunc(d.Specs, func(spec ast.Spec) bool {
		return anyIn(spec.(*ast.ValueSpec).Values, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.Ident:
				return c.plan.variables[n.Name] || c.names[n.Name].variable != nil
			case *ast.CallExpr:
				id, ok := n.Fun.(*ast.Ident)
				return !ok || types.Universe.Lookup(id.Name) == nil || c.isDeclared(id.Name)
			case *ast.SelectorExpr, *ast.FuncLit:
				return true
			}
			return false
		})
	})
}

// initOrder sorts the variables of a package-like cell as the language does:
// next is always the first one that depends on none still waiting.
func (c *checker) initOrder() []ast.Stmt {
	var waiting []*ast.ValueSpec
	needs := map[*ast.ValueSpec]map[string]bool{}
	unset := map[string]bool{}
	for _, stmt := range c.plan.cell.Stmts {
		for _, spec := range stmt.(*ast.DeclStmt).Decl.(*ast.GenDecl).Specs {
			for _, spec := range splitSpec(spec.(*ast.ValueSpec)) {
				waiting = append(waiting, spec)
				needs[spec] = c.variablesReached(spec)
				for _, id := range spec.Names {
					unset[id.Name] = true
				}
			}
		}
	}
	var stmts []ast.Stmt
	for len(waiting) > 0 {
		i := slices.IndexFunc(waiting, func(spec *ast.ValueSpec) bool {
			for name := range needs[spec] {
				if unset[name] {
					return false
				}
			}
			return true
		})
		if i < 0 {
			c.errorf(waiting[0].Pos(), "initialization cycle for %s", waiting[0].Names[0].Name)
			return nil
		}
		for _, id := range waiting[i].Names {
			delete(unset, id.Name)
		}
		stmts = append(stmts, &ast.DeclStmt{Decl: &ast.GenDecl{TokPos: waiting[i].Pos(), Tok: token.VAR, Specs: []ast.Spec{waiting[i]}}})
		waiting = slices.Delete(waiting, i, i+1)
	}
	return stmts
}

// splitSpec turns var a, b = x, y into one declaration for each.
func splitSpec(spec *ast.ValueSpec) []*ast.ValueSpec {
	if len(spec.Values) != len(spec.Names) {
		return []*ast.ValueSpec{spec}
	}
	var specs []*ast.ValueSpec
	for i := range spec.Names {
		specs = append(specs, &ast.ValueSpec{Names: spec.Names[i : i+1], Values: spec.Values[i : i+1]})
	}
	return specs
}

// variablesReached names the session's variables that spec's values mention,
// directly or through the unit's functions.
func (c *checker) variablesReached(spec *ast.ValueSpec) map[string]bool {
	bodies := map[*types.Func]ast.Node{}
	for _, f := range c.unit.Funcs {
		bodies[f.Object] = f.Body
	}
	var queue []ast.Node
	for _, e := range spec.Values {
		queue = append(queue, e)
	}
	names := map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		for n := range ast.Preorder(queue[0]) {
			id, _ := n.(*ast.Ident)
			switch obj := c.unit.Info.Uses[id].(type) {
			case *types.Var:
				if c.unit.Variables[obj] != nil {
					names[id.Name] = true
				}
			case *types.Func:
				if body := bodies[obj.Origin()]; body != nil {
					queue = append(queue, body)
					delete(bodies, obj.Origin())
				}
			}
		}
	}
	return names
}

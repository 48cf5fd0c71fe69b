package main

import (
	"flag"
	"fmt"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"golang.org/x/tools/go/packages"

	"github.com/topokernel/topokernel/cmd/topokernel/internal/analyze"
	"github.com/topokernel/topokernel/topo/auto"
)

const apiListing = "../../testdata/api.txt"

var addToAPI = flag.Bool("add-to-api", false, "add new entries to "+apiListing)

// TestPublicAPI keeps the promise that a program written against one release works
// with the next: an entry of the listing never disappears or changes.
func TestPublicAPI(t *testing.T) {
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: "../.."}, "./...")
	if err != nil || packages.PrintErrors(all) > 0 {
		t.Fatalf("loading the module: %v", err)
	}
	current := slices.Concat(commandLine(), cellVocabulary(t), jsonKeys(t))
	for _, p := range all {
		if p.Name != "main" && !strings.Contains(p.PkgPath+"/", "/internal/") {
			current = append(current, entries(p.Types)...)
		}
	}
	slices.Sort(current)
	current = slices.Compact(current)
	text, err := os.ReadFile(apiListing)
	if err != nil {
		t.Fatal(err)
	}
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, entry := range promised {
		if _, found := slices.BinarySearch(current, entry); !found {
			t.Errorf("gone or changed, which breaks users' programs: %s", entry)
		}
	}
	if *addToAPI && !t.Failed() {
		if err := os.WriteFile(apiListing, []byte(strings.Join(current, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, entry := range current {
		if !slices.Contains(promised, entry) {
			t.Errorf("new; if it is meant for ever, run this test with -add-to-api: %s", entry)
		}
	}
}

func commandLine() (entries []string) {
	for _, cmd := range commands() {
		if cmd.Hidden {
			continue
		}
		entries = append(entries, cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			entries = append(entries, fmt.Sprintf("%s --%s %s", cmd.Name(), f.Name, f.Value.Type()))
			if f.Shorthand != "" {
				entries = append(entries, fmt.Sprintf("%s -%s is --%s", cmd.Name(), f.Shorthand, f.Name))
			}
		})
	}
	for _, job := range analyze.JobNames() {
		entries = append(entries, "analyze "+job)
	}
	for _, structure := range auto.Names() {
		entries = append(entries, "analyze --structure "+structure)
	}
	for i := range entries {
		entries[i] = "topokernel " + entries[i]
	}
	return entries
}

// entries lists what a package exports, one name on a line.
func entries(p *types.Package) (lines []string) {
	add := func(format string, args ...any) {
		lines = append(lines, strings.TrimPrefix(strings.TrimPrefix(p.Path(), "github.com/topokernel/"), "topokernel/")+": "+fmt.Sprintf(format, args...))
	}
	for _, name := range p.Scope().Names() {
		switch object := p.Scope().Lookup(name).(type) {
		case *types.Const:
			if object.Exported() {
				add("const %s %s = %s", name, spell(object.Type()), object.Val().String())
			}
		case *types.TypeName:
			if object.Exported() {
				addType(object, add)
			}
		default:
			if object.Exported() {
				add("%s %s", name, spell(object.Type()))
			}
		}
	}
	return lines
}

func addType(object *types.TypeName, add func(string, ...any)) {
	name, typ := object.Name(), object.Type()
	if object.IsAlias() {
		add("type %s = %s", name, spell(types.Unalias(typ)))
		return
	}
	withPointer := types.Type(types.NewPointer(typ))
	switch underlying := typ.Underlying().(type) {
	case *types.Struct:
		add("type %s struct", name)
		for field := range underlying.Fields() {
			if field.Exported() {
				add("field %s.%s %s", name, field.Name(), spell(field.Type()))
			}
		}
	case *types.Interface:
		withPointer = typ
		// A method added to an interface that users can implement breaks their types.
		if slices.ContainsFunc(slices.Collect(underlying.Methods()), func(m *types.Func) bool { return !m.Exported() }) {
			add("type %s sealed interface", name)
		} else {
			add("type %s interface of %d methods", name, underlying.NumMethods())
		}
	default:
		add("type %s %s", name, spell(underlying))
	}
	for method := range types.NewMethodSet(withPointer).Methods() {
		// The methods of an embedded interface are listed with that interface.
		if receiver := "*" + name; method.Obj().Exported() && (len(method.Index()) == 1 || !types.IsInterface(method.Obj().(*types.Func).Signature().Recv().Type())) {
			if types.NewMethodSet(typ).Lookup(nil, method.Obj().Name()) != nil {
				receiver = name
			}
			add("method %s.%s %s", receiver, method.Obj().Name(), spell(method.Type()))
		}
	}
}

// spell writes a type, without the names of a function's parameters.
func spell(t types.Type) string {
	if signature, ok := t.(*types.Signature); ok && signature.TypeParams().Len() == 0 {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var vars []*types.Var
			for v := range tuple.Variables() {
				vars = append(vars, types.NewParam(0, nil, "", v.Type()))
			}
			return types.NewTuple(vars...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(signature.Params()), unnamed(signature.Results()), signature.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}

package table

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
)

// FromValue sets a slice or array of structs, or a map in the order of its keys.
// It returns nil for anything else, for an empty one, and for one that has its
// own way to print.
func FromValue(value any) *Table {
	v := reflect.ValueOf(value)
	if !v.IsValid() || printsItself(v.Type()) {
		return nil
	}
	switch kind := v.Kind(); {
	case (kind == reflect.Slice || kind == reflect.Array) && v.Len() > 0 && record(v.Type().Elem()) != nil:
		t := &Table{rows: v.Len()}
		t.add("", true, strconv.Itoa)
		t.addFields(v.Type().Elem(), v.Index)
		return t
	case kind == reflect.Map && v.Len() > 0:
		return fromMap(v)
	}
	return nil
}

func fromMap(v reflect.Value) *Table {
	type entry struct{ key, value reflect.Value }
	entries := make([]entry, 0, v.Len())
	for key, value := range v.Seq2() {
		entries = append(entries, entry{key, value})
	}
	slices.SortFunc(entries, func(a, b entry) int { return compare(a.key, b.key) })
	t := &Table{rows: len(entries)}
	t.add("key", isNumber(v.Type().Key()), func(row int) string { return format(entries[row].key) })
	if elem := v.Type().Elem(); record(elem) != nil {
		t.addFields(elem, func(row int) reflect.Value { return entries[row].value })
	} else {
		t.add("value", isNumber(elem), func(row int) string { return format(entries[row].value) })
	}
	return t
}

// record returns the struct that t is or points to, if its fields are worth a
// column each: those of a type such as time.Time are not.
func record(t reflect.Type) reflect.Type {
	opaque := printsItself(t)
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return nil
	}
	for field := range t.Fields() {
		if field.IsExported() || !opaque {
			return t
		}
	}
	return nil
}

func (t *Table) addFields(elem reflect.Type, at func(row int) reflect.Value) {
	for field := range record(elem).Fields() {
		if field.Name == "_" {
			continue
		}
		t.add(field.Name, isNumber(field.Type), func(row int) string {
			v := reflect.Indirect(at(row))
			if !v.IsValid() {
				return "<nil>"
			}
			// Read through a copy's address, an unexported field keeps its String method.
			copied := reflect.New(v.Type()).Elem()
			copied.Set(v)
			return format(reflect.NewAt(field.Type, copied.Field(field.Index[0]).Addr().UnsafePointer()).Elem())
		})
	}
}

func printsItself(t reflect.Type) bool {
	return t.Implements(reflect.TypeFor[fmt.Stringer]()) || t.Implements(reflect.TypeFor[error]()) ||
		t.Implements(reflect.TypeFor[fmt.Formatter]())
}

func isNumber(t reflect.Type) bool {
	return t.Kind() >= reflect.Int && t.Kind() <= reflect.Complex128 && !printsItself(t)
}

// format prints a cell as %v does, but for the digits of a float. fmt
// survives a String method that panics.
func format(v reflect.Value) string {
	switch {
	case printsItself(v.Type()):
	case v.CanFloat():
		return formatFloat(v.Float())
	case v.Kind() == reflect.Slice && v.Len() > maxCellRunes:
		v = v.Slice(0, maxCellRunes)
	case v.Kind() == reflect.Array && v.Type().Elem().Kind() == reflect.Float64:
		var numbers []string
		for _, x := range v.Seq2() {
			numbers = append(numbers, format(x))
		}
		return fmt.Sprint(numbers)
	}
	return fmt.Sprint(v)
}

// compare orders two keys of one map.
func compare(a, b reflect.Value) int {
	switch {
	case a.Kind() == reflect.Interface && !a.IsNil() && !b.IsNil():
		if x, y := a.Elem().Type(), b.Elem().Type(); x != y {
			return cmp.Compare(x.String(), y.String())
		}
		return compare(a.Elem(), b.Elem())
	case a.Kind() == reflect.Interface:
		return cmp.Compare(a.Elem().Kind(), b.Elem().Kind()) // nil comes first
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.Kind() == reflect.String:
		return cmp.Compare(a.String(), b.String())
	case a.Kind() == reflect.Array:
		return compareParts(a.Len(), a.Index, b.Index)
	case a.Kind() == reflect.Struct:
		return compareParts(a.NumField(), a.Field, b.Field)
	}
	return cmp.Compare(fmt.Sprint(a), fmt.Sprint(b))
}

func compareParts(n int, a, b func(int) reflect.Value) int {
	for i := range n {
		if order := compare(a(i), b(i)); order != 0 {
			return order
		}
	}
	return 0
}

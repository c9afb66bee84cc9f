package gocode

import (
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"

	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/spec"
)

// Fields has the Go field for each of a model's names, in the model's order.
// An element of a vector or a matrix has its index: C[2].
type Fields struct{ Columns, Inputs, Tables, Params, Derived []string }

// FieldsOf names the fields of Data, Params and Derived.
func FieldsOf(m *spec.Model) (f Fields) {
	var data, params, derived []string
	if m.Covariance {
		data = append(data, "Covariance")
	}
	first := len(data)
	for _, s := range slices.Concat(m.Columns, m.Inputs) {
		data = append(data, s.Name)
	}
	for _, t := range m.Tables {
		data = append(data, t.Name)
	}
	data = exportedElements(data)[first:]
	f.Columns, f.Inputs, f.Tables = data[:len(m.Columns)], data[len(m.Columns):][:len(m.Inputs)], data[len(m.Columns)+len(m.Inputs):]

	for _, p := range m.Params {
		params = append(params, p.Name)
	}
	f.Params = exportedElements(params)
	for _, d := range m.Derived {
		derived = append(derived, d.Name)
	}
	f.Derived = exported(derived)
	return f
}

// exportedElements is exported for names that may have indices. The elements of one whole stand together.
func exportedElements(names []string) (fields []string) {
	// places has each name's place among the wholes. Two of those may be spelt alike, as a column named Covariance and the matrix are.
	var wholes []string
	places := make([]int, len(names))
	for i, name := range names {
		if whole := wholeOf(name); whole == name || i == 0 || whole != wholeOf(names[i-1]) || whole == names[i-1] {
			wholes = append(wholes, whole)
		}
		places[i] = len(wholes) - 1
	}
	renamed := exported(wholes)
	for i, name := range names {
		fields = append(fields, renamed[places[i]]+strings.TrimPrefix(name, wholes[places[i]]))
	}
	return fields
}

// wholeOf returns a name without its indices.
func wholeOf(name string) string {
	whole, _, _ := strings.Cut(name, "[")
	return whole
}

// exported returns a distinct field for each name. A name that is a field's
// already keeps it; any other that clashes gets underscores after it.
func exported(names []string) []string {
	fields, taken := make([]string, len(names)), map[string]bool{}
	for _, unchanged := range []bool{true, false} {
		for i, name := range names {
			if field := raised(name); (field == name) == unchanged {
				for taken[field] {
					field += "_"
				}
				fields[i], taken[field] = field, true
			}
		}
	}
	return fields
}

// raised turns half_life into HalfLife. A name whose first letter has no capital gets an X in front.
func raised(name string) string {
	var field []rune
	for word := range strings.SplitSeq(name, "_") {
		if letters := []rune(identifier(word)); len(letters) > 0 {
			letters[0] = unicode.ToUpper(letters[0])
			field = append(field, letters...)
		}
	}
	if !token.IsExported(string(field)) {
		return "X" + string(field)
	}
	return string(field)
}

// identifier returns name without what Go does not allow in one.
func identifier(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' {
			return r
		}
		return -1
	}, name)
}

// locals hands out the variable names of one function.
type locals map[string]bool

// newLocals reserves the packages, the loops' index, and the function's parameters and results.
func newLocals(variables []plan.Variable, packages map[string]string) locals {
	l := locals{"math": true, "unsafe": true, tapesName: true, "_": true, plan.Row.Name: true, plan.SelectedRoutine: true}
	for _, v := range variables {
		l[v.Name] = true
	}
	for _, name := range packages {
		l[name] = true
	}
	return l
}

// fresh returns an unused name that is close to the one wanted.
func (l locals) fresh(wanted string) string {
	name := identifier(wanted)
	if !token.IsIdentifier(name) && !token.IsKeyword(name) {
		name = "v" + name
	}
	for l[name] || token.IsKeyword(name) || types.Universe.Lookup(name) != nil {
		name += "Val"
	}
	l[name] = true
	return name
}

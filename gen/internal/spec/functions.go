package spec

import (
	"errors"
	"go/token"

	"golang.org/x/mod/module"

	"github.com/optgen/optgen/gen/internal/expr"
)

// functionKeys are the keys of a user's function.
var functionKeys = []string{"import", "name", "args", "derivatives"}

const functionForm = "{import: example.com/physics, name: Bessel}"

func (r *reader) readFunctions() {
	entries, _ := r.entries(r.top["functions"], "functions", `a mapping, with lines such as "j0: `+functionForm+`"`)
	if len(entries) > maxFunctions {
		r.errs.Addf(entries[maxFunctions].key.pos, "functions may have at most %d names", maxFunctions)
		entries = entries[:maxFunctions]
	}
	for _, e := range entries {
		name := e.key.text
		_, twice := r.funcs[name]
		switch {
		case !r.isName(e.key):
		case twice:
			r.errs.Addf(e.key.pos, "the function %s is declared twice", name)
			r.funcs[name] = nil
		case expr.Reserved(name):
			r.errs.Addf(e.key.pos, "%s is a built-in function; give yours another name", name)
		default:
			f := r.function(e)
			r.funcs[name] = f.Func
			r.model.Functions = append(r.model.Functions, f)
		}
	}
}

// function reads one entry. Its Func is nil if the entry is faulty.
func (r *reader) function(e entry) Function {
	f, before := Function{Pos: e.key.pos}, len(r.errs.faults)
	if !r.is(e.value, mapping, "a function", "a mapping such as "+functionForm) {
		return f
	}
	fields, complete := r.fields(e.value, functionKeys)
	required := func(key string, read func(*value) string) string {
		if fields[key] != nil {
			return read(fields[key])
		}
		if complete {
			r.errs.Addf(e.key.pos, "the function %s needs the key %s, as in %s", e.key.text, key, functionForm)
		}
		return ""
	}
	path, goName := required("import", r.importPath), required("name", r.goName)
	arity, known := 1, true
	if v := fields["args"]; v != nil {
		arity, known = r.count(v, "args", expr.MaxArity)
	}
	partials, _ := r.items(fields["derivatives"], "derivatives", "a list with a Go function for each argument")
	if known && len(partials) > 0 && len(partials) != arity {
		r.errs.Addf(fields["derivatives"].pos, "derivatives needs a Go function for each argument: args is %d, and the list has %d", arity, len(partials))
	}
	for _, v := range partials {
		f.Derivatives = append(f.Derivatives, r.goName(v))
	}
	if len(r.errs.faults) == before && known {
		f.Func = expr.External(e.key.text, arity, path, goName, f.Derivatives)
	}
	return f
}

func (r *reader) importPath(v *value) string {
	var invalid *module.InvalidPathError
	if errors.As(module.CheckImportPath(v.text), &invalid) {
		r.errs.Addf(v.pos, "%s is not an import path: %v", quote(v.text), invalid.Err)
	} else if v.text == "C" {
		r.errs.Addf(v.pos, "generated code does not use cgo; wrap the C function in a Go package")
	}
	return v.text
}

func (r *reader) goName(v *value) string {
	if !token.IsIdentifier(v.text) || !token.IsExported(v.text) {
		r.errs.Addf(v.pos, "%s is not the name of an exported Go function, such as Bessel", quote(v.text))
	}
	return v.text
}

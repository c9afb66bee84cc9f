// Package gocode prints a plan as Go: the model's types, the constants that
// configure the templates, its routines, and its kernels for any processor.
package gocode

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

type printer struct {
	strings.Builder
	plan     *plan.Plan
	fields   Fields
	lets     map[*expr.Node]string
	packages map[string]string // the names of the user's packages, by import path
}

func (p *printer) linef(format string, args ...any) { fmt.Fprintf(p, format+"\n", args...) }

// Packages returns the name that generated code gives each of the user's packages, by import path.
func Packages(pl *plan.Plan) map[string]string {
	packages := map[string]string{}
	for _, f := range pl.Model.Functions {
		if packages[f.Func.Import] == "" {
			packages[f.Func.Import] = fmt.Sprint("user", len(packages)+1)
		}
	}
	return packages
}

func (p *printer) function(f *expr.Func) string {
	if f.Import != "" {
		return p.packages[f.Import] + "." + f.Go
	}
	return f.Go
}

// Model returns the model's declarations, unformatted. wanted says which routines to make.
func Model(pl *plan.Plan, wanted func(name string) bool) string {
	p := &printer{plan: pl, fields: FieldsOf(pl.Model), lets: map[*expr.Node]string{}, packages: Packages(pl)}
	for _, let := range pl.Model.Lets {
		p.lets[let.Node] = let.Name
	}
	p.linef("// This fails to compile if the runtime is older than the generator that wrote this")
	p.linef("// package. Update github.com/optgen/optgen in go.mod, or generate the package again.")
	p.linef("const _ = rt.SupportsVersion1")
	p.types()
	p.conversions()
	p.constants()
	for _, name := range slices.Sorted(maps.Keys(pl.Routines)) {
		if wanted(name) {
			p.routine(pl.Routines[name]())
		}
	}
	p.state()
	for _, k := range pl.Kernels() {
		p.kernel(k)
	}
	return p.String()
}

// types declares the exported types. The assembly relies on Data's columns coming first.
func (p *printer) types() {
	m := p.plan.Model
	p.linef("\n// NumParams is the number of parameters, fixed ones included.\nconst NumParams = %d", len(m.Params))
	p.linef("\n// Params holds the parameters.\ntype Params struct {")
	for i, field := range p.fields.Params {
		whole, _, isVector := strings.Cut(field, "[")
		size := 0
		for _, other := range m.Params {
			if other.Vector == m.Params[i].Vector {
				size++
			}
		}
		switch {
		case !isVector:
			p.linef("%s float64", field)
		case strings.HasSuffix(field, "[0]"):
			p.linef("%s [%d]float64", whole, size)
		}
	}
	p.linef("}\n\n// Data holds what one fit is given. Its slices are never written or kept.\ntype Data struct {")
	for _, field := range p.fields.Columns {
		p.linef("%s []float64", field)
	}
	for _, field := range p.fields.Inputs {
		p.linef("%s float64", field)
	}
	if m.Covariance {
		p.linef("// Covariance is that of the observations: rows times rows, row by row.\nCovariance []float64")
	}
	p.linef("}\n\n// Derived holds the spec's derived values.\ntype Derived struct {")
	for _, field := range p.fields.Derived {
		p.linef("%s float64", field)
	}
	p.linef("}")
}

// conversions declares the functions by which the templates see the types as arrays.
func (p *printer) conversions() {
	list := func(format string, fields []string) string {
		items := make([]string, len(fields))
		for i, field := range fields {
			items[i] = fmt.Sprintf(format, field)
		}
		return strings.Join(items, ", ")
	}
	p.linef("\nfunc (p *Params) vector() vector { return vector{%s} }", list("p.%s", p.fields.Params))
	p.linef("\nfunc paramsOf(x *vector) (p Params) {")
	for i, field := range p.fields.Params {
		p.linef("p.%s = x[%d]", field, i)
	}
	p.linef("return p\n}\n\nfunc derivedOf(values *[numDerived]float64) (d Derived) {")
	for i, field := range p.fields.Derived {
		p.linef("d.%s = values[%d]", field, i)
	}
	p.linef("return d\n}")
	p.linef("\nfunc (d *Data) columns() [numColumns][]float64 {\nreturn [...][]float64{%s}\n}", list("d.%s", p.fields.Columns))
	p.linef("\nfunc (d *Data) inputs() [numInputs]float64 {\nreturn [...]float64{%s}\n}", list("d.%s", p.fields.Inputs))

	covariance := "nil"
	if p.plan.Model.Covariance {
		covariance = "d.Covariance"
	}
	p.linef("\nfunc (d *Data) covariance() []float64 { return %s }", covariance)

	p.linef("\n// rows returns the number of rows, or -1 if the columns differ in length.\nfunc (d *Data) rows() int {")
	if len(p.fields.Columns) == 0 {
		p.linef("return 1\n}")
		return
	}
	first := "len(d." + p.fields.Columns[0] + ")"
	if rest := p.fields.Columns[1:]; len(rest) > 0 {
		p.linef("if %s {\nreturn -1\n}", strings.ReplaceAll(list("len(d.%s) != "+first, rest), ", ", " || "))
	}
	p.linef("return %s\n}", first)
}

func (p *printer) constants() {
	p.linef("\nconst (")
	for _, c := range p.plan.Constants {
		p.linef("%s = %s // %s", c.Name, c.Value, c.Doc)
	}
	p.linef(")")
	for _, t := range p.plan.Tables {
		p.linef("\n// %s %s.\nvar %s = %s", t.Name, t.Doc, t.Name, t.Value)
	}
}

func (p *printer) state() {
	p.linef("\n// state is what the kernels work on. The assembly relies on its layout.\ntype state struct {")
	for _, f := range p.plan.State.Fields {
		switch {
		case f.Array:
			p.linef("%s [%d]float64 // %s", f.Name, f.Len, f.Doc)
		case f.Doc != "":
			p.linef("%s float64 // %s", f.Name, f.Doc)
		default:
			p.linef("%s float64", f.Name)
		}
	}
	p.linef("}")
}

// Assembly returns the Go declarations of the kernels' assembly functions, and
// definitions of the same functions for builds without assembly.
func Assembly(kernels []*plan.Kernel) (declarations, substitutes string) {
	var declared, defined strings.Builder
	both := func(name, parameters, body string) {
		fmt.Fprintf(&declared, "\n//go:noescape\nfunc %sAVX2(%s)\n", name, parameters)
		fmt.Fprintf(&defined, "\nfunc %sAVX2(%s) {\n%s\n}\n", name, parameters, body)
	}
	for _, k := range kernels {
		if k.OnRows {
			both(k.Name, onRows, k.Name+"Go(s, d, c, lo, n)")
			continue
		}
		if both(k.Name, onState, k.Name+"Go(s)"); k.Lanes {
			both(k.Name+"Lanes", "s *[lanes]state", "for l := range s {\n"+k.Name+"Go(&s[l])\n}")
		}
	}
	return declared.String(), defined.String()
}

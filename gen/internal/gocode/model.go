// Package gocode prints a plan as Go: the model's types, the constants that
// configure the templates, its routines, and its kernels for any processor.
package gocode

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan"
)

type printer struct {
	declarations
	plan     *plan.Plan
	fields   Fields
	lets     map[*expr.Node]string
	packages map[string]string // their names, by import path
	tables   int               // declared so far, for a Tabled model
	taped    *tapeSet          // nil until a routine uses a tape
}

// runtimePackages has the names of the runtime's packages in generated code, by import path.
var runtimePackages = map[string]string{
	"github.com/optgen/optgen/runtime":                 "rt",
	"github.com/optgen/optgen/runtime/formula":         "formula",
	"github.com/optgen/optgen/runtime/library":         "library",
	"github.com/optgen/optgen/runtime/library/dynamic": "dynamic",
	"github.com/optgen/optgen/runtime/library/slot":    "slot",
	"github.com/optgen/optgen/runtime/library/tape":    "tape",
}

func inRuntime(name string) *jen.Statement { return jen.Id("rt").Dot(name) }

// Packages returns the name that generated code gives each package of the runtime and of the user, by import path.
func Packages(pl *plan.Plan) map[string]string {
	packages := maps.Clone(runtimePackages)
	for _, f := range pl.Model.Functions {
		if packages[f.Func.Import] == "" {
			packages[f.Func.Import] = fmt.Sprint("user", len(packages)-len(runtimePackages)+1)
		}
	}
	return packages
}

func (p *printer) function(f *expr.Func) string {
	if f.Import != "" {
		return p.packages[f.Import] + "." + f.Go
	}
	return p.receiver(f) + f.Go
}

// receiver returns what stands before the name of a table's method, and nothing for another function.
func (p *printer) receiver(f *expr.Func) string {
	if f.Table == nil {
		return ""
	}
	interpolant := "Cubic"
	if f.Table.Linear {
		interpolant = "Linear"
	}
	return fmt.Sprintf("formula.%s(%s.%s).", interpolant, plan.Data.Name, p.fields.Tables[f.Table.Index])
}

// Model returns the model's declarations, unformatted. wanted says which routines to make.
func Model(pl *plan.Plan, wanted func(name string) bool) string {
	p := &printer{plan: pl, fields: FieldsOf(pl.Model), lets: map[*expr.Node]string{}, packages: Packages(pl)}
	for _, let := range pl.Model.Lets {
		p.lets[let.Node] = let.Name
	}
	p.declare(jen.Const().Id("_").Op("=").Add(inRuntime("SupportsVersion3")),
		"This fails to compile if the runtime is older than the generator that wrote this",
		"package. Update github.com/optgen/optgen in go.mod, or generate the package again.")
	p.types()
	p.conversions()
	p.dataMethods()
	p.constants()
	p.library()
	for _, name := range slices.Sorted(maps.Keys(pl.Routines)) {
		if wanted(name) {
			p.routine(pl.Routines[name]())
		}
	}
	p.state()
	p.thresholds()
	for _, k := range pl.Kernels() {
		if k.ResultRows == 0 && !k.Alone {
			p.kernel(k)
		}
	}
	if p.tables > 0 {
		p.tableParser()
	}
	if p.taped != nil {
		p.declareTapes()
	}
	return p.text()
}

func (p *printer) constants() {
	p.declare(jen.Const().DefsFunc(func(g *jen.Group) {
		for _, c := range p.plan.Constants {
			g.Id(c.Name).Op("=").Add(valueCode(c.Value)).Comment(c.Doc)
		}
	}))
	for _, t := range p.plan.Tables {
		p.declare(jen.Var().Id(t.Name).Op("=").Add(typeCode(t.Type), valueCode(t.Items)), t.Name+" "+t.Doc+".")
	}
}

func (p *printer) state() {
	p.declare(jen.Const().DefsFunc(func(g *jen.Group) {
		for _, f := range p.plan.State.Fields {
			if field := g.Id(firstSlot(f)).Op("=").Lit(f.First); f.Doc != "" {
				field.Comment(f.Doc)
			}
		}
	}), "These are the first slots of the state's fields. The runtime's package slot explains those without a comment.")
}

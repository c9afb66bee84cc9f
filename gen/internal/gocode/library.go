package gocode

import (
	"math/bits"
	"reflect"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library"
)

// The names of the library's constants: by value, and for the traits by bit.
var (
	costNames = []string{
		library.SumOfSquares: "SumOfSquares", library.RobustLoss: "RobustLoss", library.Poisson: "Poisson",
		library.SumOfSizes: "SumOfSizes", library.LargestSize: "LargestSize", library.Objective: "Objective", library.FittedNoise: "FittedNoise",
	}
	passNames = []string{
		library.NormalPass: "NormalPass", library.ValuePass: "ValuePass", library.GradientPass: "GradientPass", library.HessianPass: "HessianPass",
	}
	traitNames = []string{
		"Automatic", "Global", "Projects", "PenaltyOnly", "Correlated", "Selects", "HasLeftSide", "AbsoluteSigma", "Differenced", "Integrated",
		"Piecewise", "ComputedBounds", "Separable", "Large", "SummarisedScale",
	}
)

func inLibrary(name string) *jen.Statement { return jen.Id("library").Dot(name) }

// onLines prints a composite literal with an element on each line.
var onLines = jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}

// library declares the description of the model.
func (p *printer) library() {
	spec := inLibrary("Spec").Custom(onLines, libraryFields(reflect.ValueOf(p.plan.Library))...)
	p.declare(jen.Var().Id("model").Op("=").Add(inLibrary("NewModel")).Call(spec), "model describes the model to the library.")
	if calls := p.plan.TableCalls; len(calls) > 0 {
		p.declare(jen.Var().Id("tableCalls").Op("=").Index().Add(inLibrary("TableCall"), libraryValue(reflect.ValueOf(calls))), "tableCalls describes the calls of the tables.")
	}
}

// libraryFields returns the fields of a struct that are not zero.
func libraryFields(of reflect.Value) (fields []jen.Code) {
	for field, value := range of.Fields() {
		if !value.IsZero() {
			fields = append(fields, jen.Id(field.Name).Op(":").Add(libraryType(value.Type()), libraryValue(value)))
		}
	}
	return fields
}

// libraryType returns what a value of that type needs before its braces. A struct has the name of its counterpart in the library.
func libraryType(t reflect.Type) jen.Code {
	switch {
	case t.Kind() == reflect.Struct:
		return inLibrary(t.Name())
	case t.Kind() != reflect.Slice:
		return jen.Null()
	case t.Elem() == reflect.TypeFor[*kernel.Kernel]():
		return jen.Index().Add(inLibrary("RowKernel"))
	case t.Elem().Kind() == reflect.Struct:
		return jen.Index().Add(libraryType(t.Elem()))
	}
	return jen.Id(t.String())
}

// libraryValue returns a value as Go, without its type.
func libraryValue(value reflect.Value) jen.Code {
	switch v := value.Interface().(type) {
	case library.Cost:
		return inLibrary(costNames[v])
	case library.PassKind:
		return inLibrary(passNames[v])
	case library.Traits:
		first := inLibrary(traitNames[bits.TrailingZeros32(uint32(v))])
		if rest := v & (v - 1); rest != 0 {
			first.Op("|").Add(libraryValue(reflect.ValueOf(rest)))
		}
		return first
	case *kernel.Kernel:
		return jen.Id(v.Name)
	case bool, int, string:
		return jen.Lit(v)
	}
	if value.Kind() == reflect.Struct {
		return jen.Values(libraryFields(value)...)
	}
	return jen.ValuesFunc(func(g *jen.Group) {
		for _, element := range value.Seq2() {
			g.Add(libraryValue(element))
		}
	})
}

// Stack returns, for one architecture, the declaration of stackKernels and of the assembly that only it names. With s nil it names none.
func Stack(s *plan.Stack) string {
	var d declarations
	variable := jen.Var().Id("stackKernels")
	if s == nil {
		d.declare(variable.Add(inLibrary("Kernels")))
		return d.text()
	}
	d.declare(variable.Op("=").Add(inLibrary("Kernels")).Custom(onLines, libraryFields(reflect.ValueOf(*s))...), "stackKernels have a curve in each lane.")
	d.code = append(d.code, jen.Line())
	numbers := plan.Pointer{To: plan.FloatType}
	onRows := []plan.Variable{{Name: state.Name, Type: numbers}, {Name: plan.Data.Name, Type: plan.Pointer{To: plan.Slice{Elem: plan.FloatType}}}, {Name: cache.Name, Type: numbers}, firstRow, plan.Rows}
	for _, k := range s.Kernels() {
		params := kernelParams(k)
		if k.OnRows {
			params = onRows
		}
		d.code = append(d.code, jen.Func().Id(k.Name).Params(variableList(params)...))
	}
	return d.text()
}

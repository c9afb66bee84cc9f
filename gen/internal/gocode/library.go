package gocode

import (
	"reflect"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/runtime/solve"
)

// The names of the library's constants, by value.
var (
	costNames = []string{
		solve.SumOfSquares: "SumOfSquares", solve.RobustLoss: "RobustLoss", solve.Poisson: "Poisson",
		solve.SumOfSizes: "SumOfSizes", solve.LargestSize: "LargestSize", solve.Objective: "Objective",
	}
	passNames = []string{
		solve.NoPass: "NoPass", solve.NormalPass: "NormalPass", solve.ValuePass: "ValuePass",
		solve.GradientPass: "GradientPass", solve.HessianPass: "HessianPass",
	}
)

func inLibrary(name string) *jen.Statement { return jen.Id("solve").Dot(name) }

// library declares the description of the model, with the fields that are not zero.
func (p *printer) library() {
	model := reflect.ValueOf(p.plan.Library)
	fields := jen.CustomFunc(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}, func(g *jen.Group) {
		libraryFields(g, model)
	})
	p.declare(jen.Var().Id("model").Op("=").Add(inLibrary("Model"), fields), "model describes the model to the library.")
}

func libraryFields(g *jen.Group, of reflect.Value) {
	for field, value := range of.Fields() {
		if !value.IsZero() {
			g.Id(field.Name).Op(":").Add(libraryValue(value))
		}
	}
}

func libraryValue(value reflect.Value) jen.Code {
	switch v := value.Interface().(type) {
	case solve.Cost:
		return inLibrary(costNames[v])
	case solve.PassKind:
		return inLibrary(passNames[v])
	case []string:
		return jen.Index().String().ValuesFunc(func(g *jen.Group) {
			for _, text := range v {
				g.Lit(text)
			}
		})
	case solve.Marks:
		return libraryValue(reflect.ValueOf([]bool(v)))
	case []bool:
		return jen.Index().Bool().ValuesFunc(func(g *jen.Group) {
			for _, truth := range v {
				g.Lit(truth)
			}
		})
	case []int:
		return jen.Index().Int().ValuesFunc(func(g *jen.Group) {
			for _, n := range v {
				g.Lit(n)
			}
		})
	case []solve.Guess:
		return jen.Index().Add(inLibrary("Guess")).ValuesFunc(func(g *jen.Group) {
			for _, guess := range v {
				g.ValuesFunc(func(g *jen.Group) { libraryFields(g, reflect.ValueOf(guess)) })
			}
		})
	case []solve.Term:
		return jen.Index().Add(inLibrary("Term")).ValuesFunc(func(g *jen.Group) {
			for _, t := range v {
				g.Values(jen.Id("Param").Op(":").Lit(t.Param), jen.Id("Basis").Op(":").Lit(t.Basis))
			}
		})
	default:
		return jen.Lit(v)
	}
}

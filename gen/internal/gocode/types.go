package gocode

import (
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/optgen/optgen/gen/internal/plan"
)

// types declares the exported types. The assembly relies on Data's columns coming first, and then its tracks.
func (p *printer) types() {
	m := p.plan.Model
	p.declare(jen.Const().Id("NumParams").Op("=").Lit(len(m.Params)), "NumParams is the number of parameters, fixed ones included.")
	p.declare(jen.Type().Id("Params").Add(jen.StructFunc(fieldsOf(p.fields.Params, jen.Float64()))), "Params holds the parameters.")
	p.declare(jen.Type().Id("Mask").Add(jen.StructFunc(fieldsOf(p.fields.Params, jen.Bool()))), "Mask marks some of the parameters.")
	p.declare(jen.Type().Id("Data").StructFunc(func(g *jen.Group) {
		for _, field := range p.fields.Columns {
			g.Id(field).Index().Float64()
		}
		if len(p.plan.Tracks)+len(p.plan.Lookups) > 0 {
			g.Id("tracks").Index(jen.Id("numTracks").Op("+").Id("numLookups")).Index().Float64().Comment("set only in a fit's own copy")
		}
		fieldsOf(p.fields.Inputs, jen.Float64())(g)
		for _, field := range p.fields.Tables {
			g.Id(field).Op("*").Id("Table")
		}
		if p.plan.ComputesScale() {
			g.Id(scaleField).Float64().Comment("set only in a fit's own copy")
		}
		if m.Covariance {
			g.Comment("Covariance is that of the observations: rows times rows, row by row.")
			g.Id("Covariance").Index().Float64()
		}
	}), "Data holds what one fit is given. Its slices are never written or kept.")
	p.declare(jen.Type().Id("Derived").StructFunc(func(g *jen.Group) {
		for _, field := range p.fields.Derived {
			g.Id(field).Float64()
		}
	}), "Derived holds the spec's derived values.")
}

// scaleField is the field of a Data that holds a loss's scale, if that is computed.
const scaleField = "scale"

// fieldsOf returns a function that declares the fields with those elements. The last element of an array gives its size.
func fieldsOf(elements []string, typ jen.Code) func(*jen.Group) {
	return func(g *jen.Group) {
		for i, element := range elements {
			if i+1 < len(elements) && wholeOf(elements[i+1]) == wholeOf(element) {
				continue
			}
			field := g.Id(wholeOf(element))
			for _, index := range strings.Split(element, "[")[1:] {
				last, _ := strconv.Atoi(strings.TrimSuffix(index, "]")) // the spec's reader has printed it
				field.Index(jen.Lit(last + 1))
			}
			field.Add(typ)
		}
	}
}

// selected returns the fields of a variable.
func selected(variable string, fields []string) []jen.Code {
	list := make([]jen.Code, len(fields))
	for i, field := range fields {
		list[i] = jen.Id(variable).Dot(field)
	}
	return list
}

// conversions declares the functions by which the templates see Params, Mask and Derived as arrays.
func (p *printer) conversions() {
	p.declare(jen.Func().Params(jen.Id("p").Op("*").Id("Params")).Id("vector").Params().Id("vector").Values(
		jen.Return(jen.Id("vector").Values(selected("p", p.fields.Params)...))))
	p.declare(jen.Func().Params(jen.Id("p").Op("*").Id("Params")).Id("copyTo").Params(jen.Id("x").Op("*").Id("vector")).Values(
		jen.ListFunc(func(g *jen.Group) {
			for i := range p.fields.Params {
				g.Id("x").Index(jen.Lit(i))
			}
		}).Op("=").List(selected("p", p.fields.Params)...)))
	p.declare(jen.Func().Params(jen.Id("m").Op("*").Id("Mask")).Id("array").Params().Id("mask").Values(
		jen.Return(jen.Id("mask").Values(selected("m", p.fields.Params)...))))
	fromArray := func(name string, array plan.Variable, result, typ string, fields []string) {
		p.declare(jen.Func().Id(name).Params(jen.Id(array.Name).Add(typeCode(array.Type))).Params(jen.Id(result).Id(typ)).BlockFunc(func(g *jen.Group) {
			for lo := 0; lo < len(fields); lo += valuesInLine {
				line := fields[lo:min(lo+valuesInLine, len(fields))]
				g.List(selected(result, line)...).Op("=").ListFunc(func(values *jen.Group) {
					for i := range line {
						values.Id(array.Name).Index(jen.Lit(lo + i))
					}
				})
			}
			g.Return(jen.Id(result))
		}))
	}
	fromArray("paramsOf", plan.Point, "p", "Params", p.fields.Params)
	values := plan.Variable{Name: "values", Type: plan.Pointer{To: plan.Array{Len: "numDerived", Elem: plan.FloatType}}}
	fromArray("derivedOf", values, "d", "Derived", p.fields.Derived)
}

// dataMethods declares the methods by which the templates read Data.
func (p *printer) dataMethods() {
	d := plan.Data.Name
	method := func(name string, result jen.Code, statements ...jen.Code) jen.Code {
		head := jen.Func().Params(jen.Id(d).Add(typeCode(plan.Data.Type))).Id(name).Params().Add(result)
		if len(statements) == 1 {
			return head.Values(statements...)
		}
		return head.Block(statements...)
	}
	columns := selected(d, p.fields.Columns)
	columnsType, inputsType := jen.Index(jen.Id("numColumns")).Index().Float64(), jen.Index(jen.Id("numInputs")).Float64()
	p.declare(method("columns", columnsType, jen.Return(jen.Add(columnsType).Values(columns...))))
	inputs := selected(d, p.fields.Inputs)
	if loss := p.plan.Model.Loss; p.plan.ComputesScale() {
		inputs = append(inputs, jen.Id(d).Dot(scaleField))
	} else if loss.Scaled {
		inputs = append(inputs, jen.Lit(loss.Scale.Value))
	}
	p.declare(method("inputs", inputsType, jen.Return(jen.Add(inputsType).Values(inputs...))))

	if len(p.fields.Tables) > 0 {
		tablesType := jen.Index(jen.Id("numTables")).Op("*").Id("Table")
		p.declare(method("tables", tablesType, jen.Return(jen.Add(tablesType).Values(selected(d, p.fields.Tables)...))))
	}
	if left := p.plan.Model.Observed; left != nil {
		p.declare(method("observed", jen.Op("*").Index().Float64(), jen.Return(jen.Op("&").Add(columns[left.Index]))))
	}

	p.dataOf()

	covariance := jen.Nil()
	if p.plan.Model.Covariance {
		covariance = jen.Id(d).Dot("Covariance")
	}
	p.declare(method("covariance", jen.Index().Float64(), jen.Return(covariance)))
	p.declare(method("shortest", jen.Int(), jen.Return(shortest(columns))), "shortest returns the number of rows that every column has.")
	p.declare(method("rows", jen.Int(), countRows(columns)...), "rows returns the number of rows, or -1 if the columns differ in length.")
}

// dataOf declares the function that makes Data from slices.
func (p *printer) dataOf() {
	from := jen.Id("from")
	var to, values []jen.Code
	for _, part := range []struct {
		name   string
		fields []string
	}{{"Columns", p.fields.Columns}, {"Inputs", p.fields.Inputs}, {"Tables", p.fields.Tables}} {
		for i, field := range selected("d", part.fields) {
			to, values = append(to, field), append(values, jen.Add(from).Dot(part.name).Index(jen.Lit(i)))
		}
	}
	if p.plan.Model.Covariance {
		to, values = append(to, jen.Id("d").Dot("Covariance")), append(values, jen.Add(from).Dot("Covariance"))
	}
	p.declare(jen.Func().Id("dataOf").Params(jen.Add(from, inRuntime("Data"))).Params(jen.Id("d").Id("Data")).BlockFunc(func(g *jen.Group) {
		for lo := 0; lo < len(to); lo += valuesInLine {
			hi := min(lo+valuesInLine, len(to))
			g.List(to[lo:hi]...).Op("=").List(values[lo:hi]...)
		}
		g.Return(jen.Id("d"))
	}))
}

func countRows(columns []jen.Code) []jen.Code {
	if len(columns) == 0 {
		return []jen.Code{jen.Return(jen.Lit(1))}
	}
	first := jen.Len(columns[0])
	if len(columns) == 1 {
		return []jen.Code{jen.Return(first)}
	}
	differ := jen.Len(columns[1]).Op("!=").Add(first)
	for _, column := range columns[2:] {
		differ.Op("||").Len(column).Op("!=").Add(first)
	}
	return []jen.Code{jen.If(differ).Block(jen.Return(jen.Lit(-1))), jen.Return(first)}
}

func shortest(columns []jen.Code) jen.Code {
	if len(columns) == 0 {
		return jen.Lit(1)
	}
	return jen.Id("min").CallFunc(func(g *jen.Group) {
		for _, column := range columns {
			g.Len(column)
		}
	})
}

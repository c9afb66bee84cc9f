package check

import (
	"context"
	"fmt"
	"reflect"
	"testing"
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
)

// Model drives any generated package through slices, so that one table can test several.
type Model struct {
	Name   string
	solver reflect.Value
	// given is the Data that Fit begins with.
	given reflect.Value
}

// Outcome is a generated Result, and the error that came with it.
type Outcome struct {
	X                       []float64
	Cost, RSS               float64
	Iterations, Evaluations int
	Status                  rt.Status
	Err                     error
}

// Of returns the Model for a generated Solver type.
func Of[Solver any]() Model {
	return Model{Name: reflect.TypeFor[Solver]().String(), solver: reflect.ValueOf(new(Solver))}
}

// With returns the Model whose Data always has the inputs and tables of d.
func With[D any](m Model, d D) Model {
	m.given = reflect.ValueOf(d)
	return m
}

// Options returns the solver's options.
func (m Model) Options() *rt.Options {
	return m.solver.Elem().FieldByName("Options").Addr().Interface().(*rt.Options)
}

// Fixed returns the solver's Mask as a slice.
func (m Model) Fixed() []bool {
	mask := m.solver.Elem().FieldByName("Fixed")
	return unsafe.Slice((*bool)(mask.Addr().UnsafePointer()), mask.Type().Size())
}

func numbers(params reflect.Value) []float64 {
	return unsafe.Slice((*float64)(params.Addr().UnsafePointer()), params.Type().Size()/8)
}

// Fit fits the Data whose first fields are those slices.
func (m Model) Fit(start []float64, columns ...[]float64) Outcome {
	fit := m.solver.MethodByName("Fit")
	data, params := reflect.New(fit.Type().In(0)).Elem(), reflect.New(fit.Type().In(1)).Elem()
	if m.given.IsValid() {
		data.Set(m.given)
	}
	for c, column := range columns {
		data.Field(c).Set(reflect.ValueOf(column))
	}
	copy(numbers(params), start)
	out := fit.Call([]reflect.Value{data, params})
	err, _ := out[1].Interface().(error)
	return outcomeOf(out[0], err)
}

func outcomeOf(result reflect.Value, err error) Outcome {
	field := result.FieldByName
	params := reflect.New(field("Params").Type()).Elem()
	params.Set(field("Params"))
	return Outcome{
		numbers(params), field("Cost").Float(), field("RSS").Float(),
		int(field("Iterations").Int()), int(field("Evaluations").Int()), field("Status").Interface().(rt.Status), err,
	}
}

// Stack is a generated FitStack for a Data whose first field is x. starts has those of one curve after another.
type Stack func(ctx context.Context, starts, observed, x []float64) []Outcome

// StackOf returns that Stack. Its Data has the inputs and tables of the one that is given, if any.
func StackOf[S, D, P, R any](fitStack func(context.Context, *S, []R, D, []float64, []P) error, given ...D) Stack {
	return func(ctx context.Context, starts, observed, x []float64) (outcomes []Outcome) {
		var d D
		if given != nil {
			d = given[0]
		}
		reflect.ValueOf(&d).Elem().Field(0).Set(reflect.ValueOf(x))
		results := make([]R, len(observed)/len(x))
		err := fitStack(ctx, new(S), results, d, observed, unsafe.Slice((*P)(unsafe.Pointer(&starts[0])), len(results)))
		for _, r := range results {
			outcomes = append(outcomes, outcomeOf(reflect.ValueOf(r), err))
		}
		return outcomes
	}
}

// Reaches fails unless the fit converged to those parameters.
func (o Outcome) Reaches(t testing.TB, what string, digits float64, want ...float64) {
	t.Helper()
	if o.Err != nil || o.Status != rt.Converged {
		t.Errorf("%s: %v at %v after %d iterations", what, o.Status, o.X, o.Iterations)
		return
	}
	for k := range want {
		Near(t, fmt.Sprintf("%s: parameter %d", what, k), o.X[k], want[k], digits)
	}
}

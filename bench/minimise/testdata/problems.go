package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/optgen/optgen/cmd/optgen/benchmark/beale"
	"github.com/optgen/optgen/cmd/optgen/benchmark/logistic"
	"github.com/optgen/optgen/cmd/optgen/benchmark/rosenbrock"
	"github.com/optgen/optgen/cmd/optgen/benchmark/weibull"
	"github.com/optgen/optgen/cmd/optgen/benchmark/wood"
)

// answer has room for the parameters of any of the problems.
type answer = [4]float64

type comparison struct {
	name          string
	optgen, gonum func() (answer, error)
}

// byGonum stops at about six digits, beyond which its line searches begin to
// fail. The generated solvers keep their default, and go on to twice as many.
func byGonum(problem optimize.Problem, method optimize.Method, start ...float64) (x answer, err error) {
	settings := optimize.Settings{GradientThreshold: 1e-6, Converger: &optimize.FunctionConverge{Absolute: 1e-14, Iterations: 10}}
	res, err := optimize.Minimize(problem, start, &settings, method)
	if err == nil {
		copy(x[:], res.X)
	}
	return x, err
}

func comparisons() []comparison {
	const rows = 200
	random := rand.New(rand.NewPCG(1, 2))
	var t, u, v, y [rows]float64
	for i := range rows {
		t[i], u[i], v[i] = 3.5*math.Sqrt(random.ExpFloat64()), random.NormFloat64(), random.NormFloat64()
		if random.Float64()*(1+math.Exp(-0.5-1.5*u[i]+v[i])) < 1 {
			y[i] = 1
		}
	}
	return []comparison{
		{"rosenbrock-newton", func() (answer, error) {
			res, err := rosenbrock.Fit(rosenbrock.Data{}, rosenbrock.Params{X: -1.2, Y: 1})
			return answer{res.Params.X, res.Params.Y}, err
		}, func() (answer, error) { return byGonum(rosenbrockProblem(), &optimize.Newton{}, -1.2, 1) }},
		{"wood-bfgs", func() (answer, error) {
			res, err := wood.Fit(wood.Data{}, wood.Params{A: -3, B: -1, C: -3, D: -1})
			return answer{res.Params.A, res.Params.B, res.Params.C, res.Params.D}, err
		}, func() (answer, error) { return byGonum(woodProblem(), &optimize.BFGS{}, -3, -1, -3, -1) }},
		{"beale-simplex", func() (answer, error) {
			res, err := beale.Fit(beale.Data{}, beale.Params{X: 1, Y: 1})
			return answer{res.Params.X, res.Params.Y}, err
		}, func() (answer, error) { return byGonum(bealeProblem(), &optimize.NelderMead{}, 1, 1) }},
		{"weibull-newton", func() (answer, error) {
			res, err := weibull.Fit(weibull.Data{T: t[:]}, weibull.Params{K: 1, S: 1})
			return answer{res.Params.K, res.Params.S}, err
		}, func() (answer, error) { return byGonum(weibullProblem(t[:]), &optimize.Newton{}, 1, 1) }},
		{"logistic-bfgs", func() (answer, error) {
			res, err := logistic.Fit(logistic.Data{U: u[:], V: v[:], Y: y[:]}, logistic.Params{})
			return answer{res.Params.A, res.Params.B, res.Params.C}, err
		}, func() (answer, error) { return byGonum(logisticProblem(u[:], v[:], y[:]), &optimize.BFGS{}, 0, 0, 0) }},
	}
}

// check returns an error unless both sides succeed, with the same answer.
func (c comparison) check() error {
	ours, err := c.optgen()
	theirs, theirErr := c.gonum()
	if err := errors.Join(err, theirErr); err != nil {
		return fmt.Errorf("%s: %w", c.name, err)
	}
	if !floats.EqualApprox(ours[:], theirs[:], 1e-5) {
		return fmt.Errorf("%s: optgen gives %v, and gonum %v", c.name, ours, theirs)
	}
	return nil
}

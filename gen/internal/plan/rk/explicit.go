package rk

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/scheme"
)

// Explicit returns the stores of a step of Dormand and Prince's method of order 8, with the interpolants of the observed states.
func (p *Problem) Explicit() []kernel.Store {
	g, s, tableau := p.G, p.newStep(), scheme.DormandPrince()
	var (
		stages []vector
		next   vector
	)
	for stage, node := range tableau.Nodes {
		point := make(vector, len(s.y))
		for i, y := range s.y {
			point[i] = g.Add(y, g.Mul(s.length, s.combine(tableau.Weights[stage][:], stages, i)))
		}
		if stages = append(stages, s.at(node, point, p.Rates)); stage == scheme.EndStage {
			next = point
		}
	}

	// The error is estimated from embedded formulas of orders 5 and 3, as h·e₅²/√(e₅² + e₃²/100). It goes as h⁸.
	weights := s.weights(next, stages[0])
	fifth := s.norm(weights, func(i int) *expr.Node { return g.Mul(s.length, s.combine(tableau.Fifth[:], stages, i)) })
	third := s.norm(weights, func(i int) *expr.Node {
		mean := s.combine(tableau.Weights[scheme.EndStage][:scheme.EndStage], stages, i)
		return g.Mul(s.length, g.Sub(mean, s.combine(tableau.Third[:], stages, i)))
	})
	s.finish(s.eighthRoot(g.Div(g.Call("sqrt", g.Add(fifth, s.times(0.01, third))), fifth)), next, stages[scheme.EndStage])

	at := s.Polynomials
	for _, state := range p.Observed {
		for i := state; i < len(next); i += p.States {
			for _, coefficient := range s.interpolant(&tableau, stages, next, i) {
				s.store(at, coefficient)
				at++
			}
		}
	}
	return s.stores
}

// interpolant returns the coefficients c of c₀ + θ(c₁ + (1-θ)(c₂ + θ(c₃ + …))) for part i, where θ is the share of the step.
func (s *step) interpolant(tableau *scheme.Tableau, stages []vector, next vector, i int) vector {
	const firstDense = 5

	g, change := s.G, s.G.Sub(next[i], s.y[i])
	leaving, arriving := g.Mul(s.length, stages[0][i]), g.Mul(s.length, stages[scheme.EndStage][i])
	coefficients := vector{s.y[i], change, g.Sub(leaving, change), g.Sub(s.times(2, change), g.Add(leaving, arriving))}
	for _, weights := range tableau.Dense {
		coefficients = append(coefficients, g.Mul(s.length, s.combine(weights[:], append(stages[:1:1], stages[firstDense:]...), i)))
	}
	return coefficients
}

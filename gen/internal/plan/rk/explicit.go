package rk

import (
	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/runtime/library/scheme"
)

// Explicit returns a step of Dormand and Prince's method of order 8.
func (p *Problem) Explicit() *kernel.Kernel {
	g, s, tableau := p.G, p.newStep("Explicit", "tries a step of the explicit method"), scheme.DormandPrince()
	stages, next := s.addStages(&tableau, nil, scheme.EndStage+1)

	// The error is estimated from embedded formulas of orders 5 and 3, as h·e₅²/√(e₅² + e₃²/100). It goes as h⁸.
	weights := s.weights(next, stages[0])
	fifth := s.norm(weights, func(i int) *expr.Node { return g.Mul(s.length, s.combine(tableau.Fifth[:], stages, i)) })
	third := s.norm(weights, func(i int) *expr.Node {
		mean := s.combine(tableau.Weights[scheme.EndStage][:scheme.EndStage], stages, i)
		return g.Mul(s.length, g.Sub(mean, s.combine(tableau.Third[:], stages, i)))
	})
	s.finish(s.eighthRoot(g.Div(g.Call("sqrt", g.Add(fifth, s.times(0.01, third))), fifth)), next, stages[0], stages[scheme.EndStage])
	for j, stage := range stages {
		for i, rate := range stage {
			if (j == 0 || j >= firstDense) && rate.Op != expr.Const {
				s.store(s.Stages+j*len(stage)+i, rate)
			}
		}
	}
	return &s.kernel
}

// The interpolant uses stage 0, and the stages from firstDense on.
const firstDense = 5

// Interpolate returns the kernel that follows an explicit step which has passed over rows. It takes three more stages.
func (p *Problem) Interpolate() *kernel.Kernel {
	s, tableau := p.newStep("Interpolate", "makes the interpolants of an explicit step"), scheme.DormandPrince()
	stages, next := make([]vector, scheme.EndStage+1), make(vector, len(s.y))
	for i, rate := range p.Rates {
		s.y[i], next[i] = s.slot(s.Solution+i), s.slot(s.Next+i)
		for j := range stages {
			if stages[j] = append(stages[j], rate); rate.Op != expr.Const {
				stages[j][i] = s.slot(s.Stages + j*len(next) + i)
			}
		}
	}
	stages, _ = s.addStages(&tableau, stages, scheme.Stages)
	at := s.Polynomials
	for _, state := range p.Observed {
		for i := state; i < len(next); i += p.States {
			for _, coefficient := range s.interpolant(&tableau, stages, next, i) {
				s.store(at, coefficient)
				at++
			}
		}
	}
	return &s.kernel
}

// addStages appends the rates at further stages, until there are so many. It also returns the solution at the last.
func (s *step) addStages(tableau *scheme.Tableau, stages []vector, count int) (_ []vector, point vector) {
	for stage := len(stages); stage < count; stage++ {
		point = make(vector, len(s.y))
		for i, y := range s.y {
			point[i] = s.G.Add(y, s.G.Mul(s.length, s.combine(tableau.Weights[stage][:], stages, i)))
		}
		stages = append(stages, s.at(tableau.Nodes[stage], point, s.Rates))
		s.computeNext(point)
		s.computeNext(stages[stage])
	}
	return stages, point
}

// interpolant returns the coefficients c of c₀ + θ(c₁ + (1-θ)(c₂ + θ(c₃ + …))) for part i, where θ is the share of the step.
func (s *step) interpolant(tableau *scheme.Tableau, stages []vector, next vector, i int) vector {
	g, change := s.G, s.G.Sub(next[i], s.y[i])
	leaving, arriving := g.Mul(s.length, stages[0][i]), g.Mul(s.length, stages[scheme.EndStage][i])
	coefficients := vector{s.y[i], change, g.Sub(leaving, change), g.Sub(s.times(2, change), g.Add(leaving, arriving))}
	for _, weights := range tableau.Dense {
		coefficients = append(coefficients, g.Mul(s.length, s.combine(weights[:], append(stages[:1:1], stages[firstDense:]...), i)))
	}
	return coefficients
}

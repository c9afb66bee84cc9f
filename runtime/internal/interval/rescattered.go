package interval

import (
	"math"
	"math/rand/v2"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// rescattered is the resampling of a fit whose noise is fitted: each observation is drawn from the fitted normal distribution.
// Moving one by δ adds δ/σ to its residual, and σ has parameters. With s = log σ, the derivatives change by -δ/σ·∂s.
type rescattered struct {
	// moved has the δ as its offsets.
	moved
	fitted *fitted
	logs   []float64 // room for the equations of s
}

func newRescattered(p *problem.Problem, f *fitted) *rescattered {
	return &rescattered{newMoved(p), f, make([]float64, len(p.Out))}
}

func (r *rescattered) draw(random *rand.Rand) float64 {
	for i, row := range r.fitted.rows {
		for j, sigma := range r.fitted.sigmas.Row(i) {
			r.offsets.Set(row, j, sigma*(random.NormFloat64()-r.fitted.residuals.At(i, j)))
		}
	}
	return 1
}

func (r *rescattered) eval(what problem.Request, lo, n int) bool {
	if what != problem.Residuals && what != problem.Equations && what != problem.LimitEquations {
		return r.moved.eval(what, lo, n)
	}
	params, offsets := len(r.X), r.offsets.Data[lo*r.offsets.Cols:][:n*r.offsets.Cols]
	r.Eval(problem.SigmaEquations, lo, n)
	copy(r.logs, r.Out[:len(offsets)*(params+2)])
	r.Eval(what, lo, n)
	for i, offset := range offsets {
		log := r.logs[i*(params+2):]
		change := offset * math.Exp(-log[params])
		if what == problem.Residuals {
			r.Out[i] += change
			continue
		}
		equation := r.Out[i*(params+2):]
		dense.AddScaled(equation[:params], -change, log)
		equation[params], equation[params+1] = equation[params]+change, equation[params+1]+math.Abs(change)
	}
	return true
}

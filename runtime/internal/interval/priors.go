package interval

import (
	"math"
	"math/rand/v2"

	"github.com/optgen/optgen/runtime/internal/problem"
)

// repriored adds the priors to a resampling of the rows. A prior is an observation of the
// parameters, so its mean is put on the estimate, and gets a normal error of the size that the rows' have.
type repriored struct {
	resampling
	problem *problem.Problem
	// fitted has the priors' residuals at the estimate, and offsets what is added to them.
	fitted, offsets []float64
}

// withPriors returns that resampling of p, which has the priors on the estimate until it is drawn.
func (s *estimate) withPriors(p *problem.Problem, rows resampling) resampling {
	if len(p.Model.Priors) == 0 {
		return rows
	}
	r, n := &repriored{resampling: rows, problem: p}, len(s.X)
	copy(p.X, s.X)
	p.Eval(problem.Priors, 0, 0)
	for i := range p.Model.Priors {
		r.fitted, r.offsets = append(r.fitted, p.Out[i*(n+2)+n]), append(r.offsets, -p.Out[i*(n+2)+n])
	}
	return r
}

func (r *repriored) draw(random *rand.Rand) float64 {
	size := r.resampling.draw(random)
	for i, residual := range r.fitted {
		r.offsets[i] = size*random.NormFloat64() - residual
	}
	return size
}

func (r *repriored) eval(what problem.Request, lo, n int) bool {
	offered := r.resampling.eval(what, lo, n)
	for i, params := 0, len(r.problem.X); what == problem.Priors && i < len(r.offsets); i++ {
		valueAndRounding := r.problem.Out[i*(params+2)+params:]
		valueAndRounding[0] += r.offsets[i]
		valueAndRounding[1] += math.Abs(r.offsets[i])
	}
	return offered
}

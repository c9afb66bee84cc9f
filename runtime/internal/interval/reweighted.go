package interval

import (
	"math/rand/v2"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// reweighted is the resampling of an objective, which has no observations to simulate. Each row's term gets an exponential
// weight, as in Rubin's Bayesian bootstrap. That is like drawing rows with replacement, but no row is ever lost.
type reweighted struct {
	*problem.Problem
	weights []float64
	// sum has room for the results of any request.
	sum []float64
}

func newReweighted(p *problem.Problem) *reweighted {
	return &reweighted{p, make([]float64, p.Rows), make([]float64, max(len(p.X)+2, len(p.Hessian)))}
}

func (r *reweighted) draw(random *rand.Rand) float64 {
	for i := range r.weights {
		r.weights[i] = random.ExpFloat64()
	}
	return 1
}

func (r *reweighted) eval(what problem.Request, lo, n int) bool {
	var results, sum []float64
	switch what {
	case problem.Value, problem.Rounding:
		results, sum = r.Out[:2], r.sum[:2]
		clear(sum)
	case problem.Gradient, problem.LimitGradient:
		results, sum = r.Out[:len(r.X)+2], r.sum[:len(r.X)+2]
		clear(sum)
	case problem.Hessian, problem.LimitHessian:
		// These add to what is there.
		results, sum = r.Hessian, r.sum[:copy(r.sum, r.Hessian)]
	default:
		return r.Eval(what, lo, n)
	}
	offered := r.Eval(what, lo, 0)
	for i := lo; i < lo+n && offered; i++ {
		clear(results)
		r.Eval(what, i, 1)
		dense.AddScaled(sum, r.weights[i], results)
	}
	copy(results, sum)
	return offered
}

package interval

import (
	"math"
	"math/rand/v2"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// recounted is the resampling of a fit to counts: each is drawn afresh from the Poisson distribution with the fitted mean.
type recounted struct {
	moved
	fitted *fitted
	// counts has those of the resample, for each row of the data.
	counts dense.Matrix
}

func newRecounted(p *problem.Problem, f *fitted) *recounted {
	return &recounted{newMoved(p), f, new(dense.Arena).Matrix(p.Rows, p.Model.PerRow)}
}

func (r *recounted) draw(random *rand.Rand) float64 {
	for i, row := range r.fitted.rows {
		for j, mean := range r.fitted.means.Row(i) {
			// A residual is the mean less the count.
			count := drawCount(random, mean)
			r.counts.Set(row, j, count)
			r.offsets.Set(row, j, mean-count-r.fitted.residuals.At(i, j))
		}
	}
	return 1
}

func (r *recounted) eval(what problem.Request, lo, n int) bool {
	if what != problem.LossTerms {
		return r.moved.eval(what, lo, n)
	}
	// The model's own loss reads the true counts. The means come from the model, because one far below its count is lost in the residual.
	r.Eval(problem.Predictions, lo, n)
	for i := n*r.counts.Cols - 1; i >= 0; i-- {
		mean, count := r.Out[i], r.counts.Data[lo*r.counts.Cols+i]
		loss := deviance(rt.If(rt.Finite(mean), mean, r.In[i]+count), count)
		r.Out[4*i], r.Out[4*i+1], r.Out[4*i+2], r.Out[4*i+3] = loss.Twice, loss.Derivative, loss.Weight, loss.Curvature
	}
	return true
}

// deviance is the loss poisson: twice the loss is 2(mean - count - count·log(mean/count)).
// The weight only steers the steps. In an empty bin it has a cap of 1, where the generated loss has 100.
func deviance(mean, count float64) problem.Loss {
	switch {
	case mean < 0:
		return problem.Loss{Twice: math.NaN()}
	case count == 0:
		return problem.Loss{Twice: 2 * mean, Derivative: 1, Weight: min(1/mean, 1)}
	}
	log := math.Log1p((mean - count) / count)
	if mean < count/2 {
		log = math.Log(mean / count)
	}
	return problem.Loss{Twice: 2 * (mean - count - count*log), Derivative: 1 - count/mean, Weight: 1 / mean, Curvature: count / mean / mean}
}

// drawCount returns a Poisson variate.
func drawCount(random *rand.Rand, mean float64) float64 {
	// From this mean on, the normal distribution with the Cornish-Fisher term for the skewness has each quantile right to a small part of one count.
	const nearlyNormal = 100

	if mean >= nearlyNormal {
		z := random.NormFloat64()
		return max(math.Round(mean+math.Sqrt(mean)*z+(z*z-1)/6), 0)
	}
	// This inverts the distribution function.
	count, chance := 0.0, math.Exp(-mean)
	for left := random.Float64() - chance; left > 0 && chance > 0; left -= chance {
		count++
		chance *= mean / count
	}
	return count
}

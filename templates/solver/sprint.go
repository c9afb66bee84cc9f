package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// The sprint takes Gauss-Newton steps on the normal equations, shortening those
// that fail. Each iteration is one pass over the rows and one call of the
// generated step, which holds all its logic. It finishes only at a
// well-conditioned stationary point towards which its steps were shrinking.

// The values of state.verdict. Any other means that the sprint is abandoned.
const (
	running  = 0
	finished = 1
)

// mostPasses is where a sprint is abandoned as too slow.
const mostPasses = 40

func (f *fit) readySprint() {
	s := f.state
	s.x, s.best = s.start, s.start
	s.cost, s.promise, s.passes, s.strikes, s.verdict = math.Inf(1), 0, 0, 0, running
	s.tolerance, s.limit = f.tolerance(), mostPasses
	if limit := f.options.MaxIterations; limit > 0 && limit < mostPasses {
		s.limit = float64(limit + 1)
	}
	if hasLoss {
		s.blend = 1
	}
}

func (f *fit) sprint() {
	s := f.state
	for s.verdict == running {
		if vectorised && rt.AVX2() && f.rows <= blockRows {
			passAVX2(s, f.d, f.cache, 0, f.rows)
			stepAVX2(s)
		} else {
			f.pass()
			step(s)
		}
		if f.options.Trace != nil {
			f.iterations = int(s.passes) - 1
			f.trace(method, s.cost/2, &s.best)
		}
	}
}

func step(s *state) {
	if vectorised && rt.AVX2() {
		stepAVX2(s)
	} else {
		stepGo(s)
	}
}

func (f *fit) reportSprint(res *Result) {
	s := f.state
	if hasLoss {
		res.Params, res.RSS = paramsOf(&s.best), s.sums[numSums-2]
	} else {
		res.Params, res.RSS = paramsOf(&s.x), s.cost
	}
	res.Evaluations = int(s.passes)
	res.Cost, res.Iterations, res.Status = s.cost/2, max(res.Evaluations-1, 1), Converged
}

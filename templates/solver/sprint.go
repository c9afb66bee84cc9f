package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// The sprint takes Gauss-Newton steps on the normal equations, shortening those
// that fail. Each iteration is one pass over the rows and one call of the
// generated step. It finishes only at a well-conditioned stationary point towards
// which its steps were shrinking.

// The values of state.verdict. Any other, even NaN, rejects the last pass.
const (
	running  = 0
	finished = 1
)

const (
	// A sprint is abandoned after so many passes, or so many strikes: rejected steps,
	// and slow ones near the minimum, where second derivatives would help.
	mostPasses  = 40
	mostStrikes = 4
	// So many passes need no review unless one is rejected.
	usualPasses = 8
	shortening  = 0.3
)

// sprint is what a sprint keeps outside the state.
type sprint struct {
	passes, strikes int
	unreviewed      int // the passes that may be made before the next review
	lastPromise     float64
}

func (f *fit) readySprint() {
	s := f.state
	s.x, s.last = s.start, s.start
	s.cost, s.promise, s.tolerance = math.Inf(1), 0, f.tolerance()
	if hasLoss {
		s.blend = 1
	}
	f.sprint = sprint{unreviewed: usualPasses}
	if limit := f.options.MaxIterations; f.options.Trace != nil || 0 < limit && limit < usualPasses {
		f.sprint.unreviewed = 0
	}
}

func (f *fit) runSprint() {
	s := f.state
	for {
		if vectorised && rt.AVX2() && f.rows <= blockRows {
			passAVX2(s, f.d, f.cache, 0, f.rows)
			stepAVX2(s)
		} else {
			f.pass()
			step(s)
		}
		if !f.goesOn() && !f.review() {
			return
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

// goesOn counts a pass, and reports whether it needs no review.
func (f *fit) goesOn() bool {
	f.sprint.passes++
	return f.state.verdict == running && f.sprint.passes < f.sprint.unreviewed
}

// review handles any other pass, and reports whether the sprint goes on. If it
// does not, the best point is in last.
func (f *fit) review() bool {
	s, r := f.state, &f.sprint
	if s.verdict == finished && f.options.Trace == nil {
		return false
	}
	switch {
	case s.verdict != running && s.verdict != finished:
		for k, from := range s.before {
			if !fixed[k] {
				s.x[k], s.last[k] = from+shortening*(s.last[k]-from), from
			}
		}
		s.promise *= shortening
		if r.strikes++; r.passes == 1 || !allFinite(s.x[:]) {
			r.strikes = mostStrikes + 1
		}
		if hasLoss {
			s.blend = 1
		}
	case r.passes > usualPasses && s.promise > 0.25*r.lastPromise && s.promise < 1e-3*s.cost:
		r.strikes++
	}
	r.lastPromise, f.iterations = s.promise, r.passes-1
	f.trace(method, s.cost/2, &s.last)
	return s.verdict != finished && r.strikes <= mostStrikes && r.passes < mostPasses && f.iterations < f.limit(1)
}

// reportSprint takes the last step unevaluated, except under a loss, where the
// plain sum of squares cannot be predicted.
func (f *fit) reportSprint(res *Result) {
	s := f.state
	if hasLoss {
		res.Params, res.Cost, res.RSS = paramsOf(&s.last), s.cost/2, s.sums[numSums-2]
	} else {
		rss := rt.If(s.cost > s.promise, s.cost-s.promise, 0)
		res.Params, res.Cost, res.RSS = paramsOf(&s.x), rss/2, rss
	}
	res.Iterations, res.Evaluations, res.Status = max(f.sprint.passes-1, 1), f.sprint.passes, Converged
}

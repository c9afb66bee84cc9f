// Package joint fits several data sets at once. The shared parameters s have one value, and the local
// ones lᵢ have a value for each set. With Sᵢ twice the cost of set i, it minimises the profile
//
//	F(s) = Σᵢ min over lᵢ of Sᵢ(s, lᵢ)
//
// That is Golub and Pereyra's elimination, for local parameters that need not be linear.
//
// Each inner minimum is an ordinary fit of one set, with its own damping and bounds, so a hard set costs the
// others nothing. Eliminating the local parameters from the set's linearised problem (eliminate.go) leaves a few
// equations in the shared ones. Their normal matrix is the Schur complement, and their gradient that of F. So the
// profile is itself a small least-squares problem (profile.go), which the library's own descent and verdict solve.
// Time and memory are linear in the number of sets.
//
// The fit has converged only if the verdict finds a minimum of the profile, and at those shared
// values a minimum of each set (settle.go). starts.go chooses where to begin, and describe.go gives the errors.
//
// Sums over the sets are made in the sets' order, so no result depends on the number of workers.
package joint

import (
	"context"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// fit is one fit of several data sets in progress.
type fit struct {
	Request
	ctx     context.Context
	workers []*worker
	sets    []*set

	// shared has the shared parameters that are not held. The profile's variables are those, and columns has their indices.
	shared       dense.Set
	columns      []int
	lower, upper []float64
	// redundant has the variables that leave the profile level at the start, as a shared offset does beside each set's own.
	redundant dense.Set
	// residuals counts those of all the sets, and dof those that the parameters leave over.
	residuals, dof int
	// cutoff is the relative singular value under which a direction is rounding error in some set.
	cutoff float64

	// mostPasses is the limit on the passes over each set's rows.
	mostPasses int
	// iterations counts the steps of the shared parameters.
	iterations int
}

// quickPasses limits a quick fit. It allows as many steps as a quick fit of one set has, each of ten passes.
const quickPasses = 1000

// Fit makes the fit. The error is nil only for a verified minimum.
func Fit(ctx context.Context, r Request) (Outcome, []Outcome, error) {
	f := fit{Request: r, ctx: ctx, mostPasses: choose(r.Options.Effort == rt.Quick, quickPasses, math.MaxInt)}
	if r.Options.MaxEvaluations > 0 {
		f.mostPasses = min(f.mostPasses, r.Options.MaxEvaluations)
	}
	start, err := f.prepare()
	if ctx.Err() != nil {
		return f.newWhole(rt.NotRun), nil, ctx.Err()
	}
	if err != nil {
		return f.newWhole(rt.BadData), nil, err
	}
	p, status := f.solveFromStarts(start)
	whole, sets, err := f.conclude(p, status)
	if ctx.Err() != nil {
		return f.newWhole(rt.NotRun), nil, ctx.Err()
	}
	return whole, sets, err
}

// solveFromStarts fits from the better of the given start and the pilot's. If that fails, it tries the other too, and keeps the lower.
func (f *fit) solveFromStarts(given []float64) (*profile, rt.Status) {
	p := f.newProfile(f.sets)
	p.evaluateAfresh(given)
	f.redundant = p.idle()
	var other *profile
	if found := f.pilot(p); found != nil && !slices.Equal(found, given) {
		other = f.newProfile(f.sets)
		if other.evaluateAfresh(found); other.best.sum < p.best.sum {
			f.redundant = choose(p.best.defined(), f.redundant, other.idle())
			p, other = other, p
		}
	}
	status := p.solve()
	if status == rt.Converged || other == nil || !other.best.defined() || p.stopped() {
		return p, status
	}
	second := other.solve()
	if margin := p.best.margin(); other.best.sum < p.best.sum-margin || second == rt.Converged && other.best.sum <= p.best.sum+margin {
		return other, second
	}
	return p, status
}

// solve descends from the profile's best point, and returns the verdict on the shared parameters. Each part then has its own.
//
// The two verdicts take turns until neither moves the point, because each takes the other's parameters as given.
func (p *profile) solve() rt.Status {
	// Two rounds are usual. Each further one follows a set's move to another minimum.
	const mostRounds = 12

	if !p.best.defined() {
		return choose(p.stopped(), rt.IterationLimit, rt.BadStart)
	}
	start := slices.Clone(p.best.x)
	p.approach()
	status, gained := rt.NotRun, false
	for round := range mostRounds {
		moved := p.settle(round)
		if p.refused() {
			break
		}
		// A descent that has stalled after a gain may go on from there.
		if !moved && status != rt.NotRun && (status != rt.Stalled || !gained) {
			if status != rt.IterationLimit && p.atPole() {
				return rt.Diverged
			}
			return choose(p.refused(), rt.IterationLimit, status)
		}
		before := p.best.sum
		if status = p.verify(start); status == rt.IterationLimit && p.stopped() {
			break
		}
		gained = p.best.sum < before-p.best.margin()
	}
	return rt.IterationLimit
}

// newWhole returns an outcome of the whole fit that knows only its status.
func (f *fit) newWhole(status rt.Status) Outcome {
	whole := Outcome{Outcome: problem.Outcome{Status: status, Cost: math.NaN(), RSS: math.NaN()}, X: fillNaN(make([]float64, f.Model.Params))}
	whole.Statistics.StdErr = slices.Clone(whole.X)
	return whole
}

// conclude describes the profile's best point. status is the verdict on the shared parameters. The error names the first set that has failed, if the fault is a set's.
func (f *fit) conclude(p *profile, status rt.Status) (whole Outcome, sets []Outcome, err error) {
	whole, sets, err = f.newWhole(status), p.describe(status), status.Err()
	whole.Cost, whole.RSS, whole.Iterations = 0, 0, f.iterations
	for i := len(sets) - 1; i >= 0; i-- {
		o := &sets[i]
		o.Iterations, o.Evaluations = f.iterations, f.sets[i].passes
		whole.Cost, whole.RSS, whole.Evaluations = whole.Cost+o.Cost, whole.RSS+o.RSS, max(whole.Evaluations, o.Evaluations)
		if status == rt.Converged && o.Status != rt.Converged || status == rt.BadStart && math.IsNaN(o.Cost) {
			whole.Status, err = o.Status, &rt.SetError{Set: i, Err: o.Status.Err()}
		}
		if o.Status == rt.Converged {
			whole.Scales = o.Scales
		}
		for k, shared := range f.Shared {
			if shared && (o.Status == rt.Converged || math.IsNaN(whole.X[k])) {
				whole.X[k], whole.Statistics.StdErr[k] = o.X[k], o.Statistics.StdErr[k]
			}
		}
	}
	return whole, sets, err
}

// choose is runtime.If for any type.
func choose[T any](condition bool, then, otherwise T) T {
	if condition {
		return then
	}
	return otherwise
}

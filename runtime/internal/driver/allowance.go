package driver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/verdict"
)

// Unless the stakes are open, an attempt goes on only within allowedPasses of its last real gain, and asks the verdict every allowedSteps.
const allowedPasses, allowedSteps = 40, 12

// allowance is an attempt's budget.
type allowance struct {
	limited bool
	// began is the count of passes at the last real gain, and cost the cost there.
	began int
	cost  float64
}

// newAllowance returns that of an attempt which goes on from the generated iteration's outcome, if there is one.
func newAllowance(e *problem.Evaluator, handed Outcome) allowance {
	return allowance{handed.Status == rt.IterationLimit, e.Evaluations, rt.If(handed.Status == rt.NotRun, math.Inf(1), handed.Cost)}
}

// steps returns how many of those the next descent may take.
func (a *allowance) steps(most int) int {
	if a.limited {
		return min(most, allowedSteps)
	}
	return most
}

// allows reports whether the attempt may go on after that finding. A real gain is one of the residuals' variance, while they hold a signal.
func (a *allowance) allows(e *problem.Evaluator, f *verdict.Finding) bool {
	if a.limited = f.Stakes != verdict.Open; f.Stakes != verdict.Noise && a.cost-f.Cost > f.Cost/float64(e.DOF()+e.Params) {
		a.began, a.cost = e.Evaluations, f.Cost
	}
	return !a.limited || e.Evaluations-a.began < allowedPasses
}

package driver

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/verdict"
)

// Unless the stakes are open, an attempt goes on only within allowedPasses of its last progress, and asks the verdict every allowedSteps.
const allowedPasses, allowedSteps = 40, 12

// allowance is an attempt's budget.
type allowance struct {
	// handed says that the generated iteration has already made its descents. A fit with slight stakes then gets no more.
	limited, handed bool
	// general says that the method sees only the cost. It learns one direction in a pass, where least squares learns them all.
	general bool
	// began is the count of passes at the last progress. cost is from the last real gain, and gap from the last finding.
	began     int
	cost, gap float64
}

// steps returns how many of those the next descent may take.
func (a *allowance) steps(most int) int {
	if a.limited {
		return min(most, allowedSteps)
	}
	return most
}

// allows reports whether the attempt may go on after that finding. It has made progress if it has gained the residuals'
// variance while they hold a signal, if the gap has shrunk to the share closing, as it does on the way to a minimum, or if it has left a saddle.
func (a *allowance) allows(e *problem.Evaluator, f *verdict.Finding) bool {
	const closing = 0.7

	if f.Stakes < verdict.Noise && a.cost-f.Cost > e.Size(f.Cost)/float64(e.DOF()+e.Params) {
		a.began, a.cost = e.Evaluations, f.Cost
	}
	if f.Gap < closing*a.gap || f.Status == rt.Saddle {
		a.began = e.Evaluations
	}
	a.limited, a.gap = f.Stakes != verdict.Open, f.Gap
	if a.handed && f.Stakes == verdict.Slight && a.began < e.Evaluations {
		return false
	}
	passes := allowedPasses * e.PassesForEquations()
	if a.general {
		passes *= e.Params
	}
	return !a.limited || e.Evaluations-a.began < passes
}

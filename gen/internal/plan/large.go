package plan

import "slices"

// Step and Damp grow with the cube of the parameters, and so does the time to compile them. A large model
// gets the loops of templates/solver/large_*.go instead. They have the same rules, and are given the same thresholds.

// mostUnrolled is the most free parameters for which Step and Damp are made.
const mostUnrolled = 16

// unrolled reports whether there is an iteration, and it has those kernels.
func (p *Plan) unrolled() bool { return p.iterates() && len(p.free()) <= mostUnrolled }

// mostBasis returns the most basis columns that a pass for variable projection may have.
func (p *Plan) mostBasis() int {
	if len(p.free()) <= mostUnrolled {
		return 2 * mostUnrolled
	}
	// With more, a Solver would exceed the 128 KiB that Go keeps on the stack.
	return 104
}

// planLoops states what the loops need to know.
func (p *Plan) planLoops() {
	p.flag("unrolled", p.unrolled(), "the iteration has the kernels step and damp, and not loops")
	var (
		order     []int
		projected int
		terms     [][]term
	)
	if p.iterates() {
		linear, others := p.unknowns()
		order, projected, terms = slices.Concat(linear, others), len(linear), p.fused.terms
	}
	p.count("numFree", len(order), "parameters that are not fixed")
	p.count("numProjected", projected, "those that the iteration projects out")
	p.flag("isLinear", len(p.nonlinear()) == 0, "every free parameter is linear")
	p.flag("loneTerms", !slices.ContainsFunc(order, func(k int) bool { return len(terms[k]) != 1 }), "each column of the Jacobian is one term")
	p.table("unknowns", Array{"numFree", Named("unknown")}, listOf(len(order), func(place int) List {
		k := order[place]
		first := len(slices.Concat(terms[:k]...))
		return List{Int(k), Int(first), Int(first + len(terms[k]))}
	}), "holds the free parameters in the order of elimination, the projected ones first")
	p.table("firstBasis", Array{"numFree", IntType}, listOf(len(order), func(place int) Int {
		if own := terms[order[place]]; len(own) > 0 {
			return Int(own[0].column)
		}
		return 0
	}), "holds the basis column of each one's first term")
	p.Constants = append(p.Constants, thresholds...)
	p.Constants = append(p.Constants, Constant{"leastEffect", "of a parameter at a minimum, in rounding noises", Float(p.leastEffect())})
}

// thresholds are those of the iteration's rules. Each has its reason where it is declared.
var thresholds = []Constant{
	{"leastPivot", "the share of its diagonal that a pivot must exceed", Float(leastPivot)},
	{"leastCertainPivot", "and of the bound on its rounding error", Float(leastCertainPivot)},
	{"leastSum", "under which a sum may have underflowed", Float(leastSum)},
	{"greatestSum", "over which one may overflow in a product", Float(greatestSum)},
	{"roundingNoise", "times Σ‖Jₖxₖ‖² is what rounding the parameters does to the cost", Float(rounding)},
	{"leastGainRatio", "of a Gauss-Newton step that is accepted", Float(leastGainRatio)},
	{"costError", "the share of the cost that its rounding error may be", Float(costError)},
	{"noiseError", "and the multiple of the rounding noise", Float(noiseError)},
	{"slowRate", "the ratio of two predicted reductions over which convergence is slow", Float(slowRate)},
	{"largeResidual", "provided that they are under this share of the cost", Float(largeResidual)},
	{"leastJudged", "under which the rounding noise underflows", Float(leastJudged)},
	{"shrinkage", "a settled parameter's step, as a share of its last", Float(shrinkage)},
	{"smallStep", "or of its value", Float(smallStep)},
	{"leastTravel", "from its start, as a share of the cost", Float(leastTravel)},
	{"leastBlend", "of reweighting in a loss's curvature", Float(leastBlend)},
	{"goodGainRatio", "over which the damping decays", Float(goodGainRatio)},
	{"poorGainRatio", "under which it grows", Float(poorGainRatio)},
	{"dampingDecay", "the factor of that decay", Float(dampingDecay)},
	{"dampingGrowth", "and of that growth", Float(dampingGrowth)},
	{"firstDamping", "its least after growth, as a share of the step's curvature", Float(firstDamping)},
	{"leastDamping", "is always added to it", Float(leastDamping)},
	{"radiusDecay", "the radius after a rejected step, in its lengths", Float(radiusDecay)},
	{"radiusGrowth", "after a good one", Float(radiusGrowth)},
	{"wildDecay", "and after one that doubled the cost", Float(wildDecay)},
	{"levelShare", "of the cost, under which a step's reduction is level", Float(levelShare)},
	{"levelSteps", "after which the cost has levelled off", Float(levelSteps)},
	{"gathering", "the growth of the predicted reduction that excuses a level step", Float(gathering)},
	{"converging", "the shrinkage of the undamped one that excuses all", Float(converging)},
	{"costPrecision", "the share of the cost that may be in doubt at an accepted point", Float(costPrecision)},
	{"leastNorm", "stands in for the norm of a column of zeros", Float(leastNorm)},
	{"largeReduction", "the share of the cost over which a step needs no secant correction", Float(largeReduction)},
	{"smallReduction", "and under which corrections accumulate", Float(smallReduction)},
	{"leastCurvature", "Powell's safeguard for the BFGS update", Float(leastCurvature)},
}

package plan

import (
	"cmp"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/guess"
	"github.com/optgen/optgen/gen/internal/spec"
	"github.com/optgen/optgen/runtime/library"
)

// describeToLibrary states what the runtime's library needs to know about the model, and sizes the buffers that the two share.
func (p *Plan) describeToLibrary() {
	m := p.Model
	p.Library = library.Spec{
		PerRow: len(m.Residuals), Cost: p.cost(), Method: p.Method.Name, Traits: p.traits(),
		BlockRows: p.libraryRows(), Pass: p.passKind(), Rotations: m.Rotations, Priors: p.describePriors(),
	}
	l := &p.Library
	if p.Method.SearchesLine {
		l.LineSearch = cmp.Or(m.LineSearch, "soft")
	}
	for k, param := range m.Params {
		l.Params = append(l.Params, library.Param{Name: param.Name, Fixed: param.Fixed, Linear: p.Linear.Has(k)})
	}
	for _, d := range m.Derived {
		l.Derived = append(l.Derived, d.Name)
	}
	for _, c := range m.Constraints {
		l.Equalities = append(l.Equalities, c.Equality)
	}
	if p.fused != nil {
		for k, terms := range p.fused.terms {
			for _, t := range terms {
				l.Terms = append(l.Terms, library.Term{Param: k, Basis: t.Column})
			}
		}
	}
	p.describeData()
	p.describeSearch()
	equation, residuals, block := len(m.Params)+2, l.BlockRows*l.PerRow, 0
	if p.Block != nil {
		block = l.PerRow * p.blockColumns() * p.blockStride()
	}
	p.count("numTerms", len(l.Terms), "terms of the Jacobian's columns")
	p.count("numArguments", max(1, residuals, len(l.Equalities), len(l.Shifts), len(l.Priors)), "the most numbers that the library passes with a request")
	p.count("numResults", max(residuals*max(equation, numLossTerms), max(1, len(l.Equalities), len(l.Derived), len(l.Priors))*equation, len(l.Terms), p.numShifted(), l.BlockRows, block),
		"and the most that it gets back")
}

func (p *Plan) traits() (traits library.Traits) {
	m := p.Model
	for trait, has := range map[library.Traits]bool{
		library.Automatic: m.Method == spec.Auto, library.Global: m.GlobalSearch, library.Projects: p.projects(),
		library.PenaltyOnly: m.ConstraintMethod == "penalty", library.Correlated: m.Covariance, library.Selects: p.Selected != nil,
		library.HasLeftSide: m.HasSides(), library.AbsoluteSigma: p.absoluteSigma(), library.Differenced: p.differences(),
		library.Integrated: p.integrates(), library.Piecewise: p.corner() != "" || p.slidesInTable() || p.movesEvents(), library.ComputedBounds: p.ComputesBounds(),
		library.Separable: p.isLarge() && p.fused.projects, library.Large: p.isLarge(), library.SummarisedScale: p.summarisesScale(),
	} {
		if has {
			traits |= trait
		}
	}
	return traits
}

// describeData tells the library what it must check, with the words for the errors that this model's data can have.
func (p *Plan) describeData() {
	m, l := p.Model, &p.Library
	var predictors map[*expr.Node]int
	if m.HasSides() {
		predictors = p.g.Reads(p.predicting()...)
	}
	for i, checked := range p.checkedColumns() {
		l.Columns = append(l.Columns, library.Column{Name: m.Columns[i].Name, Predictor: predictors[m.Columns[i].Node] > 0, Unchecked: !checked})
	}
	for _, pick := range m.Picks {
		if same := library.Pick(pick); !slices.Contains(l.Picks, same) {
			l.Picks = append(l.Picks, same)
		}
	}
	for _, input := range m.Inputs {
		l.Inputs = append(l.Inputs, input.Name)
	}
	for _, t := range m.Tables {
		l.Tables = append(l.Tables, library.Table{Name: t.Name, Axes: t.Axes})
	}
	for _, shift := range m.SigmaX {
		l.Shifts = append(l.Shifts, "sigma_x of "+m.Columns[shift.Column].Name)
	}
	for _, s := range p.signals {
		l.Signals = append(l.Signals, [2]string{p.Describe(s.Value, "the input of expconv"), p.Describe(s.Time, "the time of expconv")})
	}
	if !p.checksObservations() && len(m.Formulas()) == len(m.Outputs) {
		return
	}
	for j, left := range p.LeftNames() {
		l.Outputs = append(l.Outputs, library.Output{Left: left, Joined: p.joins(j)})
		if sigma := p.Describe(m.Outputs[j].Sigma, "sigma"); sigma != "sigma" {
			l.Outputs[j].Sigma = sigma
		}
	}
}

// describeSearch tells the thorough effort which parameters to solve for, whatever the spec's `linear` says, and how to draw the others.
func (p *Plan) describeSearch() {
	m, l := p.Model, &p.Library
	roots, linear := []*expr.Node{m.Objective}, expr.ParamSet{}
	if m.Objective == nil {
		roots, linear = m.Residuals, p.jointlyLinear(clashesOf(len(m.Params), slices.Concat(p.Residuals, m.PriorResiduals())))
	}
	l.Guesses = guess.Table(slices.Concat(p.g.WithoutTracks(roots), p.rateScales()), p.free(), linear)
	solved := linear
	for _, k := range p.free() {
		if linear.Has(k) {
			l.Params[k].Power = 1
		} else if len(m.Priors) == 0 && !p.fitsNoise() && guess.Divides(m.Residuals, k, solved) {
			l.Params[k].Power, solved = -1, solved.With(k)
		}
	}
}

// libraryRows returns the rows in a block of the library's QR factorisation.
func (p *Plan) libraryRows() int {
	// A block of this many equations spreads the cost of a reflection thinly, and stays in the first-level cache.
	const equations = 32

	if len(p.Model.Columns) == 0 {
		return 1
	}
	return max(1, equations/max(1, len(p.Model.Residuals)))
}

func (p *Plan) cost() library.Cost {
	if p.Model.Objective != nil {
		return library.Objective
	}
	return p.Model.Loss.Cost
}

func (p *Plan) absoluteSigma() bool {
	return p.Model.AbsoluteSigma || p.Model.Loss.Counts() || p.Model.Objective != nil || p.fitsNoise()
}

func (p *Plan) passKind() library.PassKind {
	switch {
	case p.Pass == nil:
		return 0
	case !p.minimises():
		return library.NormalPass
	case p.sumsHessian():
		return library.HessianPass
	case p.Method.Order == spec.Values:
		return library.ValuePass
	}
	return library.GradientPass
}

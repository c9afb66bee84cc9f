package plan

import (
	"cmp"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/guess"
	"github.com/optgen/optgen/gen/internal/spec"
	"github.com/optgen/optgen/runtime/solve"
)

// describeToLibrary states what the runtime's library needs to know about the model, and sizes the buffers that the two share.
func (p *Plan) describeToLibrary() {
	m := p.Model
	p.Library = solve.Model{
		Params: len(m.Params), PerRow: len(m.Residuals), BlockRows: p.libraryRows(), Cost: p.cost(),
		Method: p.Method.Name, Automatic: m.Method == spec.Auto, Global: m.GlobalSearch, Projects: p.projects(),
		PenaltyOnly: m.ConstraintMethod == "penalty", Shifts: len(m.SigmaX), Correlated: m.Covariance, Selects: p.Selected != nil,
		HasData: len(m.Columns) > 0, HasLeftSide: m.HasSides(), AbsoluteSigma: p.absoluteSigma(), Derived: len(m.Derived),
		Differenced: p.differences(), Integrated: p.integrates(), Piecewise: p.corner() != "", Pass: p.passKind(),
	}
	l := &p.Library
	if p.Method.SearchesLine {
		l.LineSearch = cmp.Or(m.LineSearch, "soft")
	}
	for k := range m.Params {
		l.Linear = append(l.Linear, p.Linear.Has(k))
	}
	for _, c := range m.Constraints {
		l.Equalities = append(l.Equalities, c.Equality)
	}
	if p.fused != nil {
		l.Basis = p.fused.columns
		for k, terms := range p.fused.terms {
			for _, t := range terms {
				l.Terms = append(l.Terms, solve.Term{Param: k, Basis: t.column})
			}
		}
	}
	p.markForLibrary()
	p.nameForLibrary()
	p.describeSearch()
	const lossTerms = 4
	equation, residuals := l.Params+2, l.BlockRows*l.PerRow
	p.count("numTerms", len(l.Terms), "terms of the Jacobian's columns")
	p.count("numArguments", max(1, residuals, len(l.Equalities), l.Shifts), "the most numbers that the library passes with a request")
	p.count("numResults", max(residuals*max(equation, lossTerms), max(1, len(l.Equalities), l.Derived)*equation, len(l.Terms), p.numShifted(), l.BlockRows),
		"and the most that it gets back")
}

// markForLibrary marks the parameters and the columns that the library treats apart.
func (p *Plan) markForLibrary() {
	m, l := p.Model, &p.Library
	// marks returns nil if it marks nothing, which then is not printed.
	marks := func(n int, marked func(i int) bool) (all solve.Marks) {
		for i := range n {
			all = append(all, marked(i))
		}
		if !slices.Contains(all, true) {
			return nil
		}
		return all
	}
	l.AlwaysFixed = marks(len(m.Params), func(k int) bool { return m.Params[k].Fixed })
	l.Projected = marks(len(m.Params), func(k int) bool { return p.fused != nil && p.fused.projects && p.Linear.Has(k) })
	l.Imaginary = marks(len(m.Outputs), func(j int) bool { return m.Outputs[j].Part == spec.ImaginaryPart })
	checked := p.checkedColumns()
	l.Unchecked = marks(len(checked), func(i int) bool { return m.SkipsMissing && !checked[i] })
	if m.HasSides() {
		used := p.g.Reads(p.predicting()...)
		for _, column := range m.Columns {
			l.Predictors = append(l.Predictors, used[column.Node] > 0)
		}
	}
}

// describeSearch tells the thorough effort which parameters to solve for, whatever the spec's `linear` says, and how to draw the others.
func (p *Plan) describeSearch() {
	m, l := p.Model, &p.Library
	roots, linear := []*expr.Node{m.Objective}, expr.ParamSet{}
	if m.Objective == nil {
		roots, linear = m.Residuals, p.jointlyLinear(clashesOf(len(m.Params), m.Residuals))
	}
	l.Guesses, l.Powers = guess.Table(slices.Concat(p.g.WithoutTracks(roots), p.rateScales()), p.free(), linear), make([]int, len(m.Params))
	solved := linear
	for _, k := range p.free() {
		if linear.Has(k) {
			l.Powers[k] = 1
		} else if guess.Divides(m.Residuals, k, solved) {
			l.Powers[k], solved = -1, solved.With(k)
		}
	}
}

// nameForLibrary gives it the words for the errors that this model's data can have.
func (p *Plan) nameForLibrary() {
	m, l := p.Model, &p.Library
	for _, column := range m.Columns {
		l.ColumnNames = append(l.ColumnNames, column.Name)
	}
	for _, input := range m.Inputs {
		l.InputNames = append(l.InputNames, input.Name)
	}
	for _, shift := range m.SigmaX {
		l.ShiftNames = append(l.ShiftNames, "sigma_x of "+m.Columns[shift.Column].Name)
	}
	if p.ComputesBounds() {
		for _, param := range m.Params {
			l.ParamNames = append(l.ParamNames, param.Name)
		}
	}
	if p.checksObservations() {
		l.LeftNames = p.LeftNames()
		for _, o := range m.Outputs {
			l.SigmaProblems = append(l.SigmaProblems, p.sigmaNote(o.Sigma)+"is not a finite number above zero")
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

func (p *Plan) cost() solve.Cost {
	if p.Model.Objective != nil {
		return solve.Objective
	}
	return p.Model.Loss.Cost
}

func (p *Plan) absoluteSigma() bool {
	return p.Model.AbsoluteSigma || p.Model.Loss.Counts() || p.Model.Objective != nil
}

func (p *Plan) passKind() solve.PassKind {
	switch {
	case p.Pass == nil:
		return solve.NoPass
	case !p.minimises():
		return solve.NormalPass
	case p.sumsHessian():
		return solve.HessianPass
	case p.Method.Order == spec.Values:
		return solve.ValuePass
	}
	return solve.GradientPass
}

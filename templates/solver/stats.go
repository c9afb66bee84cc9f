package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// Role says what the data tell about one parameter.
type Role = rt.Role

// The roles of a parameter. Only an estimated one has a standard error.
const (
	Estimated    = rt.Estimated
	Fixed        = rt.Fixed
	OnBound      = rt.OnBound
	Undetermined = rt.Undetermined
)

// Statistics describe a fit. A figure that does not exist is NaN.
type Statistics struct {
	// StdErr, Covariance and Correlation come from the linearised model. Arrays are in the order of Params.
	StdErr                  Params
	Covariance, Correlation [NumParams][NumParams]float64
	Roles                   [NumParams]Role

	Derived, DerivedStdErr Derived

	// Rows counts the residuals. Rank counts what the data determine of the
	// parameters that are neither fixed nor on a bound, and DOF is Rows less Rank.
	Rows, DOF, Rank int
	// Condition is that of the Jacobian with its columns scaled to unit length.
	Condition float64

	RSS, ReducedChiSquare, RSquared float64
	// AIC and BIC compare models of the same data: the lower the better.
	AIC, BIC float64
	// Trend is the correlation of neighbouring residuals times sqrt(2*(Rows-1)).
	// Above 1 it hints, and above 3 it shows, that the model misses something.
	Trend float64

	at vector
}

// Stats describes the fit of d at p, which should be a minimum. The error is for
// bad data, or for a point at which the model is not finite.
func Stats(d Data, p Params) (stats Statistics, err error) {
	if err := d.check(); err != nil {
		return stats, err
	}
	stats.at = p.vector()
	f := fit{d: &d, rows: d.rows()}
	if hasCovariance {
		s := spareSolvers.Get().(*Solver)
		defer spareSolvers.Put(s)
		if f.memory = &s.memory; f.factorCovariance().Problem != "" {
			return Statistics{}, d.explain(BadData)
		}
	}
	if usesSecants {
		f.typical = stats.at
	}
	var e errorModel
	if hasResiduals && !f.describe(&stats, &e) || !hasResiduals && !f.describeObjective(&stats, &e) {
		return Statistics{}, ErrBadStart
	}
	stats.setErrors(&e)
	if hasDerived {
		stats.setDerived(&d, &e)
	}
	return stats, nil
}

// Interval returns the confidence intervals at a level such as 0.95.
func (s *Statistics) Interval(level float64) (low, high Params) {
	from, to := s.at, s.at
	width := s.quantile(level)
	for k, stdErr := range s.StdErr.vector() {
		from[k], to[k] = from[k]-width*stdErr, to[k]+width*stdErr
	}
	return paramsOf(&from), paramsOf(&to)
}

// quantile returns an interval's half width in standard errors: Student's, or the normal one if the scatter is known.
func (s *Statistics) quantile(level float64) float64 {
	if absoluteSigma {
		return rt.Student(level, -1)
	}
	return rt.Student(level, s.DOF)
}

// setCriteria sets AIC and BIC from minus twice the log-likelihood, in which a constant may be missing.
func (s *Statistics) setCriteria(deviance float64) {
	s.AIC, s.BIC = deviance+2*float64(s.Rank), deviance+math.Log(float64(s.Rows))*float64(s.Rank)
}

// errorModel gives the covariance of functions of the parameters, as
// scatter² (RᵀR)⁺ for the R that it has decomposed, whose variables are the parameters times norms.
type errorModel struct {
	decomposition
	norms   vector
	free    mask
	scatter float64
	ties    ties //optgen:optional
}

// begin decomposes t in the parameters that are neither fixed nor on a bound, and sets
// their roles and the rank. The scatter must be set, if only roughly.
func (e *errorModel) begin(f *fit, s *Statistics, t *triangle, norms *vector) {
	for k, x := range s.at {
		switch {
		case fixed[k]:
			s.Roles[k] = Fixed
		case x <= lower[k] || x >= upper[k]:
			s.Roles[k] = OnBound
		default:
			e.free[k] = true
			s.Rank++
		}
		e.norms[k] = rt.If(norms[k] > 0, norms[k], 1)
	}
	restricted := t.restrict(&e.free, nil, nil)
	if hasConstraints {
		e.ties.find(f.d, &s.at, e)
		e.ties.impose(&restricted)
		s.Rank -= e.ties.count
	}
	e.decompose(&restricted, f.cutoff())
	least, greatest := math.Inf(1), 0.0
	for _, value := range e.values {
		if least, greatest = min(least, value), max(greatest, value); value == 0 {
			s.Rank--
		}
	}
	s.Condition = rt.If(least > 0, greatest/least, math.Inf(1))
}

// spread returns, for a function with that gradient, a vector whose length times
// the scatter is its standard error. It fails if the data do not determine the function.
func (e *errorModel) spread(gradient vector) (spread vector, ok bool) {
	for k := range gradient {
		if !e.free[k] && !fixed[k] && gradient[k] != 0 {
			return spread, false
		}
		gradient[k] = rt.If(e.free[k], gradient[k]/e.norms[k], 0)
	}
	if hasConstraints {
		e.ties.release(&gradient)
	}
	for i, value := range e.values {
		if value > 0 {
			spread[i] = dot(&e.directions[i], &gradient) / value
		}
	}
	return spread, !e.undetermined(&gradient)
}

func (s *Statistics) setErrors(e *errorModel) {
	var (
		stdErr vector
		units  matrix
	)
	for k := range stdErr {
		var gradient vector
		gradient[k] = 1
		spread, ok := e.spread(gradient)
		if !ok && e.free[k] {
			s.Roles[k] = Undetermined
		}
		size := rt.If(s.Roles[k] == Estimated, length(&spread), math.NaN())
		stdErr[k] = e.scatter * size
		addMultiple(&units[k], rt.If(size == 0, 0, 1/size), &spread)
	}
	for j := range units {
		for k := range units {
			s.Correlation[j][k] = max(-1, min(dot(&units[j], &units[k]), 1))
			s.Covariance[j][k] = s.Correlation[j][k] * stdErr[j] * stdErr[k]
		}
	}
	s.StdErr = paramsOf(&stdErr)
}

func (s *Statistics) setDerived(d *Data, e *errorModel) {
	values, gradients := derive(d, &s.at)
	var stdErr [numDerived]float64
	for i := range stdErr {
		spread, ok := e.spread(gradients[i])
		if stdErr[i] = e.scatter * length(&spread); !ok || !rt.Finite(stdErr[i]+values[i]) {
			stdErr[i] = math.NaN()
		}
	}
	s.Derived, s.DerivedStdErr = derivedOf(&values), derivedOf(&stdErr)
}

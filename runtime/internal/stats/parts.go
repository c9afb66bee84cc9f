package stats

import (
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// A fit of several data sets has one scatter and one rank, so no set can be described alone.
// This file offers the stages of Describe one by one, for package joint to put together.

// Sums has the sums over the residuals of one data set, or of several.
type Sums struct{ tally }

// Survey makes l's factor a square root of the information matrix at l.X, for a scatter of 1. It fails outside the model's domain.
func Survey(e *problem.Evaluator, l *problem.Linearisation) (s Sums, ok bool) {
	s.tally, ok = factorJacobian(e, l)
	return s, ok
}

// Add adds the sums of another data set. The total sum of squares is about each set's own mean.
func (s *Sums) Add(other *Sums) {
	s.totalSquares += other.totalSquares
	s.residuals += other.residuals
	s.priors += other.priors
	s.priorSquares += other.priorSquares
	s.rss += other.rss
	s.noise += other.noise
	s.chiSquare += other.chiSquare
	s.laggedProducts += other.laggedProducts
	s.weights += other.weights
	s.twiceLoss += other.twiceLoss
	s.squaredDerivatives += other.squaredDerivatives
	s.curvatures += other.curvatures
	s.squaredCurvatures += other.squaredCurvatures
}

// Goodness returns the counts and the measures of quality of a fit with that rank, and the scatter by which its errors are scaled.
func (s *Sums) Goodness(m *problem.Model, rank int) (goodness Statistics, scatter float64) {
	goodness.Rank = rank
	goodness.setGoodness(m, s.residuals/m.PerRow, &s.tally, rank)
	return goodness, s.scatter(m, rank)
}

// Scales returns those of a fit with that rank.
func (s *Sums) Scales(m *problem.Model, rank int) Scales { return s.scales(m, rank) }

// Standing says what the data tell about some parameters.
type Standing struct {
	// Free has those that are neither fixed nor on a bound, and Runaways those of them that are on their way to zero or infinity.
	Free, Runaways dense.Set
	// Rank counts what the data determine of them.
	Rank int
}

// Classify finds the standing of the parameters that e has not fixed, from the result of a Survey. The scatter need only be rough.
func Classify(e *problem.Evaluator, l *problem.Linearisation, scatter float64) Standing {
	defer e.Arena.Release(e.Arena.Mark())
	free, m := interior(e, l.X), newErrorModel(e)
	for {
		m.decompose(e, l, free)
		m.scatter = scatter
		onBound, runaways := findRunaways(e, l, &m)
		if onBound.Empty() {
			dropRunaways(e, l.X, &m, runaways)
			return Standing{free, runaways, m.rank}
		}
		free = free.Without(onBound)
	}
}

// DescribeFactor sets the errors, the roles, the condition and the derived values in s. It evaluates
// no row: l's factor is a square root of the information matrix, wherever that has come from.
func DescribeFactor(e *problem.Evaluator, l *problem.Linearisation, standing Standing, scatter float64, s *Statistics) {
	defer e.Arena.Release(e.Arena.Mark())
	m, rank := newErrorModel(e), s.Rank
	m.decompose(e, l, standing.Free)
	m.scatter = scatter
	dropRunaways(e, l.X, &m, standing.Runaways)
	s.setErrors(e, &m)
	s.setDerived(e, &m, l.X)
	s.Rank = rank
}

// interior returns the parameters that are neither fixed nor on a bound at x.
func interior(e *problem.Evaluator, x []float64) dense.Set {
	free := e.Free()
	for k, v := range x {
		if v <= e.Lower[k] || v >= e.Upper[k] {
			free.Put(k, false)
		}
	}
	return free
}

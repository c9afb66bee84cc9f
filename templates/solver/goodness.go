package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// tally has the sums over the residuals from which the goodness of a fit follows.
type tally struct {
	count, squares, neighbours, last float64
	// The weighted mean of the left side, and the sum of squares about it.
	weights, mean, spread float64
	// Under a loss: twice the cost, and the sums of its squared slopes, its curvatures and their squares.
	twice, pulls, bends, squaredBends float64
}

// describe fills in the goodness of a least-squares fit and its error model. It fails outside the model's domain.
func (f *fit) describe(s *Statistics, e *errorModel) bool {
	var t tally
	m := local{x: s.at}
	st := stream{m: &m}
	st.begin()
	f.feedStatistics(&st, &t)
	if st.end(); math.IsInf(m.sum, 1) {
		return false
	}
	e.scatter = math.Sqrt(m.rss / float64(f.rows*perRow))
	e.begin(f, s, &m.problem, &m.norms)
	s.Rows = f.rows * perRow
	s.DOF, s.RSS = s.Rows-s.Rank, m.rss
	dof := rt.If(s.DOF > 0, float64(s.DOF), math.NaN())

	s.ReducedChiSquare = t.squares / dof
	s.RSquared = rt.If(hasModel && !hasCovariance && !hasShifts && t.spread > 0, 1-m.rss/t.spread, math.NaN())
	s.Trend = math.NaN()
	if hasData && perRow == 1 && m.sum > 100*m.noise {
		s.Trend = math.Sqrt(2/float64(s.Rows-1)) * t.neighbours / s.ReducedChiSquare
	}
	e.scatter, s.AIC, s.BIC = math.NaN(), math.NaN(), math.NaN()
	switch {
	case isPolyhedral:
	case isPoisson:
		e.scatter = 1
		s.setCriteria(t.twice)
	case hasLoss:
		e.scatter = t.robustScatter(float64(s.Rank), dof)
	case absoluteSigma:
		e.scatter = 1
		s.setCriteria(m.rss)
	default:
		e.scatter = math.Sqrt(s.ReducedChiSquare)
		s.setCriteria(float64(s.Rows) * math.Log(m.rss/float64(s.Rows)))
	}
	return true
}

// feedStatistics gives the stream the equations whose normal matrix is the information, and tallies the residuals.
func (f *fit) feedStatistics(s *stream, t *tally) {
	x := &s.m.x
	for i := range f.rows {
		equations, rounding := f.row(i, x)
		if hasModel {
			t.addObservation(observe(f.d, i))
		}
		for j := range equations {
			e := &equations[j]
			square := e[NumParams] * e[NumParams]
			if hasLoss {
				t.addLoss(lossAt(f.d, i, x, e[NumParams]))
			}
			if isPoisson {
				// A count's variance is its mean, which makes these Pearson's residuals.
				mean := predictRow(f.d, i, x)
				for k := range e {
					e[k] = rt.If(mean == 0, 0, e[k]/math.Sqrt(mean))
				}
			}
			t.addResidual(e[NumParams])
			s.add(e, square, square, rounding[j])
		}
	}
}

func (t *tally) addResidual(r float64) {
	t.count, t.squares, t.neighbours, t.last = t.count+1, t.squares+r*r, t.neighbours+r*t.last, r
}

func (t *tally) addObservation(left, sigma float64) {
	weight, away := 1/(sigma*sigma), left-t.mean
	t.weights += weight
	t.mean += weight / t.weights * away
	t.spread += (away / sigma) * ((left - t.mean) / sigma)
}

func (t *tally) addLoss(twice, pull, _, bend float64) {
	t.twice, t.pulls, t.bends, t.squaredBends = t.twice+twice, t.pulls+pull*pull, t.bends+bend, t.squaredBends+bend*bend
}

// robustScatter is Huber's estimate for an M-estimator: the root mean square of
// the loss's slope over its mean curvature, with his correction for few rows.
func (t *tally) robustScatter(rank, dof float64) float64 {
	bend := rt.If(t.bends > 0, t.bends/t.count, math.NaN())
	correction := 1 + rank/t.count*(t.squaredBends/t.count/(bend*bend)-1)
	return correction * math.Sqrt(t.pulls/dof) / bend
}

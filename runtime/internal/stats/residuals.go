package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// tally has the sums over the residuals from which the scatter and the goodness of a fit follow.
type tally struct {
	// residuals counts the priors too, and every sum but the left sides' and the lagged one has them. priorSquares is their part of rss.
	residuals, priors int
	priorSquares      float64
	// The plain sum of squares, and that of the residuals' rounding errors.
	rss, noise float64
	// The sum of the squared residuals (Pearson's, for counts), and that of their products with those of the row before.
	chiSquare, laggedProducts float64
	// The weighted sum of the left sides' squares, in two parts: that of their means, and the total sum of squares about those.
	meanSquares, totalSquares float64
	// Under a loss ρ: the sums of 2ρ, of the weights w = ρ′/r, and of ρ′², ρ″ and ρ″². An objective counts as the first.
	twiceLoss, weights, squaredDerivatives, curvatures, squaredCurvatures float64
}

// factorJacobian factorises the Jacobian at l.X, and tallies the residuals, in one pass. Under a robust loss
// each row counts with its weight, so one that the loss rejects adds no information. It fails outside the domain.
func factorJacobian(e *problem.Evaluator, l *problem.Linearisation) (t tally, ok bool) {
	if !e.BeginEquations() {
		return t, false
	}
	defer e.Arena.Release(e.Arena.Mark())
	qr, block, n := e.NewStream(l, false), e.NewBlock(), e.Params
	previous, lefts := e.Arena.Vector(e.PerRow), spread{e.Arena.Vector(e.PerRow), e.Arena.Vector(e.PerRow)}
	for lo := 0; lo < e.Rows; {
		equations, squares := e.Equations(block, l.X, lo), 0.0
		rows := equations.Rows / e.PerRow
		for i := range equations.Rows {
			squares += equations.At(i, n) * equations.At(i, n)
		}
		if e.HasLeftSide {
			t.totalSquares += lefts.add(e.Observations(lo, rows))
		}
		if e.HasLoss() {
			t.addLosses(e, equations, e.Losses(equations, l.X, lo))
		}
		if e.Cost == problem.Poisson {
			standardiseCounts(e, equations, l.X, lo)
		}
		for i := range equations.Rows {
			r, last := equations.At(i, n), &previous[i%e.PerRow]
			t.chiSquare, t.laggedProducts, *last = t.chiSquare+r*r, t.laggedProducts+r*(*last), r
		}
		if mark := e.Arena.Mark(); e.Cost == problem.FittedNoise {
			second, _ := e.Score(equations, l.X, lo)
			qr.Add(second, 0, 0)
			e.Arena.Release(mark)
		}
		qr.Add(equations, squares, squares)
		lo += rows
	}
	qr.AddPriors()
	qr.End()
	t.residuals, t.rss, t.noise = e.Rows*e.PerRow, l.RSS, l.Noise
	t.addPriors(e.CountPriors(), e.PriorSquares(l.X))
	return t, l.Defined()
}

// addPriors adds so many, with that sum of squares, to all but rss. Each has the loss of least squares.
func (t *tally) addPriors(count int, squares float64) {
	t.residuals, t.priors, t.priorSquares = t.residuals+count, count, squares
	t.chiSquare, t.twiceLoss, t.squaredDerivatives = t.chiSquare+squares, t.twiceLoss+squares, t.squaredDerivatives+squares
	t.weights, t.curvatures, t.squaredCurvatures = t.weights+float64(count), t.curvatures+float64(count), t.squaredCurvatures+float64(count)
}

// standardiseCounts divides each equation by its count's standard deviation, the root of the mean. That gives Pearson's residuals.
func standardiseCounts(e *problem.Evaluator, equations dense.Matrix, x []float64, lo int) {
	defer e.Arena.Release(e.Arena.Mark())
	n := e.Params
	for i, mean := range e.Arena.Clone(e.Predictions(x, lo, equations.Rows/e.PerRow)) {
		if !rt.Finite(mean) { // the residual has been mended by its limit
			mean = equations.At(i, n) + e.Observations(lo+i/e.PerRow, 1)[2*(i%e.PerRow)]
		}
		dense.Scale(equations.Row(i)[:n+1], rt.If(mean == 0, 0, 1/math.Sqrt(mean)))
	}
}

// addLosses adds the losses at the equations. Under a robust loss it multiplies each one's derivatives by the root of its weight.
func (t *tally) addLosses(e *problem.Evaluator, equations dense.Matrix, losses problem.Losses) {
	for i := range equations.Rows {
		loss := losses.At(i)
		t.twiceLoss += loss.Twice
		t.weights += loss.Weight
		t.squaredDerivatives += loss.Derivative * loss.Derivative
		t.curvatures += loss.Curvature
		t.squaredCurvatures += loss.Curvature * loss.Curvature
		if e.Cost == problem.RobustLoss {
			dense.Scale(equations.Row(i)[:e.Params], math.Sqrt(loss.Weight))
		}
	}
}

// perDegreeOfFreedom divides a sum by the residuals less the rank, and is NaN if that leaves none.
func (t *tally) perDegreeOfFreedom(sum float64, rank int) float64 {
	dof := t.residuals - rank
	return rt.If(dof > 0, sum/float64(dof), math.NaN())
}

// scatter returns the factor by which the standard errors exceed those that the information matrix gives alone.
// An integrator's error does not average out over the rows as noise does, so the whole of its norm counts.
func (t *tally) scatter(m *problem.Model, rank int) float64 {
	if m.Integrated {
		return math.Hypot(t.scatterOfData(m, rank), math.Sqrt(t.noise))
	}
	return t.scatterOfData(m, rank)
}

func (t *tally) scatterOfData(m *problem.Model, rank int) float64 {
	switch {
	case m.Cost == problem.SumOfSizes || m.Cost == problem.LargestSize:
		return math.NaN()
	case m.Cost == problem.RobustLoss:
		// Huber's estimate for an M-estimator is K·√(Σρ′²/dof)/mean(ρ″), where K = 1 + rank/rows·var(ρ″)/mean(ρ″)²
		// corrects for few rows. It goes with JᵀJ, for which JᵀWJ/mean(w) stands here.
		rows := float64(t.residuals)
		curvature := rt.If(t.curvatures > 0, t.curvatures/rows, math.NaN())
		correction := 1 + float64(rank)/rows*(t.squaredCurvatures/rows/(curvature*curvature)-1)
		return correction * math.Sqrt(t.perDegreeOfFreedom(t.squaredDerivatives, rank)*t.weights/rows) / curvature
	case m.Cost == problem.SumOfSquares && !m.AbsoluteSigma:
		return math.Sqrt(t.perDegreeOfFreedom(t.chiSquare, rank))
	}
	return 1
}

// isExact reports whether the residuals show nothing but the arithmetic.
func (t *tally) isExact() bool {
	// They are then under ten times their rounding errors.
	const leastSumOverNoise = 100

	return !(t.rss > leastSumOverNoise*t.noise)
}

// setGoodness sets the counts and the measures of the fit's quality.
func (s *Statistics) setGoodness(m *problem.Model, dataRows int, t *tally, rank int) {
	nan := math.NaN()
	if m.Cost == problem.Objective {
		s.Rows, s.RSS, s.ReducedChiSquare, s.RSquared, s.Trend = 0, nan, nan, nan, nan
		if m.HasData {
			s.Rows = dataRows + len(m.Priors)
		}
	} else {
		s.Rows, s.RSS, s.ReducedChiSquare = t.residuals, t.rss, t.perDegreeOfFreedom(t.chiSquare, rank)
		s.RSquared = rt.If(!m.Correlated && m.Shifts == 0 && t.totalSquares > 0, 1-(t.rss-t.priorSquares)/t.totalSquares, nan)
		neighbours := s.Rows - t.priors - m.PerRow
		ordered := m.HasData && neighbours > 0 && !t.isExact()
		s.Trend = rt.If(ordered, math.Sqrt(2/float64(neighbours))*t.laggedProducts/s.ReducedChiSquare, nan)
	}
	s.DOF = max(s.Rows-rank, 0)

	// The deviance is minus twice the log-likelihood, less a constant.
	rows, deviance := float64(s.Rows), nan
	switch m.Cost {
	case problem.Objective, problem.Poisson, problem.FittedNoise:
		deviance = t.twiceLoss
	case problem.SumOfSquares:
		deviance = rt.If(m.AbsoluteSigma, t.rss, rows*math.Log(t.rss/rows))
	}
	s.AIC, s.BIC = deviance+2*float64(rank), rt.If(rows > 0, deviance+math.Log(rows)*float64(rank), nan)
}

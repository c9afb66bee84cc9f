package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Most fits are regular: well-conditioned, with no parameter on a bound or suspected of running away.
// Their statistics come from the normal equations, which generated code sums in vectors, at a
// fraction of the cost of a QR factorisation. Whatever raises a doubt here is left to Describe.

const (
	// mostInflation limits the sum of the variance inflation factors, each times the cancellation in its column
	// of the Jacobian. The inverse's relative error is about that times the machine epsilon, which leaves ten digits.
	mostInflation = 1e6
	// mostRegular is the most parameters, and the most residuals in a row of data, for which there is room.
	mostRegular = 16
)

// DescribeRegular is Describe for a regular fit. It reports false for any other, and then leaves s as it was.
// It counts its passes in passes, and makes none if that would exceed the limit.
func DescribeRegular(p *problem.Problem, x []float64, s *Statistics, passes *int, limit int) bool {
	m := p.Model
	if m.Pass != problem.NormalPass || m.Integrated || m.Params > mostRegular || m.HasData && m.PerRow > mostRegular || len(m.Equalities) > 0 || p.Fixed == nil {
		return false
	}
	if len(m.Priors) > 0 || m.Cost == problem.FittedNoise {
		return false
	}
	for k, v := range x {
		if !p.Fixed[k] && !(p.Lower[k] < v && v < p.Upper[k]) {
			return false
		}
	}
	// Clearing the larger work space would take a small model a tenth of its time.
	const fewParams = 6
	if m.Params <= fewParams {
		var memory [workVectors*fewParams + 3*fewParams*fewParams]float64
		return describeRegular(p, x, s, passes, limit, memory[:])
	}
	var memory [workVectors*mostRegular + 3*mostRegular*mostRegular]float64
	return describeRegular(p, x, s, passes, limit, memory[:])
}

// normalEquations holds JᵀJ in the free parameters, scaled to a unit diagonal, and its inverse. Both are lower triangles of n by n matrices.
type normalEquations struct {
	n               int
	params          [mostRegular]uint8 // each variable's parameter
	matrix, inverse []float64
	perNorm         []float64 // the reciprocals of the norms of J's columns
	cancellation    []float64 // the sum of the squares of a column's terms, over its own
	work            []float64 // room for a matrix and workVectors-2 vectors
}

const workVectors = 5

func describeRegular(p *problem.Problem, x []float64, s *Statistics, passes *int, limit int, memory []float64) bool {
	m, size := p.Model, len(x)*len(x)
	h := normalEquations{
		matrix: memory[:size], inverse: memory[size : 2*size], perNorm: memory[2*size:][:len(x)],
		cancellation: memory[2*size+len(x):][:len(x)], work: memory[2*size+2*len(x):],
	}
	needed := 1
	if m.HasData {
		needed++
	}
	if needed > limit-*passes {
		return false
	}
	copy(p.X, x)
	var t tally
	if !t.addPass(p) {
		return false
	}
	*passes += needed
	if !m.HasData {
		t.residuals, t.chiSquare = m.PerRow, t.rss
	} else if !t.addRows(p) {
		return false
	}
	gram := p.Sums[1+m.Basis:]
	p.Eval(problem.Coefficients, 0, 0)
	if !h.assemble(p, gram) || !h.invert() {
		return false
	}

	// The rounding errors are not summed, so the residuals must be far above an estimate of them.
	const leastSumOverNoise = 1e12
	sizes := t.totalSquares + t.meanSquares
	for i, k := range h.params[:h.n] {
		effect := x[k] / h.perNorm[i]
		sizes += effect * effect
	}
	if !(dense.Tiny+leastSumOverNoise*dense.Epsilon*dense.Epsilon*sizes < t.rss && t.rss < dense.Huge) {
		return false
	}
	scatter := t.scatter(m, h.n)
	if !h.setErrors(p, x, s, scatter) {
		return false
	}
	s.setGoodness(m, t.residuals/m.PerRow, &t, h.n)
	s.Rank, s.Condition = h.n, h.condition()
	h.setDerived(p, s, scatter)
	return true
}

// assemble makes the matrix from the basis columns' Gram matrix, and from the coefficients in p.Out. It fails if a square is out of range.
func (h *normalEquations) assemble(p *problem.Problem, gram []float64) bool {
	var place [mostRegular]int8
	n := 0
	for k, fixed := range p.Fixed {
		if place[k] = -1; !fixed {
			place[k], h.params[n] = int8(n), uint8(k)
			n++
		}
	}
	h.n = n
	terms, matrix := p.Model.Terms, h.matrix
	coefficients := p.Out[:len(terms)]
	for a, term := range terms {
		i, coefficient := int(place[term.Param]), coefficients[a]
		if i < 0 {
			continue
		}
		square := gram[term.Basis*(term.Basis+3)/2]
		if !(square > dense.Tiny) {
			return false
		}
		h.cancellation[i] += coefficient * square * coefficient
		// The terms are in the order of their parameters.
		for b, other := range terms {
			j := int(place[other.Param])
			if j > i {
				break
			}
			if high, low := max(term.Basis, other.Basis), min(term.Basis, other.Basis); j >= 0 {
				matrix[i*n+j] += coefficient * gram[high*(high+1)>>1+low] * coefficients[b]
			}
		}
	}
	for i := range n {
		row := matrix[i*n:][:i+1]
		square := row[i]
		if !(dense.Tiny < square && square < dense.Huge) {
			return false
		}
		scale := 1 / math.Sqrt(square)
		h.perNorm[i] = scale
		h.cancellation[i] *= scale * scale
		for j, other := range h.perNorm[:i] {
			row[j] *= scale * other
		}
		row[i] = 1
	}
	return n > 0
}

// invert inverts the matrix by bordering, and fails unless the inverse keeps its digits. With u = A⁻¹b
// and the pivot d = 1 - bᵀu, a further row (bᵀ 1) makes A⁻¹ into A⁻¹ + uuᵀ/d, and its last row (-uᵀ/d 1/d).
// Here u comes from the factors A⁻¹ = Σ vvᵀ/d with v = (-u, 1), so this is Cholesky's method, and as stable.
func (h *normalEquations) invert() bool {
	n := h.n
	factors, perPivot, inverse := h.work[:n*n], h.work[n*n:][:n], h.inverse
	for i := range n {
		b, v, pivot := h.matrix[i*n:][:i], factors[i*n:][:i+1], 1.0
		for j := range i {
			earlier, along := factors[j*n:][:j+1], 0.0
			for k, w := range earlier {
				along += w * b[k]
			}
			share := along * perPivot[j]
			pivot -= along * share
			for k, w := range earlier {
				v[k] -= share * w
			}
		}
		if !(pivot > 0) {
			return false
		}
		v[i], perPivot[i] = 1, 1/pivot
		for j, w := range v {
			row, share := inverse[j*n:][:j+1], w*perPivot[i]
			for k := range row {
				row[k] += share * v[k]
			}
		}
	}
	inflation := 0.0
	for i := range n {
		inflation += inverse[i*n+i] * max(h.cancellation[i], 1)
	}
	return inflation < mostInflation
}

// setErrors sets all that concerns the parameters, unless one is suspected of running away.
func (h *normalEquations) setErrors(p *problem.Problem, x []float64, s *Statistics, scatter float64) bool {
	n, size, nan := h.n, len(x), math.NaN()
	stdErr, perRoot := h.work[:n], h.work[n:][:n]
	for i, k := range h.params[:n] {
		root := math.Sqrt(h.inverse[i*n+i])
		stdErr[i], perRoot[i] = scatter*root*h.perNorm[i], 1/root
		if !p.Model.Linear[k] && outOfProportion(x[k], p.Lower[k], p.Upper[k], stdErr[i]) {
			return false
		}
	}
	if n < size {
		for _, figures := range [...][]float64{s.StdErr, s.Covariance, s.Correlation} {
			for i := range figures {
				figures[i] = nan
			}
		}
		for k := range s.Roles {
			s.Roles[k] = rt.Fixed
		}
	}
	for i, k := range h.params[:n] {
		if s.StdErr != nil {
			s.StdErr[k] = stdErr[i]
		}
		if s.Roles != nil {
			s.Roles[k] = rt.Estimated
		}
		for j, entry := range h.inverse[i*n:][:i+1] {
			correlation := rt.If(i == j, 1, entry*perRoot[i]*perRoot[j])
			setSymmetric(s.Correlation, size, int(k), int(h.params[j]), correlation)
			setSymmetric(s.Covariance, size, int(k), int(h.params[j]), correlation*stdErr[i]*stdErr[j])
		}
	}
	return true
}

// setDerived sets the derived values, and their errors by the delta method.
func (h *normalEquations) setDerived(p *problem.Problem, s *Statistics, scatter float64) {
	if len(s.Derived)+len(s.DerivedStdErr) == 0 {
		return
	}
	p.Eval(problem.Derived, 0, 0)
	n, params := h.n, p.Model.Params
	for d := range s.Derived {
		s.Derived[d] = p.Out[d*(params+2)+params]
	}
	for d := range s.DerivedStdErr {
		equation, gradient, largest := p.Out[d*(params+2):], h.work[:n], dense.Tiny
		for i, k := range h.params[:n] {
			if gradient[i] = equation[k] * h.perNorm[i]; math.Abs(gradient[i]) > largest {
				largest = math.Abs(gradient[i])
			}
		}
		// The gradient is scaled so that its square stays in range.
		scale, variance := 1/largest, 0.0
		for i := range gradient {
			gradient[i] *= scale
			row := h.inverse[i*n:][:i+1]
			variance += gradient[i] * (2*dense.Dot(row[:i], gradient) + row[i]*gradient[i])
		}
		stdErr := scatter * largest * math.Sqrt(variance)
		s.DerivedStdErr[d] = rt.If(rt.Finite(stdErr+equation[params]), stdErr, math.NaN())
	}
}

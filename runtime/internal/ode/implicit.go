package ode

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
)

// The implicit method is Radau IIA with five stages, which has order 9 and is L-stable. See Hairer and Wanner, Solving
// Ordinary Differential Equations II, section IV.8. The stages' increments Z solve Z = h·A·f(y + Z), by a simplified
// Newton iteration. In the eigenbasis of A⁻¹ that takes one real and two complex systems, each with the matrix
// λ/h - J for the states' own Jacobian J. The sensitivities have the same Jacobian, so they use the same factors.

const (
	mostNewtonSteps = 10
	// Newton's iteration ends when the error that is left is this share of the tolerance.
	newtonShare = 0.3
	// A sensitivity begins to converge only after its state, so so many corrections pass before one must be smaller than the last.
	freeCorrections = 3
	// The error estimate has only order 5, so in a slow mode it may be many times the tolerance, which the step itself then
	// still meets. In a stiff mode the step has no higher order than the estimate, but its error does not accumulate.
	slowSlack  = 300
	stiffSlack = 10
	// A step in which Newton's iteration fails is cut to this share.
	newtonCutback = 0.4
)

// implicit is the method's work space. Each slice has an element for each part of the solution.
type implicit struct {
	// z has the increments, w the same in the eigenbasis, and rates the rates at the stages.
	z, w, rates []stages
	// The last step's collocation polynomial, in Newton's form, predicts the next step's stages if predicts is set.
	differences []stages
	predicts    bool

	// The factors and the right sides for each eigenvalue.
	real                    lu[float64]
	first, second           lu[complex128]
	realSides               []float64
	firstSides, secondSides []complex128

	point, out []float64
	linearised []float64
}

func newImplicit(s *System) implicit {
	n, size := s.States, s.size()
	return implicit{
		z: make([]stages, size), w: make([]stages, size), rates: make([]stages, size), differences: make([]stages, size),
		real: newRealLU(n), first: newComplexLU(n), second: newComplexLU(n),
		realSides: make([]float64, size), firstSides: make([]complex128, size), secondSides: make([]complex128, size),
		point: make([]float64, size), out: make([]float64, size), linearised: make([]float64, n*n+n),
	}
}

func dot(a, b *stages) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] + a[4]*b[4] }

// transform sets to = m·from.
func transform(to *stages, m *[5]stages, from *stages) {
	to[0], to[1], to[2], to[3], to[4] = dot(&m[0], from), dot(&m[1], from), dot(&m[2], from), dot(&m[3], from), dot(&m[4], from)
}

// tryImplicit is try for this method.
func (in *integrator) tryImplicit(h float64) float64 {
	m, perTime := &in.implicit, in.direction/h
	in.predict(h)
	in.factor(h)
	if !in.solveStages(h) {
		m.predicts = false
		return newtonCutback
	}
	in.evaluate(in.Rates, h, in.next, in.nextRate)
	if !dense.Finite(in.nextRate) {
		return math.NaN()
	}
	// The estimate is the collocation polynomial's defect at the start, filtered so that stiff modes do not inflate it.
	for i := range m.z {
		m.realSides[i] = in.rate[i] - perTime*dot(&startSlope, &m.z[i])
	}
	m.real.solve(m.realSides)
	// To filter it again leaves its part in the slow modes.
	slow := m.out
	copy(slow, m.realSides)
	m.real.solve(slow)
	sum := 0.0
	for i, e := range m.realSides {
		slow[i] *= realEigenvalue * perTime
		e = in.weights[i] * (math.Abs(slow[i])/slowSlack + math.Abs(e-slow[i])/stiffSlack)
		sum += e * e
	}
	// It goes as h⁶.
	return 1 / math.Cbrt(math.Sqrt(math.Sqrt(sum)))
}

// predict guesses the stages of a step of length h.
func (in *integrator) predict(h float64) {
	m := &in.implicit
	if !m.predicts || h > 2*mostGrowth*in.last {
		clear(m.z)
		clear(m.w)
		copy(in.next, in.y)
		return
	}
	var basis [5]stages
	for s, node := range nodes {
		ahead := node * h / in.last
		product := ahead
		for j := range 4 {
			basis[s][j] = product
			product *= 1 + ahead - nodes[3-j]
		}
		basis[s][4] = product
	}
	for i := range m.z {
		transform(&m.z[i], &basis, &m.differences[i])
		transform(&m.w[i], &toEigenbasis, &m.z[i])
		in.next[i] = in.y[i] + m.z[i][4]
	}
}

// keepPolynomial takes the divided differences of an accepted step, over the nodes from the last back to zero.
func (m *implicit) keepPolynomial() {
	for i := range m.z {
		transform(&m.differences[i], &toDifferences, &m.z[i])
	}
	m.predicts = true
}

// toDifferences gives those differences from the values at the nodes. Each is Σₛ zₛ/Πᵣ(cₛ - cᵣ).
var toDifferences = func() (m [5]stages) {
	points := [6]float64{nodes[4], nodes[3], nodes[2], nodes[1], nodes[0], 0}
	for order := 1; order <= 5; order++ {
		for s := range min(order+1, 5) {
			product := 1.0
			for r, point := range points[:order+1] {
				if r != s {
					product *= points[s] - point
				}
			}
			m[order-1][4-s] = 1 / product
		}
	}
	return m
}()

// factor readies the three systems. The Jacobian in the middle of the step is nearer to those of all the stages than the one at its start.
func (in *integrator) factor(h float64) {
	const middle = 2

	m, perTime := &in.implicit, in.direction/h
	for i := range in.States {
		m.point[i] = in.y[i] + m.z[i][middle]
	}
	in.evaluate(in.Jacobian, nodes[middle]*h, m.point, m.linearised)
	jacobian := m.linearised[:len(in.jacobian)]
	for i, element := range jacobian {
		// Newton's iteration needs only an approximation, and a root has no finite slope at zero.
		if math.IsNaN(element - element) {
			jacobian[i] = 0
		}
	}
	in.weigh(h)
	m.real.factor(realEigenvalue*perTime, jacobian, in.weights)
	m.first.factor(firstEigenvalue*complex(perTime, 0), jacobian, in.weights)
	m.second.factor(secondEigenvalue*complex(perTime, 0), jacobian, in.weights)
}

// solveStages runs Newton's iteration, and reports whether it converges. Where each
// correction is θ times the last, the error that is left is θ/(1 - θ) times the correction.
func (in *integrator) solveStages(h float64) bool {
	last := 0.0
	for count := 1; count <= mostNewtonSteps; count++ {
		size := in.correct(h)
		switch {
		case size <= newtonShare, size < last && size*size <= newtonShare*(last-size):
			return true
		case math.IsNaN(size), count > freeCorrections && size >= last:
			return false
		}
		last = size
	}
	return false
}

// correct takes one step of Newton's iteration, and returns its size in tolerances.
func (in *integrator) correct(h float64) float64 {
	m, perTime := &in.implicit, in.direction/h
	z := m.z
	y, next, point, out := in.y[:len(z)], in.next[:len(z)], m.point[:len(z)], m.out[:len(z)]
	rates, w, reals, firsts, seconds := m.rates[:len(z)], m.w[:len(z)], m.realSides[:len(z)], m.firstSides[:len(z)], m.secondSides[:len(z)]
	for s := range nodes {
		for i := range z {
			point[i] = y[i] + z[i][s]
		}
		in.evaluate(in.Rates, nodes[s]*h, point, out)
		for i := range z {
			rates[i][s] = out[i]
		}
	}
	first, second := firstEigenvalue*complex(perTime, 0), secondEigenvalue*complex(perTime, 0)
	for i := range z {
		f, v := &rates[i], &w[i]
		reals[i] = dot(&toEigenbasis[0], f) - realEigenvalue*perTime*v[0]
		firsts[i] = complex(dot(&toEigenbasis[1], f), dot(&toEigenbasis[2], f)) - first*complex(v[1], v[2])
		seconds[i] = complex(dot(&toEigenbasis[3], f), dot(&toEigenbasis[4], f)) - second*complex(v[3], v[4])
	}
	m.real.solve(reals)
	m.first.solve(firsts)
	m.second.solve(seconds)
	for i := range z {
		v, before := &w[i], z[i]
		v[0], v[1], v[2], v[3], v[4] = v[0]+reals[i], v[1]+real(firsts[i]), v[2]+imag(firsts[i]), v[3]+real(seconds[i]), v[4]+imag(seconds[i])
		transform(&z[i], &fromEigenbasis, v)
		next[i] = y[i] + z[i][4]
		out[i] = math.Abs(z[i][0]-before[0]) + math.Abs(z[i][2]-before[2]) + math.Abs(z[i][4]-before[4])
	}
	in.weigh(h)
	sum := 0.0
	for i, weight := range in.weights[:len(z)] {
		sum += (out[i] * weight) * (out[i] * weight)
	}
	return math.Sqrt(sum)
}

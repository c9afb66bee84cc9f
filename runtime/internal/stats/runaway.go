package stats

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// A fit may end where a parameter is still on its way to a bound, to zero or to infinity, because
// the cost has stopped changing. The linearised error then says only where the fit happened to stop.
//
// A parameter's origin is the nearest of zero and its bounds. It is suspect if the model is not linear
// in it, and its standard error is over a thousand times its distance from the origin. So is a sound
// parameter that happens to lie near zero, and the model is evaluated to tell them apart:
//
//  1. If the cost is the same a whole standard error farther out, the parameter is undetermined.
//  2. Otherwise, if its error is about the same at a tenth and at a hundredth of the distance, the error
//     stands. A function that is smooth at the origin cannot tell these points apart. It takes two,
//     because an error that grows and is then capped by rounding may pass the same value again.
//  3. Otherwise, if the cost is no higher right at a bound, the parameter is on that bound.
//  4. Otherwise it is undetermined.

// negligibleShare is the share of a standard error under which a move does not matter.
// Such a move changes chi-square by its square, a millionth.
const negligibleShare = 1e-3

// suspect is a parameter whose standard error is out of all proportion.
type suspect struct {
	k             int
	value, origin float64
	stdErr        float64
	// loadings are the error model's. There are none if it already finds the parameter
	// undetermined, and stdErr is then the error with all the others held.
	loadings []float64
}

// origin returns the nearest to v of zero and the bounds of its parameter.
func origin(v, lower, upper float64) (nearest float64) {
	for _, bound := range [...]float64{lower, upper} {
		if math.Abs(v-bound) <= math.Abs(v-nearest) {
			nearest = bound
		}
	}
	return nearest
}

func outOfProportion(v, lower, upper, stdErr float64) bool {
	return math.Abs(v-origin(v, lower, upper)) < negligibleShare*stdErr
}

// findRunaways returns the parameters that are on their way to a bound, and those on their way to zero
// or infinity. It makes no pass unless one is suspect. One in an active constraint cannot move alone, and is left as it is.
func findRunaways(e *problem.Evaluator, l *problem.Linearisation, m *errorModel) (onBound, undetermined dense.Set) {
	defer e.Arena.Release(e.Arena.Mark())
	loadings := e.Arena.Vector(e.Params)
	p := prober{e: e, l: l, m: m, cost: math.NaN()}
	for k, v := range l.X {
		if !m.free.Has(k) || e.Linear.Has(k) || l.Norms[k] == 0 || m.active.involves(k) {
			continue
		}
		s := suspect{k: k, value: v, origin: origin(v, e.Lower[k], e.Upper[k]), stdErr: m.scatter / l.Norms[k]}
		if m.role(e, loadings, k) == rt.Estimated {
			s.stdErr, s.loadings = m.scatter*dense.Norm(loadings), loadings
		}
		if outOfProportion(v, e.Lower[k], e.Upper[k], s.stdErr) {
			role := p.role(&s)
			onBound.Put(k, role == rt.OnBound)
			undetermined.Put(k, role == rt.Undetermined)
		}
	}
	return onBound, undetermined
}

// dropRunaways takes the runaways' directions out of the error model. Those that run away together count once in the rank.
func dropRunaways(e *problem.Evaluator, x []float64, m *errorModel, runaways dense.Set) {
	defer e.Arena.Release(e.Arena.Mark())
	loadings := e.Arena.Vector(e.Params)
	for k, v := range x {
		if !runaways.Has(k) {
			continue
		}
		m.role(e, loadings, k)
		if outOfProportion(v, e.Lower[k], e.Upper[k], m.scatter*dense.Norm(loadings)) && m.runaways.extend(loadings, 0) {
			m.rank--
		}
	}
}

// prober evaluates the model beside the point l.X.
type prober struct {
	e    *problem.Evaluator
	l    *problem.Linearisation
	m    *errorModel
	cost float64 // at the point, or NaN until it is needed
}

// role applies the four rules. It returns Estimated if the error model's own answer stands.
func (p *prober) role(s *suspect) rt.Role {
	switch {
	case s.loadings == nil:
		if !p.flatFartherOut(s) && p.reachesBound(s) {
			return rt.OnBound
		}
		return rt.Estimated
	case p.flatFartherOut(s):
		return rt.Undetermined
	case p.sameErrorAt(s, 0.1) && p.sameErrorAt(s, 0.01):
		return rt.Estimated
	case p.reachesBound(s):
		return rt.OnBound
	}
	return rt.Undetermined
}

// rise returns by how much chi-square at x exceeds that at the point, in units of a
// negligible change. It is NaN if rounding hides too much to tell.
func (p *prober) rise(x []float64) float64 {
	// Rounding may hide only this share of the change that a whole standard error makes.
	const mostHidden = 0.01

	variance, resolution := p.m.scatter*p.m.scatter, problem.SumRounding*math.Abs(p.l.Sum)
	if p.e.Cost != problem.Objective {
		resolution = p.l.Resolution()
	}
	if resolution > mostHidden*variance {
		return math.NaN()
	}
	if math.IsNaN(p.cost) {
		p.cost, _ = p.e.Measure(p.l.X)
	}
	cost, _ := p.e.Measure(x)
	return 2 * (cost - p.cost) / (negligibleShare*negligibleShare*variance + resolution)
}

func (p *prober) flatFartherOut(s *suspect) bool {
	defer p.e.Arena.Release(p.e.Arena.Mark())
	x := p.e.Arena.Clone(p.l.X)
	x[s.k] = p.e.Clamp(s.k, s.value+math.Copysign(s.stdErr, s.value-s.origin))
	return math.Abs(p.rise(x)) <= 1
}

// sameErrorAt reports whether the standard error is about the same at that share of the distance from the origin.
func (p *prober) sameErrorAt(s *suspect, share float64) bool {
	// A runaway's error goes with a power of the distance, or faster. Over a
	// hundredfold distance this factor lets through only powers under a tenth.
	const mostChange = 1.5

	e := p.e
	defer e.Arena.Release(e.Arena.Mark())
	l, m, loadings := e.NewLinearisation(), newErrorModel(e), e.Arena.Vector(e.Params)
	copy(l.X, p.l.X)
	l.X[s.k] = s.origin + share*(s.value-s.origin)
	if _, ok := factorInformation(e, &l, p.m.free); !ok {
		return false
	}
	if m.decompose(e, &l, p.m.free); m.role(e, loadings, s.k) != rt.Estimated {
		return false
	}
	change := dense.Norm(loadings) / dense.Norm(s.loadings)
	return 1/mostChange < change && change < mostChange
}

// reachesBound moves the parameter as near to its bound as the digits allow, since the formula may
// be singular on the bound itself. It moves it alone, and then with the others following by their regression on it.
func (p *prober) reachesBound(s *suspect) bool {
	e, k := p.e, s.k
	if s.origin != e.Lower[k] && s.origin != e.Upper[k] {
		return false
	}
	defer e.Arena.Release(e.Arena.Mark())
	x, other := e.Arena.Clone(p.l.X), e.Arena.Vector(e.Params)
	x[k] = math.Nextafter(s.origin+dense.Epsilon*(s.value-s.origin), s.value)
	if p.rise(x) <= 1 {
		return true
	}
	if s.loadings == nil {
		return false
	}
	length := dense.Norm(s.loadings)
	for j, v := range x {
		if j != k && p.m.free.Has(j) {
			p.m.role(e, other, j)
			x[j] = e.Clamp(j, v+dense.Dot(other, s.loadings)/length*((x[k]-s.value)/length))
		}
	}
	return p.rise(x) <= 1
}

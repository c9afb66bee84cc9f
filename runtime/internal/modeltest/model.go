// Package modeltest stands in for generated code in the library's tests. It serves
// the requests of package problem from plain Go functions, by automatic differentiation.
package modeltest

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// Point holds the parameters. It is passed by value, so that nothing escapes to the heap.
type Point = [MaxParams]Num

// Function is a function of the parameters.
type Function func(x Point) Num

// Spec describes a model. Problem fills in what follows from the other fields, such as Model.Equalities.
type Spec struct {
	// Model needs Params, and whatever else differs from its zero value.
	problem.Model
	// Rows is 1 if it is zero. Each has one residual, or one term of the objective.
	Rows int
	// Row returns row i's residual, or its term if Cost is Objective. With Shifts, they follow the parameters in x.
	Row func(x Point, i int) Num
	// Observed has the model's left side, which Row has subtracted. Poisson needs it.
	Observed []float64
	// Equal and AtMost are the functions that must be zero, and at most zero.
	Equal, AtMost []Function
	// DerivedValues are the derived values.
	DerivedValues []Function
	// Lower, Upper and Fixed may be nil.
	Lower, Upper []float64
	Fixed        []bool
	// HuberScale is the scale of Huber's loss, which stands for RobustLoss.
	HuberScale float64
	// Covariance and Selected, unless they are nil, have the observations' covariance matrix and the rows that are fitted.
	Covariance []float64
	Selected   []bool
	// Fused offers a pass, and NoCurvature withholds the second derivatives.
	Fused, NoCurvature bool
	// Calls counts the calls of Row.
	Calls int
}

// blockRows is small and odd, so that tests meet the ends of blocks.
const blockRows = 7

// Problem returns the problem that generated code would make.
func (s *Spec) Problem() *problem.Problem {
	n, m := s.Params, s.Model
	m.BlockRows, m.HasData, m.HasLeftSide = blockRows, s.Rows > 0, s.Observed != nil
	m.Correlated, m.Selects, m.Derived = s.Covariance != nil, s.Selected != nil, len(s.DerivedValues)
	m.Equalities = append(slices.Repeat([]bool{true}, len(s.Equal)), make([]bool, len(s.AtMost))...)
	switch {
	case m.Cost != problem.Objective:
		if m.PerRow = 1; s.Fused {
			m.Pass, m.Basis = problem.NormalPass, n
			for k := range n {
				m.Terms = append(m.Terms, problem.Term{Param: k, Basis: k})
			}
		}
	case s.Fused:
		m.Pass = problem.HessianPass
	}
	orAll := func(values []float64, v float64) []float64 {
		if values == nil {
			return slices.Repeat([]float64{v}, n)
		}
		return values
	}
	most, packed := blockRows+len(m.Equalities)+m.Derived, n*(n+1)/2
	p := &problem.Problem{
		Model: &m, Rows: max(s.Rows, 1), Lower: orAll(s.Lower, math.Inf(-1)), Upper: orAll(s.Upper, math.Inf(1)), Fixed: s.Fixed,
		X: make([]float64, n), In: make([]float64, most), Out: make([]float64, most*(n+4)),
		Sums: make([]float64, 2+n+packed), Hessian: make([]float64, packed),
	}
	p.Eval = (&server{s, p, slices.Concat(s.Equal, s.AtMost)}).eval
	return p
}

// Evaluator returns an Evaluator of the model, with that much memory for the method.
func (s *Spec) Evaluator(start []float64, options rt.Options, memory int) *problem.Evaluator {
	p, arena := s.Problem(), &dense.Arena{Chunks: &dense.Chunk{Memory: make([]float64, 4*dense.ChunkSize)}}
	e := problem.New(p, &problem.Settings{Options: options}, start, arena, make([]float64, problem.MemorySize(p)+memory))
	return &e
}

type server struct {
	*Spec
	p           *problem.Problem
	constraints []Function
}

func (s *server) point() (x Point) {
	for k, v := range s.p.X {
		x[k] = variable(k, v)
	}
	return x
}

func (s *server) row(x *Point, i int) Num {
	s.Calls++
	return s.Row(*x, i)
}

// put writes an equation to out, and returns the rest of that.
func (s *server) put(out []float64, a *Num) []float64 {
	copy(out, a.gradient[:s.Params])
	out[s.Params], out[s.Params+1] = a.V, a.rounding
	return out[s.Params+2:]
}

func (s *server) addHessian(weight float64, a *Num) {
	for i := range s.p.Hessian {
		s.p.Hessian[i] += chain(weight, a.hessian[i])
	}
}

func (s *server) eval(what problem.Request, lo, n int) bool {
	x, p, out := s.point(), s.p, s.p.Out
	switch what {
	case problem.Block, problem.Information:
		return false
	case problem.Pass:
		s.pass(&x)
	case problem.Coefficients:
		for k := range s.Params {
			out[k] = 1
		}
	case problem.Covariance:
		out[0], out[1] = s.Covariance[lo*p.Rows+n], s.Covariance[n*p.Rows+lo]
	case problem.ShiftedEquation:
		s.shiftedEquation(&x, lo)
	case problem.Constraints, problem.ConstraintCurvature:
		for i, f := range s.constraints {
			if c := f(x); what == problem.Constraints {
				out = s.put(out, &c)
			} else {
				s.addHessian(p.In[i], &c)
			}
		}
	case problem.Derived:
		for _, f := range s.DerivedValues {
			value := f(x)
			out = s.put(out, &value)
		}
	case problem.WideEquations, problem.WidePredictions:
		return false
	case problem.Value, problem.Gradient, problem.LimitGradient, problem.Rounding, problem.Hessian, problem.LimitHessian:
		return s.Cost == problem.Objective && s.sumObjective(what, &x, lo, n)
	default:
		for i := range n {
			out = s.evalRow(what, &x, lo+i, p.In[i], out)
		}
		return what != problem.Curvature || !s.NoCurvature
	}
	return true
}

// evalRow serves a request for one row, and returns the rest of out.
func (s *server) evalRow(what problem.Request, x *Point, i int, in float64, out []float64) []float64 {
	write := func(values ...float64) []float64 { return out[copy(out, values):] }
	switch what {
	case problem.Selection:
		return write(rt.If(s.Selected[i], 1, 0))
	case problem.Observations:
		return write(s.Observed[i], 1)
	case problem.LossTerms:
		loss := s.loss(in, i)
		return write(loss.Twice, loss.Derivative, loss.Weight, loss.Curvature)
	}
	switch r := s.row(x, i); what {
	case problem.Residuals:
		return write(r.V)
	case problem.Predictions:
		return write(r.V + s.Observed[i])
	case problem.Curvature:
		s.addHessian(in, &r)
		return out
	default:
		return s.put(out, &r)
	}
}

func (s *server) loss(r float64, i int) problem.Loss {
	switch c := s.HuberScale; {
	case s.Cost == problem.Poisson:
		count, mean := s.Observed[i], r+s.Observed[i]
		twice := rt.If(mean < 0, math.NaN(), 2*(r-chain(count, math.Log(mean/count))))
		return problem.Loss{Twice: twice, Derivative: 1 - count/mean, Weight: 1 / mean, Curvature: count / mean / mean}
	case s.Cost == problem.RobustLoss && math.Abs(r) > c:
		return problem.Loss{Twice: c * (2*math.Abs(r) - c), Derivative: math.Copysign(c, r), Weight: c / math.Abs(r)}
	}
	return problem.Loss{Twice: r * r, Derivative: r, Weight: 1, Curvature: 1}
}

func (s *server) sumObjective(what problem.Request, x *Point, lo, n int) bool {
	sum := C(0)
	for i := range n {
		term := s.row(x, lo+i)
		rounding := sum.rounding + term.rounding
		sum = sum.Add(term)
		sum.rounding = rounding
	}
	switch out := s.p.Out; what {
	case problem.Rounding:
		out[0] = sum.rounding
	case problem.Hessian, problem.LimitHessian:
		s.addHessian(1, &sum)
		return !s.NoCurvature
	default:
		out[0], out[1] = sum.V, 0
		copy(out[2:], sum.gradient[:s.Params])
	}
	return true
}

func (s *server) pass(x *Point) {
	sums, n := s.p.Sums, s.Params
	clear(sums)
	for i := range s.p.Rows {
		if s.Selected != nil && !s.Selected[i] {
			continue
		}
		r := s.row(x, i)
		if s.Cost == problem.Objective {
			sums[0] += r.V
			dense.AddScaled(sums[2:][:n], 1, r.gradient[:])
			dense.AddScaled(sums[2+n:], 1, r.hessian[:])
			continue
		}
		loss, gram := s.loss(r.V, i), sums[1+n:]
		sums[0] += loss.Twice
		dense.AddScaled(sums[1:][:n], loss.Derivative, r.gradient[:])
		for j := range n {
			dense.AddScaled(gram[:j+1], loss.Weight*r.gradient[j], r.gradient[:])
			gram = gram[j+1:]
		}
		gram[0] += r.V * r.V
	}
}

func (s *server) shiftedEquation(x *Point, i int) {
	n, m := s.Params, s.Shifts
	for j, shift := range s.p.In[:m] {
		x[n+j] = variable(n+j, shift)
	}
	r := s.row(x, i)
	out := s.put(s.p.Out, &r)
	out = out[copy(out, r.gradient[n:n+m]):]
	for j := range m {
		for k := range m {
			high, low := n+max(j, k), n+min(j, k)
			out[j*m+k] = r.hessian[high*(high+1)/2+low]
		}
	}
}

package compare

import (
	"errors"
	"math"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/baseline"
	"github.com/optgen/optgen/cmd/optgen/internal/driver"
)

// mostRecorded is how many numbers a recording may hold: 1 GiB.
const mostRecorded = 1 << 27

var errTooLarge = errors.New("the generic solver's residuals and Jacobians would fill more than 1 GiB; try fewer rows")

// genericFit is the generic solver's answer, and its cost in two parts.
type genericFit struct {
	params        []float64
	rss, rounding float64
	iterations    int
	converged     bool

	algebra, model driver.Cost
}

// runGeneric times the generic solver on the compiled Residuals and Jacobian.
//
// The model's program is built without a network and so without gonum, which puts
// the solver and the model in two processes. To keep the pipe out of the time, one
// fit is recorded. The program then times its calls of the model, and the solver
// is timed here on the recorded values, less the time that it takes to copy them.
func (c *Comparison) runGeneric(program Program) (*genericFit, error) {
	rec := recording{program: program, point: slices.Clone(c.timing.Start)}
	var start []float64
	for i, p := range c.Model.Params {
		rec.point[i] = min(max(rec.point[i], p.Min), p.Max)
		if !p.Fixed {
			rec.free, start = append(rec.free, i), append(start, rec.point[i])
		}
	}
	problem := baseline.Problem{
		Rows: max(c.Rows, 1) * c.Model.PerRow, Residuals: rec.recordResiduals, Jacobian: rec.recordJacobian,
		Tolerance: c.Settings.Tolerance, MaxIterations: c.Settings.MaxIterations,
	}
	if problem.Rows > mostRecorded/(len(rec.point)+2) {
		return nil, errTooLarge
	}
	result := problem.Solve(start)
	if rec.err != nil {
		return nil, rec.err
	}
	fit := &genericFit{
		params: rec.expand(result.X), rss: result.RSS, rounding: rec.rounding(result.X),
		iterations: result.Iterations, converged: result.Converged,
	}
	var err error
	if fit.model, err = program.TimeCalls(rec.calls); err != nil {
		return nil, err
	}
	problem.Residuals, problem.Jacobian = rec.residuals.play, rec.jacobians.play
	fit.algebra = driver.Measure(func() {
		rec.residuals.next, rec.jacobians.next = 0, 0
		problem.Solve(start)
	})
	dst := make([]float64, problem.Rows*len(start))
	copying := driver.Measure(func() {
		rec.residuals.copyAll(dst)
		rec.jacobians.copyAll(dst)
	})
	fit.algebra.Nanoseconds = max(0, fit.algebra.Nanoseconds-copying.Nanoseconds)
	return fit, nil
}

// recording passes the solver's calls to the program, and keeps them with their values.
type recording struct {
	program Program
	point   []float64 // has the values of the fixed parameters
	free    []int     // the others, which are all that the solver sees

	calls                []driver.Call
	residuals, jacobians tape
	size                 int
	err                  error
}

func (r *recording) expand(x []float64) []float64 {
	params := slices.Clone(r.point)
	for j, i := range r.free {
		params[i] = x[j]
	}
	return params
}

// call returns nil after an error. The solver then sees no change, and stops.
func (r *recording) call(jacobian bool, x []float64) (values []float64) {
	if r.err == nil && r.size > mostRecorded {
		r.err = errTooLarge
	}
	if r.err == nil {
		c := driver.Call{Jacobian: jacobian, Params: r.expand(x)}
		values, r.err = r.program.Call(c)
		r.calls, r.size = append(r.calls, c), r.size+len(values)
	}
	return values
}

func (r *recording) recordResiduals(dst, x []float64) {
	values := r.call(false, x)
	r.residuals.values = append(r.residuals.values, values)
	copy(dst, values)
}

func (r *recording) recordJacobian(dst, x []float64) {
	all := r.call(true, x)
	values := all[:0]
	for row := range slices.Chunk(all, len(r.point)) {
		for _, i := range r.free {
			values = append(values, row[i])
		}
	}
	r.jacobians.values = append(r.jacobians.values, values)
	copy(dst, values)
}

// rounding returns the sum of squares that errors in the last three digits of x would cause.
func (r *recording) rounding(x []float64) (rss float64) {
	if n := len(r.jacobians.values); n > 0 {
		for i, slope := range r.jacobians.values[n-1] {
			rss += math.Pow(1e-13*slope*x[i%len(x)], 2)
		}
	}
	return rss
}

// tape has the values that one function returned, in order.
type tape struct {
	values [][]float64
	next   int
}

func (t *tape) play(dst, _ []float64) {
	if t.next < len(t.values) {
		copy(dst, t.values[t.next])
		t.next++
	}
}

func (t *tape) copyAll(dst []float64) {
	for _, v := range t.values {
		copy(dst, v)
	}
}

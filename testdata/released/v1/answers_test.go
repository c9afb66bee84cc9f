// Package v1 tests the packages that the first release generated from the specs in
// this folder. They stand for code that users have committed, so they are never
// generated again, edited or reformatted. The expected values come from answers.py.
package v1

import (
	_ "embed"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/optgen/optgen/testdata/released/v1/gamma"
	"github.com/optgen/optgen/testdata/released/v1/knee"
	"github.com/optgen/optgen/testdata/released/v1/lobe"
	"github.com/optgen/optgen/testdata/released/v1/pulse"
)

//go:embed answers.json
var answersJSON []byte

type answer struct {
	Columns                                      [][]float64
	Cost                                         float64
	Params, StdErr, High, Derived, DerivedStdErr []float64
}

func answerOf(t *testing.T, name string) answer {
	t.Helper()
	var answers map[string]answer
	must(t, json.Unmarshal(answersJSON, &answers))
	return answers[name]
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// SciPy locates a minimum to about the square root of the precision of its cost.
const costTolerance, pointTolerance = 1e-10, 1e-6

func near(t *testing.T, what string, tolerance float64, want []float64, got ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(g, w float64) bool { return math.Abs(g-w) <= tolerance*math.Abs(w) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (a answer) checkMinimum(t *testing.T, cost float64, params ...float64) {
	t.Helper()
	near(t, "cost", costTolerance, []float64{a.Cost}, cost)
	near(t, "parameters", pointTolerance, a.Params, params...)
}

func pulseData(a answer) pulse.Data {
	return pulse.Data{X: a.Columns[0], Y: a.Columns[1], Dy: a.Columns[2]}
}

func checkPulse(t *testing.T, a answer, res pulse.Result) {
	t.Helper()
	must(t, res.Status.Err())
	p := res.Params
	a.checkMinimum(t, res.Cost, p.Height, p.Centre, p.Width, p.Step, p.Power)
}

func TestVariableProjection(t *testing.T) {
	a := answerOf(t, "pulse")
	d := pulseData(a)
	res, err := pulse.Fit(d, pulse.Start(d))
	must(t, err)
	checkPulse(t, a, res)

	s, err := pulse.Stats(d, res.Params)
	must(t, err)
	_, high := s.Interval(0.95)
	near(t, "standard errors", pointTolerance, a.StdErr, s.StdErr.Height, s.StdErr.Centre, s.StdErr.Width, s.StdErr.Step)
	near(t, "upper limits", pointTolerance, a.High, high.Height, high.Centre, high.Width, high.Step)
	near(t, "derived values", pointTolerance, a.Derived, s.Derived.Area, s.Derived.Decades)
	near(t, "their standard errors", pointTolerance, a.DerivedStdErr, s.DerivedStdErr.Area, s.DerivedStdErr.Decades)
	if s.Roles[0] != pulse.Estimated || s.Roles[4] != pulse.OnBound {
		t.Errorf("the roles are %v", s.Roles)
	}
	if n := testing.AllocsPerRun(3, func() { res, err = pulse.Fit(d, pulse.Start(d)) }); n > 0 {
		t.Errorf("a fit allocates %v times", n)
	}
}

func TestBatch(t *testing.T) {
	const fits, short = 100, 37
	a := answerOf(t, "pulse")
	data, results, done := slices.Repeat([]pulse.Data{pulseData(a)}, fits), make([]pulse.Result, fits), 0
	data[short].Y = data[short].Y[1:]
	s := pulse.Solver{Options: pulse.Options{Workers: 3, Progress: func(n, _ int) { done = n }}}
	must(t, s.FitBatch(t.Context(), results, data, nil))
	if done != fits || results[short].Status != pulse.BadData {
		t.Errorf("%d fits are reported done, and the one with a short column is %v", done, results[short].Status)
	}
	for _, res := range slices.Delete(results, short, short+1) {
		checkPulse(t, a, res)
	}
	if err := s.FitBatch(t.Context(), results[:1], data, nil); !errors.Is(err, pulse.ErrBatchLengths) {
		t.Errorf("slices of unequal length give %v", err)
	}
}

// Repeating every row multiplies the cost and leaves the minimum where it is.
func TestLongFitOnSeveralWorkers(t *testing.T) {
	const copies = 1000
	a := answerOf(t, "pulse")
	for i, column := range a.Columns {
		a.Columns[i] = slices.Repeat(column, copies)
	}
	a.Cost *= copies
	s := pulse.Solver{Options: pulse.Options{Workers: 2}}
	res, err := s.Fit(pulseData(a), pulse.Start(pulseData(a)))
	must(t, err)
	checkPulse(t, a, res)
}

func TestFailuresAndTrace(t *testing.T) {
	d, traced := pulseData(answerOf(t, "pulse")), 0
	start := pulse.Start(d)
	s := pulse.Solver{Options: pulse.Options{MaxIterations: 1, Trace: func(pulse.Iteration) { traced++ }}}
	if _, err := s.Fit(d, start); !errors.Is(err, pulse.ErrIterationLimit) || traced == 0 {
		t.Errorf("one iteration gives %v, with %d calls of Trace", err, traced)
	}
	d.Y[3] = math.NaN()
	_, err := pulse.Fit(d, start)
	if bad, ok := errors.AsType[*pulse.DataError](err); !ok || bad.Column != "y" || bad.Row != 3 || !errors.Is(err, pulse.ErrBadData) {
		t.Errorf("a NaN in row 3 of y gives %v", err)
	}
}

func TestLeastAbsoluteDeviations(t *testing.T) {
	a := answerOf(t, "lobe")
	d := lobe.Data{T: a.Columns[0], Y: a.Columns[1]}
	res, err := lobe.Fit(d, lobe.Start(d))
	must(t, err)
	a.checkMinimum(t, res.Cost, res.Params.A, res.Params.W)
}

func TestConstrainedMinimiser(t *testing.T) {
	a := answerOf(t, "gamma")
	d := gamma.Data{X: a.Columns[0]}
	res, err := gamma.Fit(d, gamma.Start(d))
	must(t, err)
	a.checkMinimum(t, res.Cost, res.Params.Shape, res.Params.Rate)
	a.checkMinimum(t, gamma.Objective(d, res.Params), res.Params.Shape, res.Params.Rate)
	s, err := gamma.Stats(d, res.Params)
	must(t, err)
	near(t, "derived values", pointTolerance, a.Derived, s.Derived.Bits)
}

func TestErrorsInBothVariables(t *testing.T) {
	a := answerOf(t, "knee")
	d := knee.Data{X: a.Columns[0], Y: a.Columns[1], Dx: 0.1}
	res, err := knee.Fit(d, knee.Start(d))
	must(t, err)
	a.checkMinimum(t, res.Cost, res.Params.Middle, math.Abs(res.Params.Ramp))
	s, err := knee.Stats(d, res.Params)
	must(t, err)
	near(t, "standard errors", pointTolerance, a.StdErr, s.StdErr.Middle, s.StdErr.Ramp)
}

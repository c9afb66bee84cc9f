// Package v2 tests the packages that the second release generated from the specs in
// this folder. They stand for code that users have committed, so they are never
// generated again, edited or reformatted. The expected values come from answers.py.
package v2

import (
	_ "embed"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/optgen/optgen/testdata/released/v2/chain"
	"github.com/optgen/optgen/testdata/released/v2/chord"
	"github.com/optgen/optgen/testdata/released/v2/fence"
	"github.com/optgen/optgen/testdata/released/v2/flash"
	"github.com/optgen/optgen/testdata/released/v2/glow"
	"github.com/optgen/optgen/testdata/released/v2/wild"
)

//go:embed answers.json
var answersJSON []byte

type answer struct {
	Columns        [][]float64
	Cost           float64
	Params, StdErr []float64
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

// SciPy locates a minimum to about the square root of the precision of its cost. An integrator leaves the cost eight digits.
const costTolerance, pointTolerance, errorTolerance = 1e-7, 1e-6, 1e-4

func near(t *testing.T, what string, tolerance float64, want []float64, got ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(g, w float64) bool { return math.Abs(g-w) <= tolerance*math.Abs(w) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (a answer) checkMinimum(t *testing.T, err error, cost float64, params ...float64) {
	t.Helper()
	must(t, err)
	near(t, "cost", costTolerance, []float64{a.Cost}, cost)
	near(t, "parameters", pointTolerance, a.Params, params...)
}

func glowData(a answer) glow.Data { return glow.Data{T: a.Columns[0], Y: a.Columns[1], Full: 5.6} }

func checkGlow(t *testing.T, a answer, res glow.Result) {
	t.Helper()
	a.checkMinimum(t, res.Status.Err(), res.Cost, res.Params.A, res.Params.K, res.Params.C)
	near(t, "standard errors", errorTolerance, a.StdErr, res.StdErr.A, res.StdErr.K, res.StdErr.C)
}

// Enough fits to fill the lanes twice over.
const fits = 37

func TestEveryEffort(t *testing.T) {
	a := answerOf(t, "glow")
	d := glowData(a)
	for _, effort := range []glow.Effort{glow.Quick, glow.Normal, glow.Thorough} {
		s := glow.Solver{Options: glow.Options{Effort: effort, StdErr: true}}
		for _, start := range []glow.Params{glow.Start(d), {K: 6}} {
			res, _ := s.Fit(d, start)
			checkGlow(t, a, res)
		}
		if n := testing.AllocsPerRun(3, func() { _, _ = s.Fit(d, glow.Start(d)) }); n > 0 {
			t.Errorf("a fit allocates %v times", n)
		}
	}
}

func TestRescueFromAPlateau(t *testing.T) {
	a := answerOf(t, "glow")
	s := glow.Solver{Options: glow.Options{StdErr: true}}
	res, _ := s.Fit(glowData(a), glow.Params{K: 1e5})
	checkGlow(t, a, res)
}

func TestBatchAndStack(t *testing.T) {
	a := answerOf(t, "glow")
	d, s := glowData(a), glow.Solver{Options: glow.Options{StdErr: true, Workers: 2}}
	batch, stack := make([]glow.Result, fits), make([]glow.Result, fits)
	must(t, s.FitBatch(t.Context(), batch, slices.Repeat([]glow.Data{d}, fits), nil))
	observed := slices.Repeat(d.Y, fits)
	// In the first curve only one row is high, so the rate grows without end.
	for i := range d.Y {
		observed[i] = 1 + 0.01*float64(i%2)
	}
	observed[0], observed[1] = 4, 0.9
	must(t, glow.FitStack(t.Context(), &s, stack, d, observed, nil))
	if stack[0].Status != glow.Diverged {
		t.Errorf("a runaway: %+v", stack[0])
	}
	for _, res := range slices.Concat(batch, stack[1:]) {
		checkGlow(t, a, res)
	}
}

func TestStatisticsAndIntervals(t *testing.T) {
	a := answerOf(t, "glow")
	d, p := glowData(a), glow.Params{A: a.Params[0], K: a.Params[1], C: a.Params[2]}
	stats, err := glow.Stats(d, p)
	must(t, err)
	near(t, "standard errors", errorTolerance, a.StdErr, stats.StdErr.A, stats.StdErr.K, stats.StdErr.C)
	near(t, "the half life", errorTolerance, []float64{math.Ln2 / p.K, math.Ln2 / p.K / p.K * a.StdErr[1]}, stats.Derived.HalfLife, stats.DerivedStdErr.HalfLife)

	// The model is nearly linear over an interval, so all three kinds are alike. Student's t is for 27 degrees of freedom.
	var s glow.Solver
	width := []float64{2 * 2.0518 * a.StdErr[1]}
	profile, err := s.Profile(t.Context(), d, p, 0.95)
	must(t, err)
	near(t, "the profile interval", 0.01, width, profile.High.K-profile.Low.K)
	bootstrap, err := s.Bootstrap(t.Context(), d, p, 0.95, 0, 1)
	must(t, err)
	near(t, "the bootstrap interval", 0.1, width, bootstrap.High.K-bootstrap.Low.K)
}

func TestRows(t *testing.T) {
	d, p := glow.Data{T: []float64{0, 2}, Y: []float64{9, 1}, Full: 5}, glow.Params{A: 3, K: 0.5, C: 1}
	predictions, residuals, jacobian := make([]float64, 2), make([]float64, 2), make([]float64, 6)
	glow.Predict(predictions, d, p)
	glow.Residuals(residuals, d, p)
	glow.Jacobian(jacobian, d, p)
	near(t, "predictions", 1e-14, []float64{4, 3/math.E + 1}, predictions...)
	near(t, "residuals", 1e-14, []float64{0, 3 / math.E}, residuals...)
	near(t, "the Jacobian", 1e-14, []float64{0, 0, 0, 1 / math.E, -6 / math.E, 1}, jacobian...)

	d.T = []float64{0}
	if _, err := glow.Fit(d, p); !errors.Is(err, glow.ErrBadData) {
		t.Errorf("a short column gives %v", err)
	}
}

// Copies of one data set have that set's minimum, whatever they share.
func TestSharedParameters(t *testing.T) {
	a := answerOf(t, "glow")
	var s glow.Solver
	res, err := s.FitShared(t.Context(), slices.Repeat([]glow.Data{glowData(a)}, 3), glow.Mask{K: true}, nil)
	p := res.Sets[2].Params
	a.checkMinimum(t, err, res.Whole.Cost/3, p.A, res.Whole.Params.K, p.C)
}

func TestLoss(t *testing.T) {
	a := answerOf(t, "wild")
	d, s, results := wild.Data{X: a.Columns[0], Y: a.Columns[1]}, wild.Solver{Options: wild.Options{StdErr: true}}, make([]wild.Result, fits+1)
	must(t, wild.FitStack(t.Context(), &s, results[1:], d, slices.Repeat(d.Y, fits), nil))
	results[0], _ = s.Fit(d, wild.Start(d))
	stats, err := wild.Stats(d, results[0].Params)
	must(t, err)
	for _, res := range results {
		a.checkMinimum(t, res.Status.Err(), res.Cost, res.Params.V, res.Params.K)
		near(t, "standard errors", errorTolerance, []float64{stats.StdErr.V, stats.StdErr.K}, res.StdErr.V, res.StdErr.K)
	}
}

func TestLargeModel(t *testing.T) {
	a := answerOf(t, "chord")
	d := chord.Data{X: a.Columns[0], Y: a.Columns[1]}
	res, err := chord.Fit(d, chord.Start(d))
	a.checkMinimum(t, err, res.Cost, slices.Concat([]float64{res.Params.K}, res.Params.S[:], res.Params.C[:])...)
}

func TestStates(t *testing.T) {
	a := answerOf(t, "chain")
	d, s := chain.Data{T: a.Columns[0], Y: a.Columns[1]}, chain.Solver{Options: chain.Options{StdErr: true}}
	res, err := s.Fit(d, chain.Start(d))
	a.checkMinimum(t, err, res.Cost, res.Params.Ka, res.Params.Ke, res.Params.Dose)
	near(t, "standard errors", errorTolerance, a.StdErr, res.StdErr.Ka, res.StdErr.Ke, res.StdErr.Dose)
}

func TestConvolution(t *testing.T) {
	a := answerOf(t, "flash")
	d, results := flash.Data{T: a.Columns[0], Irf: a.Columns[1], Y: a.Columns[2]}, make([]flash.Result, fits+1)
	must(t, flash.FitStack(t.Context(), new(flash.Solver), results[1:], d, slices.Repeat(d.Y, fits), nil))
	results[0], _ = flash.Fit(d, flash.Start(d))
	for _, res := range results {
		a.checkMinimum(t, res.Status.Err(), res.Cost, res.Params.A, res.Params.K, res.Params.Delay)
	}
}

// The point of the unit disc that is nearest to (2, 1) lies on the way there.
func TestConstrainedObjective(t *testing.T) {
	root := math.Sqrt(5)
	res, err := fence.Fit(fence.Data{}, fence.Start(fence.Data{}))
	answer{Cost: (root - 1) * (root - 1), Params: []float64{2 / root, 1 / root}}.checkMinimum(t, err, res.Cost, res.Params.X, res.Params.Y)
}

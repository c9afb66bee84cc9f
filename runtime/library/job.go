package library

import (
	"cmp"
	"math"
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/driver"
	"github.com/optgen/optgen/runtime/internal/entry"
	"github.com/optgen/optgen/runtime/internal/lanes"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/stats"
	"github.com/optgen/optgen/runtime/library/slot"
)

// Results is a view of a generated package's results.
type Results struct{ view lanes.Results }

// ResultsOf returns the view of a slice of them. It does not compile unless they have the shape that the library writes.
func ResultsOf[R lanes.Shape[Params], Params any](dst []R) Results {
	return Results{lanes.ResultsOf(dst)}
}

// ResultOf returns the view of one.
func ResultOf[R lanes.Shape[Params], Params any](dst *R) Results {
	return ResultsOf(unsafe.Slice(dst, 1))
}

// Job is a run of fits, one in each lane of a state. Its functions take only integers, so that what they work on can stay on the caller's stack.
type Job struct {
	Model   *Model
	Options *rt.Options
	// The fits are those from Lo up to Hi of the Results.
	Results Results
	Lo, Hi  int
	// Passes counts those that Fit has already made on the only fit, since Begin.
	Passes int
	// Cancelled, unless it is nil, is asked before each pass whether to give up.
	Cancelled func() bool
	// KeepsBest says that the only fit then reports its best point, with the Status IterationLimit. Otherwise a result that is cut short is cleared.
	KeepsBest bool

	// Load readies a lane for a fit's data, and fills its Start and its Hold. It reports whether a pass can be made.
	Load func(lane, fit int) bool
	// Resume describes the lane's data in a Problem, and calls the method of their family with it.
	Resume func(lane, fit int)

	// State is nil if the model has no generated iteration. Otherwise the first Width of its lanes are used.
	State []slot.Slot
	Width int
	// Pass makes a pass in each lane that has a bit in the set.
	Pass func(set uint32)
	// These run the kernels of the same names on at least those lanes. All but Step are nil if the model lacks them.
	Step, Accelerate, Damp, Errors func(set uint32)
	// LookUp has the Lookups read the model's tables, at the first lane's point. Only a stack needs them.
	LookUp  func()
	Lookups *Lookups

	// turning says that the fits are made, and are resumed only to make their rotations principal.
	turning bool
}

// Begin readies the first lane for a fit from its Start. It returns the most passes that Fit may make by itself, while they leave the fit undamped,
// and whether the tolerance is so tight that each step is to be accelerated.
func Begin(m *Model, o *rt.Options, state []slot.Slot) (passes int, tight bool) {
	if !lanes.Unattended(o) {
		return 0, false
	}
	first, tolerance := lanes.LaneOf(state, m.m.Params, 0), lanes.Tolerance(&m.m, o)
	first.Aim(tolerance)
	first.Begin(slot.Undamped)
	return lanes.UnattendedPasses, lanes.IsTight(tolerance)
}

// Run makes the fits.
func (j *Job) Run() {
	j.run()
	j.makePrincipal()
}

// IsPrincipal reports whether each rotation in the only result is as it should be reported.
func IsPrincipal(m *Model, r Results) bool { return m.m.IsPrincipal(r.view.At(0).Params()) }

// makePrincipal sees to the results in which one is not.
func (j *Job) makePrincipal() {
	j.turning = true
	for i := j.Lo; i < j.Hi && len(j.Model.m.Rotations) > 0; i++ {
		if r := j.Results.view.At(i); hasPoint(r) && r.Status != rt.BadData && !j.Model.m.IsPrincipal(r.Params()) {
			j.Load(0, i)
			j.Resume(0, i)
		}
	}
}

func (j *Job) run() {
	next, results := j.Lo, j.Results.view
	if j.State == nil {
		for ; next < j.Hi && (j.Cancelled == nil || j.KeepsBest || !j.Cancelled()); next++ {
			results.Clear(next, next+1)
			j.Load(0, next)
			j.Resume(0, next)
		}
		results.Clear(next, j.Hi)
		return
	}
	loop := j.loop()
	loop.Take = func(lane int) (fit, passes int) {
		if next == j.Hi {
			return -1, 0
		}
		if next++; j.Passes == 0 {
			phase := rt.If(j.Load(lane, next-1), slot.Undamped, slot.Idle)
			lanes.LaneOf(j.State, j.Model.m.Params, lane).Begin(phase)
		}
		return next - 1, j.Passes
	}
	loop.Run()
	results.Clear(next, j.Hi)
}

// loop returns the job's, but for its Take. A thorough fit's search needs the state to itself.
func (j *Job) loop() lanes.Loop {
	width := j.Width
	if j.Options.Effort == rt.Thorough {
		width = 1
	}
	return lanes.Loop{
		Model: &j.Model.m, Options: j.Options, Results: j.Results.view, State: j.State, Width: width,
		Cancelled: j.Cancelled, KeepsBest: j.KeepsBest, Pass: j.Pass, Step: j.Step, Accelerate: j.Accelerate, Damp: j.Damp, Errors: j.Errors, Resume: j.Resume,
	}
}

// Squares completes a fit's result by a least-squares method, for a sum of squares or of a smooth loss.
// It goes on from whatever the iteration has left there. start is the fit's, within the bounds.
func (j *Job) Squares(p *Problem, fit int, start []float64) {
	var room handover
	if opened, settings, x := j.open(p, fit, start, &room); x != nil {
		handed, loop := j.Results.view.At(fit), j.loop()
		if j.Damp != nil {
			opened.Screen = func(passes int, rival float64) (float64, int) { return loop.Screen(p.X, passes, rival) }
		}
		for i := range opened.Subsets.State {
			for l := range slot.Lanes {
				opened.Subsets.State[i][l] = j.State[i][0]
			}
		}
		j.close(fit, entry.Rescue(&opened, &settings, x, driver.Outcome{Status: handed.Status, Cost: handed.Cost}), x)
	}
}

// Minimise is Squares for any smooth or piecewise smooth cost, by a general minimiser.
func (j *Job) Minimise(p *Problem, fit int, start []float64) {
	var room handover
	if opened, settings, x := j.open(p, fit, start, &room); x != nil {
		j.close(fit, entry.Minimise(&opened, &settings, x), x)
	}
}

// Polyhedral is Squares for the sum or the largest of the residuals' sizes, by linear programs.
func (j *Job) Polyhedral(p *Problem, fit int, start []float64) {
	var room handover
	if opened, settings, x := j.open(p, fit, start, &room); x != nil {
		j.close(fit, entry.Polyhedral(&opened, &settings, x), x)
	}
}

// handover has room for the point from which the library goes on.
type handover [problem.MostParams]float64

// open returns what a method needs to go on with a fit. If there is nothing for one to do, it completes the result, and x is nil.
func (j *Job) open(p *Problem, fit int, start []float64, room *handover) (_ problem.Problem, _ problem.Settings, x []float64) {
	opened, result := p.open(), j.Results.view.At(fit)
	settings := problem.Settings{Options: *j.Options, Start: start, Iterations: result.Iterations, Evaluations: result.Evaluations, Cancelled: j.Cancelled}
	if j.Options.StdErr {
		settings.StdErr = result.StdErr()
	}
	x = room[:copy(room[:], start)]
	// A pass that is accepted shows the data and the start to be sound, so good data never pay for the checks.
	switch {
	case j.turning:
		if opened.Model.MakePrincipal(result.Params(), dense.SetOf(opened.Fixed)) && j.Options.StdErr && result.Status == rt.Converged {
			result.Evaluations = entry.StandardErrors(&opened, &settings, result.Params())
			j.Results.view.ForgetDerived(fit)
		}
		return opened, settings, nil
	case !hasPoint(result):
		if p.check(p.Held, false) != nil {
			j.close(fit, problem.Outcome{Status: rt.BadData, Cost: math.NaN(), RSS: math.NaN()}, x)
			return opened, settings, nil
		}
	case j.stands(&opened, &settings, result):
		return opened, settings, nil
	case result.Status != rt.Diverged:
		copy(x, result.Params())
	}
	settings.Evaluations = result.Evaluations
	return opened, settings, x
}

// hasPoint reports whether the iteration has accepted a pass.
func hasPoint(r lanes.Result) bool { return r.Status != rt.NotRun && r.Status != rt.BadStart }

// stands reports whether the iteration's ending is final, and if so completes the result.
func (j *Job) stands(p *problem.Problem, settings *problem.Settings, result lanes.Result) bool {
	// A search needs so many passes to begin.
	const fewestPasses = 16

	left, thorough := lanes.Limit(j.Options)-result.Evaluations, j.Options.Effort == rt.Thorough
	switch {
	case result.Status == rt.Converged && (!thorough || left <= fewestPasses):
		if j.Options.StdErr {
			result.LackErrors(j.Options)
			result.Evaluations = entry.StandardErrors(p, settings, result.Params())
		}
		return true
	case left <= 0:
		if result.LackErrors(j.Options); result.Status != rt.Diverged {
			result.Status = rt.IterationLimit
		}
		return true
	case result.Status == rt.Diverged && !thorough && stats.ShowsNoise(p):
		result.Evaluations++
		return !stats.MissesSignal(p, result.Params())
	}
	return false
}

// close sets a fit's result to the library's outcome at x, unless the iteration has found a lower point.
func (j *Job) close(fit int, end problem.Outcome, x []float64) {
	// Costs that differ by less than this share are those of one point.
	const alike = 1e-7

	result := j.Results.view.At(fit)
	switch {
	case end.Status == rt.NotRun && !j.KeepsBest:
		j.Results.view.Clear(fit, fit+1)
		return
	case end.Status == rt.NotRun && hasPoint(result) && !(end.Cost < result.Cost):
		result.Iterations, result.Evaluations, result.Status = end.Iterations, end.Evaluations, rt.IterationLimit
	case hasPoint(result) && (end.Status == rt.BadStart || result.Status == rt.Diverged && result.Cost < end.Cost-(alike+j.Options.Tolerance)*lanes.Size(&j.Model.m, 2*end.Cost, end.RSS)/2):
		result.Iterations, result.Evaluations = end.Iterations, end.Evaluations
	default:
		*result.Outcome = lanes.Outcome{Cost: end.Cost, RSS: end.RSS, Iterations: end.Iterations, Evaluations: end.Evaluations, Status: cmp.Or(end.Status, rt.IterationLimit)}
		copy(result.Params(), x)
	}
	if result.Status != rt.Converged || !j.Options.StdErr {
		result.LackErrors(j.Options)
	}
}

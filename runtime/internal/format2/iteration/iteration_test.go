package iteration

import (
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

const rejected = 3

// script stands for the kernels of a model with one parameter and 101 rows: a test says what each pass finds.
type script struct {
	State
	Progress
	damped, kept int // the calls of damp and keepErrors
}

func newScript(options rt.Options) *script {
	one := func() []float64 { return []float64{1} }
	s := &script{State: State{
		Model: &problem.Model{Params: 1, PerRow: 1, Basis: 1, Linear: []bool{false}}, Options: &options, Rows: 101,
		X: one(), Last: one(), Best: one(), Start: one(), End: one(), Hold: []float64{0}, Sums: []float64{8, 1, 1},
		Cost: new(math.Inf(1)), Predicted: new(0.0), Verdict: new(0.0),
		Phase: new(0.0), Damping: new(0.0), Radius: new(0.0), LeastUndamped: new(0.0),
		Anchor: one(), Norms: one(), AnchorNorms: one(),
	}}
	s.ReadOptions(s.Model, s.Options)
	s.Begin()
	return s
}

// pass ends a pass at x as the generated loop does, and reports whether the iteration goes on.
func (s *script) pass(verdict, x, cost float64) bool {
	*s.Verdict, s.X[0], s.Last[0] = verdict, x, x
	if verdict != rejected {
		*s.Cost, s.Best[0] = cost, x
	}
	damp := func() { s.damped, *s.Verdict = s.damped+1, rt.If(verdict == slow, running, verdict) }
	return s.GoesOn(verdict) || !s.EndsSmoothly(verdict, *s.Phase != undamped) && s.Review(&s.State, "lm", damp, func() { s.kept++ })
}

func TestFailedStepsAreShortenedAndThenDamped(t *testing.T) {
	s := newScript(rt.Options{})
	s.pass(running, 1, 100)
	for _, want := range []struct{ x, phase float64 }{{4, undamped}, {4, undamped}, {1, entering}} {
		if !s.pass(rejected, 11, 0) || s.X[0] != want.x || *s.Phase != want.phase {
			t.Errorf("the next pass is at %v in phase %v, want %v", s.X, *s.Phase, want)
		}
	}
	if s = newScript(rt.Options{}); !s.pass(slow, 2, 100) || s.damped != 1 || *s.Phase != entering {
		t.Error("a slow fit is not handed to damp")
	}
}

func TestLimitsEndTheIteration(t *testing.T) {
	for want, options := range map[int]rt.Options{5: {MaxEvaluations: 5}, 31: {MaxIterations: 30}, 2 * quickPasses: {Effort: rt.Quick}} {
		s := newScript(options)
		for cost := 1e6; s.pass(running, 1, cost); {
			cost /= 1.1
		}
		if end, rescue := s.Conclude(&s.State, nil); rescue || end.Status != rt.IterationLimit || end.Evaluations != want {
			t.Errorf("%+v, rescued: %v; want the limit after %d passes", end, rescue, want)
		}
	}
}

// The first descent has a step fail, and gains 10 where the noise could give 25.
func TestTheLowerOfTwoDescentsCounts(t *testing.T) {
	for _, second := range []float64{90, 105} {
		var costs []float64
		s := newScript(rt.Options{StdErr: true, Trace: func(i rt.Iteration) { costs = append(costs, 2*i.Cost) }})
		s.pass(running, 1, 110)
		s.pass(rejected, 9, 0)
		if !s.pass(finished, 2, 100) || s.X[0] != 1 || *s.Damping != cautiousDamping || s.kept != 1 {
			t.Fatalf("no cautious descent begins at the start: %v", s.X)
		}
		s.pass(running, 1, 110)
		if s.pass(finished, 3, second) || s.Converged != (second < 100) {
			t.Errorf("with a second minimum of %v, Converged is %v", second, s.Converged)
		}
		if want := []float64{110, 110, 100, 100, min(second, 100)}; !slices.Equal(costs, want) {
			t.Errorf("the trace has %v, want %v", costs, want)
		}
		if end, rescue := s.Conclude(&s.State, nil); !s.Converged && (rescue || end.Status != rt.Converged || end.Cost != 50 || s.End[0] != 2) {
			t.Errorf("the first minimum is lost: %+v at %v", end, s.End)
		}
	}
}

func TestALevelCostIsExplained(t *testing.T) {
	for name, c := range map[string]struct {
		anchor, x, norm, startCost float64
		signal, rescue             bool
		want                       rt.Status
	}{
		"growing":              {10, 20, 1, 200, false, false, rt.Diverged},
		"growing, with signal": {10, 20, 1, 200, true, true, rt.Diverged},
		"growing, for no gain": {10, 20, 1, 100, false, true, rt.Diverged},
		"far off and creeping": {10, 10.5, 1, 200, false, false, rt.Diverged},
		"fading":               {1, 0.95, 0.5, 200, false, false, rt.Plateau},
		"without effect":       {1, 1, 1e-9, 200, false, true, rt.Plateau},
		"at rest":              {1, 1, 1, 200, false, true, rt.Stalled},
		"lost in the noise":    {2, 2, 1, 110, false, false, rt.Plateau},
	} {
		s := newScript(rt.Options{})
		s.Anchor[0], s.Norms[0] = c.anchor, c.norm
		for goesOn := true; goesOn; goesOn = s.pass(levelled, c.x, 100) {
			s.pass(rt.If(s.firstEnded > 0, running, slow), 1, c.startCost)
		}
		end, rescue := s.Conclude(&s.State, func() bool { return c.signal })
		if end.Status != c.want || rescue != c.rescue || s.End[0] != c.x {
			t.Errorf("%s: %v at %v, rescued: %v", name, end.Status, s.End, rescue)
		}
		if resume := rt.If(c.want == rt.Diverged, 1, c.x); rescue && s.X[0] != resume {
			t.Errorf("%s: the rescue begins at %v, want %v", name, s.X, resume)
		}
		higher, lower := problem.Outcome{Status: rt.Converged, Cost: 51}, problem.Outcome{Status: rt.Converged, Cost: 49}
		if s.Prevails(higher) != (c.want == rt.Diverged) || s.Prevails(lower) || s.Prevails(problem.Outcome{Cost: 51}) {
			t.Errorf("%s: the wrong outcome prevails", name)
		}
	}
}

func TestAStartThatIsNotAccepted(t *testing.T) {
	for want, sums := range map[rt.Status][]float64{rt.Stalled: {8, 1, 1}, rt.Plateau: {8, 0, 0}, rt.BadStart: {math.Inf(1), 1, 1}} {
		s := newScript(rt.Options{Effort: rt.Quick})
		if s.Sums = sums; s.pass(rejected, 1, 0) || s.Accepted() {
			t.Fatal("the iteration goes on")
		}
		if end, rescue := s.Conclude(&s.State, nil); rescue || end.Status != want || (end.Cost == 4) == (want == rt.BadStart) {
			t.Errorf("%+v, want %v", end, want)
		}
	}
}

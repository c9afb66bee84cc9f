// Package rough tests the generated iteration on weak signals, and on none.
package rough

import (
	"fmt"
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/rough/bounded"
	"suites/rough/decayauto"
	"suites/rough/decaylm"
	"suites/rough/pair"
	"suites/rough/peak"
	"suites/rough/robust"
)

type numbers = []float64

const (
	seeds       = 200
	quickPasses = 100 // as rt.Quick states
)

var (
	times      = check.Grid(32, 0, 6.2)
	decayStart = numbers{5, 1, 1}
	peakStart  = numbers{4, 3, 0.6, 1}
)

func decay(p numbers, t float64) float64 { return p[0]*math.Exp(-p[1]*t) + p[2] }

func bell(p numbers, x float64) float64 {
	z := (x - p[1]) / p[2]
	return p[0]*math.Exp(-0.5*z*z) + p[3]
}

// weak returns a decay under noise of a third of its range.
func weak(seed uint64) numbers {
	return check.Noisy(times, 1.6, seed, func(t float64) float64 { return decay(numbers{5, 0.8, 1}, t) })
}

func empty(seed uint64) numbers {
	return check.Noisy(times, 0.2, seed, func(float64) float64 { return 1 })
}

func quick[Solver any]() check.Model {
	m := check.Of[Solver]()
	m.Options().Effort = rt.Quick
	return m
}

func sumOfSquares(model func(numbers, float64) float64, p, y numbers) (sum float64) {
	for i, t := range times {
		sum += (model(p, t) - y[i]) * (model(p, t) - y[i])
	}
	return sum
}

// regress returns the decay with the rate k that fits y best, by the formulas for a straight line.
func regress(k float64, y numbers) numbers {
	var meanE, meanY, see, sey float64
	e := check.Map(times, func(t float64) float64 { return math.Exp(-k * t) })
	for i := range e {
		meanE, meanY = meanE+e[i]/float64(len(e)), meanY+y[i]/float64(len(e))
	}
	for i := range e {
		see, sey = see+(e[i]-meanE)*(e[i]-meanE), sey+(e[i]-meanE)*(y[i]-meanY)
	}
	return numbers{sey / see, k, meanY - sey/see*meanE}
}

// isMinimum reports whether a small change of any one parameter, within the box, raises the cost.
func isMinimum(cost func(numbers) float64, p, low, high numbers) bool {
	for k := range p {
		for _, side := range []float64{-1e-5, 1e-5} {
			q := slices.Clone(p)
			if q[k] += side * (1 + math.Abs(q[k])); (low == nil || low[k] <= q[k] && q[k] <= high[k]) && cost(q) < cost(p) {
				return false
			}
		}
	}
	return true
}

func TestWeakSignalsConvergeToAllDigits(t *testing.T) {
	for _, m := range []check.Model{quick[decayauto.Solver](), quick[decaylm.Solver]()} {
		converged, passes := 0, 0
		for seed := range uint64(seeds) {
			y := weak(seed)
			got := m.Fit(decayStart, times, y)
			if got.Status != rt.Converged {
				continue
			}
			converged, passes = converged+1, passes+got.Evaluations
			what, k := fmt.Sprint(m.Name, " on seed ", seed), got.X[1]
			profile := func(k numbers) float64 { return sumOfSquares(decay, regress(k[0], y), y) }
			check.Near(t, what+": the RSS", got.RSS, profile(numbers{k}), 10)
			check.Near(t, what+": a", got.X[0], regress(k, y)[0], 8)
			if here := profile(numbers{k}); profile(numbers{k + 1e-4}) < here || profile(numbers{k - 1e-4}) < here {
				t.Errorf("%s: %v is no minimum", what, got.X)
			}
		}
		if converged < 0.9*seeds || passes > 20*converged {
			t.Errorf("%s: %d fits converged, in %d passes", m.Name, converged, passes)
		}
	}
}

func TestBoundsAndLossesConvergeOnWeakSignals(t *testing.T) {
	boxed, huber, converged := quick[bounded.Solver](), quick[robust.Solver](), [2]int{}
	for seed := range uint64(seeds) {
		y, inf := weak(seed), math.Inf(1)
		squares := func(p numbers) float64 { return sumOfSquares(decay, p, y) / 2 }
		loss := func(p numbers) (sum float64) {
			for i, t := range times {
				r := math.Abs(decay(p, t) - y[i])
				sum += rt.If(r < 1, r*r/2, r-0.5)
			}
			return sum
		}
		for i, c := range []struct {
			got       check.Outcome
			cost      func(numbers) float64
			low, high numbers
		}{
			{boxed.Fit(decayStart, times, y), squares, numbers{0, 0.2, -inf}, numbers{inf, 3, inf}},
			{huber.Fit(decayStart, times, y), loss, nil, nil},
		} {
			check.Near(t, fmt.Sprint("the cost of ", c.got), c.got.Cost, c.cost(c.got.X), 6)
			check.Near(t, fmt.Sprint("the RSS of ", c.got), c.got.RSS, 2*squares(c.got.X), 6)
			if c.got.Status == rt.Converged {
				if converged[i]++; !isMinimum(c.cost, c.got.X, c.low, c.high) {
					t.Errorf("seed %d: %+v is no minimum", seed, c.got)
				}
			}
		}
	}
	if converged[0] < 0.98*seeds || converged[1] < 0.9*seeds {
		t.Errorf("of %d bounded and robust fits, %v converged", seeds, converged)
	}
}

func TestNoiseEndsPromptlyAtItsTrueCost(t *testing.T) {
	m, normal, passes, alike := quick[peak.Solver](), check.Of[peak.Solver](), 0, 0
	for seed := range uint64(seeds) {
		y := empty(seed)
		got := m.Fit(peakStart, times, y)
		check.Near(t, fmt.Sprint("the RSS of ", got), got.RSS, sumOfSquares(bell, got.X, y), 6)
		if passes += got.Evaluations; got.Evaluations > quickPasses || (got.Err == nil) != (got.Status == rt.Converged) {
			t.Errorf("seed %d: %+v", seed, got)
		}
		// With 0.2 between the rows, a narrower peak lies on two of them at most.
		if got.Status == rt.Converged && math.Abs(got.X[2]) < 0.04 {
			t.Errorf("seed %d: a peak that has narrowed converged: %+v", seed, got)
		}
		// The normal effort takes one more pass, to see that the residuals hold no signal.
		if seed < 40 && normal.Fit(peakStart, times, y).Evaluations <= got.Evaluations+1 {
			alike++
		}
	}
	if passes > 35*seeds || alike < 30 {
		t.Errorf("%d passes for each fit, and %d of 40 needed no rescue", passes/seeds, alike)
	}
}

func TestRunawayIsNamedInTensOfPasses(t *testing.T) {
	// Only the first row is high and the second is low, so the rate grows without end.
	y := empty(1)
	y[0], y[1], y[2] = 4, 0.6, 0.9
	for _, m := range []check.Model{quick[decayauto.Solver](), check.Of[decayauto.Solver]()} {
		got := m.Fit(decayStart, times, y)
		if got.Status != rt.Diverged || got.Evaluations > 50 {
			t.Errorf("%+v", got)
		}
		check.Near(t, "the RSS, against its limit", got.RSS, sumOfSquares(decay, regress(1e3, y), y), 4)
	}
}

func TestNoFalseSuccess(t *testing.T) {
	// A damped wave is beyond two real rates, which merge as their amplitudes grow.
	wave := func(t float64) float64 { return math.Exp(-t) * (math.Cos(0.5*t) + 4*math.Sin(0.5*t)) }
	two := check.Map(times, func(t float64) float64 { return 2*math.Exp(-0.4*t) + 3*math.Exp(-2*t) })
	for _, tolerance := range []float64{0, 1e-8, 1e-4} {
		m := quick[pair.Solver]()
		m.Options().Tolerance = tolerance
		for seed := range uint64(50) {
			if got := m.Fit(numbers{1, 0.5, 1, 2}, times, check.Noisy(times, 0.005, seed, wave)); got.Err == nil {
				t.Errorf("merging terms converged at a tolerance of %v: %+v", tolerance, got)
			}
		}
		// Equal rates lead along a mirror line to a saddle. The fit must leave that line.
		got := m.Fit(numbers{1, 1, 1, 1}, times, two)
		check.Fine(t, got.Err)
		check.Near(t, "the slow rate", min(got.X[1], got.X[3]), 0.4, 8)
		check.Near(t, "the fast rate", max(got.X[1], got.X[3]), 2, 8)
	}
	if got := quick[peak.Solver]().Fit(numbers{1, 1e3, 1, 1}, times, empty(0)); got.Status != rt.Plateau {
		t.Errorf("a peak that starts far from the rows: %+v", got)
	}
	if got := quick[decayauto.Solver]().Fit(numbers{1, -1e3, 1}, times, two); got.Status != rt.BadStart {
		t.Errorf("a start that overflows: %+v", got)
	}
}

func TestUnitsChangeNothing(t *testing.T) {
	m := quick[decayauto.Solver]()
	for seed := range uint64(40) {
		want := m.Fit(decayStart, times, weak(seed))
		// Powers of two near 1e±100 leave every rounding as it is.
		for _, unit := range [][2]float64{{0x1p332, 0x1p332}, {0x1p332, 0x1p-332}, {0x1p-332, 0x1p332}, {0x1p-332, 0x1p-332}} {
			x := check.Map(times, func(t float64) float64 { return t * unit[0] })
			y := check.Map(weak(seed), func(y float64) float64 { return y * unit[1] })
			got := m.Fit(numbers{5 * unit[1], 1 / unit[0], unit[1]}, x, y)
			if got.Status != want.Status {
				t.Errorf("seed %d in %v: %+v, want %+v", seed, unit, got, want)
			}
			check.Near(t, fmt.Sprint("seed ", seed, " in ", unit), got.RSS/unit[1]/unit[1], want.RSS, 6)
		}
	}
}

func TestMaxEvaluationsIsAHardLimit(t *testing.T) {
	for seed := range uint64(10) {
		y, m, last := empty(seed), quick[peak.Solver](), math.Inf(1)
		needed := m.Fit(peakStart, times, y).Evaluations
		m.Options().Effort = rt.Normal
		for limit := 1; limit < needed; limit++ {
			m.Options().MaxEvaluations = limit
			got := m.Fit(peakStart, times, y)
			check.Near(t, fmt.Sprint("the RSS of ", got), got.RSS, sumOfSquares(bell, got.X, y), 5)
			if got.Evaluations != limit || got.RSS > last*(1+1e-6) || limit < 4 && got.Status != rt.IterationLimit {
				t.Errorf("seed %d, limit %d: %+v after an RSS of %v", seed, limit, got, last)
			}
			last = got.RSS
		}
	}
}

func TestFixedParametersKeepTheirStart(t *testing.T) {
	d, start := decayauto.Data{T: times, Y: weak(3)}, decayauto.Params{A: 4, K: 0.7, C: 0.9}
	for held := range 8 {
		fixed := [3]bool{held&1 != 0, held&2 != 0, held&4 != 0}
		s := decayauto.Solver{Fixed: decayauto.Mask{A: fixed[0], K: fixed[1], C: fixed[2]}}
		res, err := s.Fit(d, start)
		check.Fine(t, err)
		x, low, high := numbers{res.Params.A, res.Params.K, res.Params.C}, numbers{-99, -99, -99}, numbers{99, 99, 99}
		for k, v := range (numbers{start.A, start.K, start.C}) {
			if fixed[k] {
				low[k], high[k] = v, v
			}
			if (x[k] == v) != fixed[k] {
				t.Errorf("with %v held: %+v", s.Fixed, res)
			}
		}
		cost := func(p numbers) float64 { return sumOfSquares(decay, p, d.Y) }
		if check.Near(t, "the RSS", res.RSS, cost(x), 11); !isMinimum(cost, x, low, high) {
			t.Errorf("with %v held, %v is no minimum", s.Fixed, x)
		}
	}
}

func TestBatchHasTheBitsOfFit(t *testing.T) {
	var data []peak.Data
	for seed := range uint64(seeds) {
		height := float64(seed % 3)
		data = append(data, peak.Data{X: times, Y: check.Noisy(times, 0.3, seed, func(x float64) float64 { return bell(numbers{height * height, 3.2, 0.5, 1}, x) })})
	}
	for _, s := range []peak.Solver{{}, {Fixed: peak.Mask{W: true}}} {
		s.Options = peak.Options{Effort: peak.Quick, Workers: 2}
		got := make([]peak.Result, len(data))
		check.Fine(t, s.FitBatch(t.Context(), got, data, nil))
		for i, d := range data {
			alone := peak.Solver{Options: s.Options, Fixed: s.Fixed}
			if want, _ := alone.Fit(d, peak.Start(d)); got[i] != want {
				t.Errorf("fit %d: %+v, alone %+v", i, got[i], want)
			}
		}
	}
}

func TestNormalEffortGivesNoiseUpEarly(t *testing.T) {
	for _, c := range []struct {
		model check.Model
		start numbers
	}{
		{check.Of[peak.Solver](), peakStart}, {check.Of[decayauto.Solver](), decayStart}, {check.Of[pair.Solver](), numbers{1, 0.5, 1, 2}},
	} {
		passes, slow := 0, 0
		for seed := range uint64(seeds) {
			got := c.model.Fit(c.start, times, empty(seed))
			if passes += got.Evaluations; got.Evaluations > 2*quickPasses {
				slow++
			}
			if !slices.Contains([]rt.Status{rt.Converged, rt.Diverged, rt.Plateau}, got.Status) {
				t.Errorf("%s on seed %d: %+v does not say why it failed", c.model.Name, seed, got)
			}
		}
		if passes > 50*seeds || slow > seeds/50 {
			t.Errorf("%s: %d passes for each fit, and %d slow fits", c.model.Name, passes/seeds, slow)
		}
	}
}

package states

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/states/enzyme"
	"suites/states/heated"
	"suites/states/predators"
	"suites/states/pulses"
	"suites/states/spring"
	"suites/states/window"
)

// Each pulse has an area of 1, and lies between two rows.
func TestNoPulseIsSteppedOver(t *testing.T) {
	for shape := range 7 {
		// The last shape cancels, so a narrower one would be mostly rounding error.
		for _, width := range []float64{0.05, rt.If(shape == 6, 0.02, 1e-3)} {
			for _, at := range []float64{3.3, 15.08, 27.5} {
				d := pulses.Data{T: []float64{0, 30}, Y: []float64{1, 3}, Shape: float64(shape), At: at, Width: width}
				for _, tolerance := range []float64{0, 1e-3} {
					s := pulses.Solver{Options: pulses.Options{Tolerance: tolerance}}
					if res, err := s.Fit(d, pulses.Params{R: 1}); err != nil || !(math.Abs(res.Params.R-2) < 1e-4) {
						t.Errorf("%+v at the tolerance %g: %v, %v", d, tolerance, res.Params.R, res.Status)
					}
				}
			}
		}
	}
}

// The power steps from 0 to 1 at the time 2.
func TestAStepInAColumnIsTheSameInReverse(t *testing.T) {
	d := heated.Data{T: []float64{0, 2, 2, 4}, Power: []float64{0, 0, 1, 1}, Y: make([]float64, 4)}
	forwards, backwards := make([]float64, 4), make([]float64, 4)
	heated.Predict(forwards, d, heated.Params{Gain: 1, K: 1})
	slices.Reverse(d.T)
	slices.Reverse(d.Power)
	heated.Predict(backwards, d, heated.Params{Gain: 1, K: 1})
	check.Near(t, "forwards", forwards[3], -math.Expm1(-2), 9)
	check.Near(t, "backwards", backwards[0], -math.Expm1(-2), 9)
}

func TestAWindowWrittenAsASquare(t *testing.T) {
	times := check.Grid(31, 0, 15)
	rise := func(t float64) float64 { return -2 / 0.25 * math.Expm1(-0.25*max(t, 0)) }
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		t0, w := 4.5+random.Float64(), 0.3+random.Float64()
		d := window.Data{T: times, Y: check.Noisy(times, 0.02, seed, func(t float64) float64 { return rise(t-t0+w) - rise(t-t0-w) })}
		if res, err := window.Fit(d, window.Start(d)); err != nil || res.RSS > 70*0.02*0.02 {
			t.Errorf("seed %d: %+v, %v", seed, res, err)
		}
	}
}

// The elimination is of order zero, so km is at or near its bound. In half of the sets the amount runs out.
func TestAnEnzymeThatIsAlwaysSaturated(t *testing.T) {
	for seed := range uint64(120) {
		times := check.Grid(16, 0, [...]float64{8, 14}[seed%2])
		d := enzyme.Data{T: times, Y: check.Noisy(times, 0.1, seed, func(t float64) float64 { return max(10-t, 0) })}
		if res, err := enzyme.Fit(d, enzyme.Start(d)); err != nil || res.RSS > 45*0.1*0.1 {
			t.Errorf("seed %d: %+v, %v", seed, res, err)
		}
	}
}

func TestTheSearchFindsOscillations(t *testing.T) {
	const sets, mostMissed = 3, 0

	missed := 0
	count := func(name string, rss, noise float64, residuals int) {
		if !(rss < 1.7*noise*noise*float64(residuals)) {
			missed++
			t.Logf("%s is missed: RSS %g", name, rss)
		}
	}
	for seed := range uint64(sets) {
		random := rand.New(rand.NewPCG(seed, 2))
		near := func(v float64) float64 { return v * (0.7 + 0.6*random.Float64()) }
		noisy := func(v float64) float64 { return v + random.NormFloat64() }

		times, both := check.Grid(40, 1900, 1939), make([]float64, 80)
		herd := predators.Data{T: times}
		predators.Predict(both, herd, predators.Params{A: near(0.5), B: near(0.025), C: near(0.9), E: near(0.026), H0: near(35), L0: near(6)})
		for pair := range slices.Chunk(both, 2) {
			herd.Prey, herd.Hunters = append(herd.Prey, noisy(pair[0])), append(herd.Hunters, noisy(pair[1]))
		}
		s := predators.Solver{Options: predators.Options{Effort: predators.Thorough}}
		found, _ := s.Fit(herd, predators.Start(herd))
		count(fmt.Sprint("herd ", seed), found.RSS, 1, 80)

		swing := spring.Data{T: check.Grid(80, 0, 8), Y: make([]float64, 80)}
		spring.Predict(swing.Y, swing, spring.Params{Stiffness: near(30), Friction: near(0.1), Hardening: near(0.05), X0: near(20)})
		swing.Y = check.Map(swing.Y, noisy)
		swung, _ := (&spring.Solver{Options: s.Options}).Fit(swing, spring.Start(swing))
		count(fmt.Sprint("spring ", seed), swung.RSS, 1, 80)
	}
	if missed > mostMissed {
		t.Errorf("%d of %d are missed", missed, 2*sets)
	}
}

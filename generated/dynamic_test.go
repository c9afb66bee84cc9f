package generated_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/optgen/optgen/generated/lifetime"
	"github.com/optgen/optgen/generated/lifetimeperiodic"
	"github.com/optgen/optgen/generated/tofts"
)

// convolved returns the integral of u(s)*exp(-k*(at - s)), where u is linear between the times t. It takes u as a step and a ramp for each change of slope.
func convolved(u, t []float64, k, at float64) float64 {
	sum, slope := -u[0]*math.Expm1(-k*max(at-t[0], 0))/k, 0.0
	for j := 0; j < len(t) && t[j] < at; j++ {
		next, z := 0.0, k*(at-t[j])
		if j+1 < len(t) {
			next = (u[j+1] - u[j]) / (t[j+1] - t[j])
		}
		sum, slope = sum+(next-slope)*(math.Expm1(-z)+z)/(k*k), next
	}
	return sum
}

var recoversTofts = recovers(tofts.Start, tofts.Fit, tofts.Stats, func(r *trial) (tofts.Data, tofts.Params) {
	t := r.window(r.offset(r.xUnit)/1e3, 30+r.IntN(70))
	slices.Sort(t)
	p := tofts.Params{Kep: r.logBetween(0.7, 20) / r.xUnit, Vp: r.between(0, 0.1)}
	p.Ktrans = p.Kep * r.between(0.1, 0.6)
	cp, arrival := make([]float64, len(t)), r.between(0.03, 0.2)
	for i := range cp {
		s := max((t[i]-t[0])/r.xUnit-arrival, 0)
		cp[i] = r.yUnit * (5*bell((s-0.06)/0.025) - math.Expm1(-30*s)*math.Exp(-s))
	}
	row := -1
	y := r.observe(t, 0.01, func(at float64) float64 { row++; return p.Ktrans*convolved(cp, t, p.Kep, at) + p.Vp*cp[row] })
	return tofts.Data{T: t, Cp: cp, Y: y}, p
})

// count draws from a Poisson distribution, by the times between arrivals or, for a large mean, as a rounded normal number.
func (r *trial) count(mean float64) (n float64) {
	if mean > 200 {
		return math.Round(mean + math.Sqrt(mean)*r.NormFloat64())
	}
	for left := mean - r.ExpFloat64(); left > 0; left -= r.ExpFloat64() {
		n++
	}
	return n
}

// photons draws a decay of that many photons, and some more of background, in so many channels.
func (r *trial) photons(photons float64, channels int) (d lifetime.Data, p lifetime.Params) {
	centre, width, total := r.between(0.08, 0.25), r.logBetween(1, 3)/float64(channels), 0.0
	for i := range channels {
		s := float64(i) / float64(channels)
		d.T, d.Irf = append(d.T, r.xUnit*s), append(d.Irf, r.yUnit*bell((s-centre)/width))
		total += d.Irf[i]
	}
	p = lifetime.Params{Tau: r.xUnit * r.logBetween(0.03, 0.3), Delay: r.xUnit * width * r.between(-1, 1)}
	p.Amplitude, p.Background = photons/(p.Tau*total), photons*r.logBetween(0.02, 0.5)/float64(channels)
	for _, at := range d.T {
		d.Y = append(d.Y, r.count(p.Amplitude*max(convolved(d.Irf, d.T, 1/p.Tau, at-p.Delay), 0)+p.Background))
	}
	return d, p
}

// The steady state is the sum of what each earlier pulse leaves.
func recoversLifetimePeriodic(t *testing.T) {
	const channels, pulses = 64, 12
	for seed := range *trials {
		r := newTrial(seed)
		once, first := r.photons(r.logBetween(1e4, 1e6), channels)
		d, truth := lifetimeperiodic.Data{T: once.T, Irf: once.Irf, Period: r.xUnit}, lifetimeperiodic.Params(first)
		truth.Tau, truth.Amplitude = 1.5*truth.Tau, truth.Amplitude/1.5
		for _, at := range d.T {
			sum := 0.0
			for pulse := range pulses {
				sum += max(convolved(d.Irf, d.T, 1/truth.Tau, at-truth.Delay+float64(pulse)*d.Period), 0)
			}
			d.Y = append(d.Y, r.count(truth.Amplitude*sum+truth.Background))
		}
		s := lifetimeperiodic.Solver{Options: lifetimeperiodic.Options{StdErr: true}}
		result, err := s.Fit(d, lifetimeperiodic.Start(d))
		if err != nil || !(math.Abs(result.Params.Tau-truth.Tau) <= 6*result.StdErr.Tau) {
			t.Errorf("seed %d: got %+v, %v, want %+v", seed, result, err, truth)
		}
	}
}

// Before the pulse the mean is then exactly zero, in bins that are empty.
func TestTheGeneratedIterationReachesABackgroundOfZero(t *testing.T) {
	r := newTrial(1)
	r.xUnit, r.yUnit = 1, 1
	d, truth := r.photons(1e4, 256)
	for i := range d.Y {
		if d.Irf[i] < 1e-3 {
			d.Irf[i] = 0
		}
	}
	for i, at := range d.T {
		d.Y[i] = math.Floor(truth.Amplitude * max(convolved(d.Irf, d.T, 1/truth.Tau, at-truth.Delay), 0))
	}
	s := lifetime.Solver{Options: lifetime.Options{Effort: lifetime.Quick}}
	if result, err := s.Fit(d, lifetime.Start(d)); err != nil || result.Params.Background != 0 {
		t.Errorf("got %+v, %v", result, err)
	}
	clear(d.Y)
	if result, err := lifetime.Fit(d, lifetime.Start(d)); err != nil || result.Cost != 0 || result.Evaluations > 60 {
		t.Errorf("an empty pixel gives %+v, %v", result, err)
	}
}

// recoversLifetime is recovers for counts, whose fit does not minimise the sum of squares.
func recoversLifetime(t *testing.T) {
	attempt := func(r *trial) error {
		d, truth := r.photons(r.logBetween(1e3, 1e6), 64<<r.IntN(3))
		s := lifetime.Solver{Options: lifetime.Options{StdErr: true}}
		result, err := s.Fit(d, lifetime.Start(d))
		if err != nil {
			return err
		}
		got, stdErr := numbers(result.Params), numbers(result.StdErr)
		for k, want := range numbers(truth) {
			if onBound := got[k] == 0; !onBound && !(math.Abs(got[k]-want) <= 6*stdErr[k]) {
				return fmt.Errorf("got %+v, want %+v: parameter %d has a standard error of %g", result.Params, truth, k, stdErr[k])
			}
		}
		return nil
	}
	for seed := range *trials {
		if err := attempt(newTrial(seed)); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

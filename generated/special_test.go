package generated_test

import (
	"math"
	"math/cmplx"

	"github.com/optgen/optgen/generated/diode"
	"github.com/optgen/optgen/generated/ivim"
	"github.com/optgen/optgen/generated/randles"
	"github.com/optgen/optgen/generated/resonator"
	"github.com/optgen/optgen/generated/voigt"
)

// blurredLorentzian convolves a Lorentzian and a Gaussian of unit areas by the trapezoidal rule, whose error here is exp(-2π·gamma/step).
func blurredLorentzian(x, sigma, gamma float64) (sum float64) {
	step := min(sigma, gamma) / 4
	for s := -8 * sigma; s <= 8*sigma; s += step {
		sum += bell(s/sigma) * lorentz(x-s, gamma)
	}
	return sum * step / (sigma * math.Sqrt(2*math.Pi) * gamma * math.Pi)
}

var recoversVoigt = recovers(voigt.Start, voigt.Fit, voigt.Stats, func(r *trial) (voigt.Data, voigt.Params) {
	x, centre, fwhm := r.peak()
	share := r.between(0.3, 0.7)
	p := voigt.Params{Baseline: r.offset(r.yUnit), Centre: centre, Sigma: fwhm * (1 - share) / 2, Gamma: fwhm * share / 2}
	p.Area = r.height() / blurredLorentzian(0, p.Sigma, p.Gamma)
	y := r.observe(x, 0.01, func(x float64) float64 { return p.Baseline + p.Area*blurredLorentzian(x-centre, p.Sigma, p.Gamma) })
	return voigt.Data{X: x, Y: y}, p
})

// cellCurrent solves the single-diode equation for the current at a voltage, by bisection.
func cellCurrent(p diode.Params, voltage float64) float64 {
	low, high := -100*p.Photocurrent, 2*p.Photocurrent
	for range 70 {
		current := (low + high) / 2
		junction := voltage + current*p.RSeries
		if p.Photocurrent-math.Exp(p.LogSaturation)*math.Expm1(junction/p.NVt)-p.GShunt*junction > current {
			low = current
		} else {
			high = current
		}
	}
	return low
}

var recoversDiode = recovers(diode.Start, diode.Fit, diode.Stats, func(r *trial) (diode.Data, diode.Params) {
	// The voltage of the open circuit is near xUnit, and the current of the short circuit near yUnit.
	steepness := r.between(10, 30)
	p := diode.Params{
		Direction: r.sign(), Photocurrent: r.yUnit, NVt: r.xUnit / steepness, LogSaturation: math.Log(r.yUnit) - steepness,
		RSeries: r.logBetween(0.01, 0.15) * r.xUnit / r.yUnit, GShunt: r.logBetween(0.003, 0.2) * r.yUnit / r.xUnit,
	}
	x := r.window(0, r.rows())
	return diode.Data{X: x, Y: r.observe(x, 0.002, func(x float64) float64 { return p.Direction * cellCurrent(p, x) })}, p
})

var recoversIVIM = recovers(ivim.Start, ivim.Fit, ivim.Stats, func(r *trial) (ivim.Data, ivim.Params) {
	var x []float64
	for _, b := range []float64{0, 5, 10, 20, 30, 50, 75, 100, 150, 200, 300, 400, 600, 800, 1000} {
		x = append(x, r.xUnit*b/1000)
	}
	p := ivim.Params{S0: r.yUnit, F: r.between(0.08, 0.4), D: r.between(0.5, 2) / r.xUnit, DStar: r.logBetween(12, 80) / r.xUnit}
	y := r.observe(r.reorder(x), 0.005, func(b float64) float64 { return p.S0 * (p.F*math.Exp(-b*p.DStar) + (1-p.F)*math.Exp(-b*p.D)) })
	return ivim.Data{X: x, Y: y}, p
})

// observeComplex returns the parts of f of each x. Each has noise of that size times the scale that f gives.
func (r *trial) observeComplex(x []float64, sigma float64, f func(x float64) (z complex128, scale float64)) (re, im []float64) {
	for _, at := range x {
		z, scale := f(at)
		re, im = append(re, real(z)+scale*r.noise(sigma)), append(im, imag(z)+scale*r.noise(sigma))
	}
	return re, im
}

var recoversRandles = recovers(randles.Start, randles.Fit, randles.Stats, func(r *trial) (randles.Data, randles.Params) {
	// The top of the arc is two to four decades under the highest frequency.
	f, top := r.decades(6, r.rows()), 2*math.Pi*r.xUnit/r.logBetween(1e2, 1e4)
	p := randles.Params{Rs: r.yUnit * r.logBetween(0.01, 1), Rct: r.yUnit, N: r.between(0.65, 0.98)}
	p.Q, p.W = 1/(p.Rct*math.Pow(top, p.N)), p.Rct*math.Sqrt(2*math.Pi*r.xUnit/1e6)*r.logBetween(0.1, 3)
	re, im := r.observeComplex(f, r.logBetween(1e-6, 1e-3), func(f float64) (complex128, float64) {
		s := complex(0, 2*math.Pi*f)
		z := complex(p.Rs, 0) + 1/(1/(complex(p.Rct, 0)+complex(p.W, 0)/cmplx.Sqrt(s))+complex(p.Q, 0)*cmplx.Pow(s, complex(p.N, 0)))
		return z, cmplx.Abs(z)
	})
	r.truthRSS *= 1.01 // the weights come from the noisy moduli
	return randles.Data{F: f, Re: re, Im: im}, p
})

var recoversResonator = recovers(resonator.Start, resonator.Fit, resonator.Stats, func(r *trial) (resonator.Data, resonator.Params) {
	from := r.xUnit * r.logBetween(10, 1e5)
	f := r.window(from, 60+r.rows())
	background := cmplx.Rect(r.yUnit, r.between(-math.Pi, math.Pi))
	amplitude := background * cmplx.Rect(-r.between(0.3, 1), r.between(-0.5, 0.5))
	p := resonator.Params{
		Centre: from + r.xUnit*r.between(0.3, 0.7), Delay: r.between(-1, 1) / r.xUnit,
		BackgroundRe: real(background), BackgroundIm: imag(background), AmplitudeRe: real(amplitude), AmplitudeIm: imag(amplitude),
	}
	p.Quality, p.FMid = p.Centre/(r.xUnit*r.between(0.05, 0.2)), resonator.Start(resonator.Data{F: f, Re: f, Im: f}).FMid
	re, im := r.observeComplex(f, r.level(0.02), func(f float64) (complex128, float64) {
		return cmplx.Rect(1, -2*math.Pi*(f-p.FMid)*p.Delay) * (background + amplitude/complex(1, 2*p.Quality*(f-p.Centre)/p.Centre)), 1
	})
	return resonator.Data{F: f, Re: re, Im: im}, p
})

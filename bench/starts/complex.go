package main

import (
	"math"
	"math/cmplx"

	"github.com/optgen/optgen/generated/randles"
	"github.com/optgen/optgen/generated/resonator"
)

// observeComplex returns the parts of f of each x. Each has noise, which is relative to the modulus if that is asked for.
func (r *trial) observeComplex(x []float64, relative bool, f func(x float64) complex128) (re, im []float64) {
	for _, at := range x {
		z, noise := f(at), r.noise
		if relative {
			noise *= cmplx.Abs(z)
		}
		re, im = append(re, real(z)+noise*r.NormFloat64()), append(im, imag(z)+noise*r.NormFloat64())
	}
	return re, im
}

// drawRandles has an arc whose top is at any frequency, and a sweep from 1 to 4 decades below that to 1 to 4 above.
// At the lowest frequency diffusion has from a twentieth to ten times the impedance of Rct.
func drawRandles(r *trial) (randles.Data, randles.Params) {
	r.noise = r.logBetween(0.002, 0.05)
	top := r.logBetween(0.1, 1e4)
	low, high := top/r.logBetween(10, 1e4), top*r.logBetween(10, 1e4)
	f := make([]float64, 1+int(math.Log10(high/low)*r.between(5, 12)))
	for i := range f {
		f[i] = high * math.Pow(low/high, float64(i)/float64(len(f)-1))
	}
	p := randles.Params{Rct: r.logBetween(1e-2, 1e7), N: r.between(0.6, 1)}
	p.Rs, p.Q = p.Rct*r.logBetween(1e-3, 2), 1/(p.Rct*math.Pow(2*math.Pi*top, p.N))
	p.W = p.Rct * math.Sqrt(2*math.Pi*low) * r.logBetween(0.05, 10)
	re, im := r.observeComplex(f, true, func(f float64) complex128 {
		s := complex(0, 2*math.Pi*f)
		branch := complex(p.Rct, 0) + complex(p.W, 0)/cmplx.Sqrt(s)
		return complex(p.Rs, 0) + 1/(1/branch+complex(p.Q, 0)*cmplx.Pow(s, complex(p.N, 0)))
	})
	return randles.Data{F: f, Re: re, Im: im}, p
}

// drawResonator has a circle whose diameter is 4 to 100 times the noise. Two in three are a notch or a reflection,
// behind a cable that turns the phase by up to two turns in the sweep. The others are a transmission, with a radian at most.
func drawResonator(r *trial) (resonator.Data, resonator.Params) {
	f, at, width := r.feature()
	gain := cmplx.Rect(r.logBetween(1e-4, 10), r.between(-math.Pi, math.Pi))
	background, amplitude, turn := gain, gain*cmplx.Rect(-r.logBetween(0.2, 2), r.between(-0.7, 0.7)), 4*math.Pi
	if r.IntN(3) == 0 {
		background, turn = amplitude*cmplx.Rect(r.between(0, 0.1), r.between(-math.Pi, math.Pi)), 1
	}
	r.noise = cmplx.Abs(amplitude) / r.logBetween(4, 100)
	p := resonator.Params{
		Centre: r.logBetween(1e3, 1e10), Quality: r.logBetween(50, 1e6),
		BackgroundRe: real(background), BackgroundIm: imag(background), AmplitudeRe: real(amplitude), AmplitudeIm: imag(amplitude),
	}
	span := p.Centre / p.Quality / width
	for i := range f {
		f[i] = p.Centre + (f[i]-at)*span
	}
	p.FMid, p.Delay = (f[0]+f[len(f)-1])/2, r.between(-turn, turn)/(2*math.Pi*span)
	re, im := r.observeComplex(f, false, func(f float64) complex128 {
		return cmplx.Rect(1, -2*math.Pi*(f-p.FMid)*p.Delay) * (background + amplitude/complex(1, 2*p.Quality*(f-p.Centre)/p.Centre))
	})
	return resonator.Data{F: f, Re: re, Im: im}, p
}

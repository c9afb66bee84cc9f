package generated_test

import (
	"math"
	"slices"

	"github.com/optgen/optgen/generated/arrhenius"
	"github.com/optgen/optgen/generated/biexponential"
	"github.com/optgen/optgen/generated/circle"
	"github.com/optgen/optgen/generated/cubic"
	"github.com/optgen/optgen/generated/dampedsine"
	"github.com/optgen/optgen/generated/decay"
	"github.com/optgen/optgen/generated/doseresponse"
	"github.com/optgen/optgen/generated/emg"
	"github.com/optgen/optgen/generated/gaussian"
	"github.com/optgen/optgen/generated/gaussian2d"
	"github.com/optgen/optgen/generated/gompertz"
	"github.com/optgen/optgen/generated/gps"
	"github.com/optgen/optgen/generated/line"
	"github.com/optgen/optgen/generated/logistic"
	"github.com/optgen/optgen/generated/lorentzian"
	"github.com/optgen/optgen/generated/michaelismenten"
	"github.com/optgen/optgen/generated/powerlaw"
	"github.com/optgen/optgen/generated/pseudovoigt"
	"github.com/optgen/optgen/generated/quadratic"
	"github.com/optgen/optgen/generated/rotated2d"
	"github.com/optgen/optgen/generated/stretched"
)

// models has, for each spec, a way to draw true parameters and data. The formulas
// are written out here so that they check the specs' own.
var models = map[string]checker{
	"pose":             recoversPose,
	"rigid":            recoversRigid,
	"homography":       recoversHomography,
	"lifetime":         recoversLifetime,
	"lifetimeperiodic": recoversLifetimePeriodic,
	"tofts":            recoversTofts,
	"voigt":            recoversVoigt,
	"diode":            recoversDiode,
	"ivim":             recoversIVIM,
	"randles":          recoversRandles,
	"resonator":        recoversResonator,
	"line": recovers(line.Start, line.Fit, line.Stats, func(r *trial) (line.Data, line.Params) {
		p := line.Params{Slope: r.height() / r.xUnit, Intercept: r.offset(r.yUnit)}
		x := r.window(r.offset(r.xUnit), r.rows())
		y := r.observe(x, 0.3, func(x float64) float64 { return p.Slope*x + p.Intercept })
		return line.Data{X: x, Y: y}, p
	}),
	"quadratic": recovers(quadratic.Start, quadratic.Fit, quadratic.Stats, func(r *trial) (quadratic.Data, quadratic.Params) {
		from, a, c := r.offset(r.xUnit)/1e3, r.height()/(r.xUnit*r.xUnit), r.offset(r.yUnit)
		h := from + r.xUnit*r.between(-1, 2)
		p := quadratic.Params{C: [3]float64{a*h*h + c, -2 * a * h, a}}
		x := r.window(from, r.rows())
		y := r.observe(x, 0.1, func(x float64) float64 { return a*(x-h)*(x-h) + c })
		return quadratic.Data{X: x, Y: y}, p
	}),
	"cubic": recovers(cubic.Start, cubic.Fit, cubic.Stats, func(r *trial) (cubic.Data, cubic.Params) {
		from, a, b := r.offset(r.xUnit)/1e4, r.height()/cube(r.xUnit), r.height()/r.xUnit
		h, c := from+r.xUnit*r.Float64(), r.offset(r.yUnit)
		p := cubic.Params{C: [4]float64{c - b*h - a*h*h*h, b + 3*a*h*h, -3 * a * h, a}}
		x := r.window(from, r.rows())
		y := r.observe(x, 0.1, func(x float64) float64 { return a*cube(x-h) + b*(x-h) + c })
		return cubic.Data{X: x, Y: y}, p
	}),
	"decay": recovers(decay.Start, decay.Fit, decay.Stats, func(r *trial) (decay.Data, decay.Params) {
		from, height, k := 0.0, r.height(), r.logBetween(1, 20)/r.xUnit
		x := r.times(r.rows())
		if r.oneIn(2) {
			from = r.offset(r.xUnit)
			x = r.window(from, r.rows())
			if r.oneIn(3) {
				from, k = from+r.xUnit, -k
			}
		}
		p := decay.Params{A: height * math.Exp(k*(from-origin(x))), K: k, C: r.offset(r.yUnit), X0: origin(x)}
		y := r.observe(x, 0.05, func(x float64) float64 { return height*math.Exp(-k*(x-from)) + p.C })
		return decay.Data{X: x, Y: y}, p
	}),
	"biexponential": recovers(biexponential.Start, fitFastFirst, biexponential.Stats, func(r *trial) (biexponential.Data, biexponential.Params) {
		p := biexponential.Params{A1: r.height(), A2: r.height() * r.logBetween(0.3, 3), K2: r.between(2, 6) / r.xUnit, C: r.offset(r.yUnit)}
		p.K1 = p.K2 * r.logBetween(4, 20)
		x := r.times(100 + r.rows())
		if r.oneIn(4) {
			x = r.window(r.xUnit*r.logBetween(3, 1e6), len(x))
		}
		p.X0 = origin(x)
		y := r.observe(x, 0.01, func(x float64) float64 {
			return p.A1*math.Exp(-p.K1*(x-p.X0)) + p.A2*math.Exp(-p.K2*(x-p.X0)) + p.C
		})
		return biexponential.Data{X: x, Y: y}, p
	}),
	"stretched": recovers(stretched.Start, stretched.Fit, stretched.Stats, func(r *trial) (stretched.Data, stretched.Params) {
		p := stretched.Params{A: r.height(), Tau: r.xUnit * r.logBetween(0.04, 0.3), Beta: r.logBetween(0.35, 2), C: r.offset(r.yUnit)}
		x := r.times(30 + r.rows())
		y := r.observe(x, 0.02, func(x float64) float64 { return p.A*math.Exp(-math.Pow(x/p.Tau, p.Beta)) + p.C })
		return stretched.Data{X: x, Y: y}, p
	}),
	"powerlaw": recovers(powerlaw.Start, powerlaw.Fit, powerlaw.Stats, func(r *trial) (powerlaw.Data, powerlaw.Params) {
		b, height, at, x := r.between(0.1, 4), r.height(), r.xUnit, r.times(r.rows())
		if r.oneIn(2) {
			count := r.between(0.3, 3)
			b, at, x = -b, r.xUnit*math.Pow(10, -count), r.decades(count, len(x))
		}
		p := powerlaw.Params{A: height / math.Pow(at, b), B: b}
		y := r.observe(x, 0.005, func(x float64) float64 { return height * math.Pow(x/at, b) })
		return powerlaw.Data{X: x, Y: y}, p
	}),
	"gaussian": recovers(gaussian.Start, gaussian.Fit, gaussian.Stats, func(r *trial) (gaussian.Data, gaussian.Params) {
		x, centre, fwhm := r.peak()
		p := gaussian.Params{Baseline: r.offset(r.yUnit), Height: r.height(), Centre: centre, Sigma: fwhm / 2.355}
		y := r.observe(x, 0.1, func(x float64) float64 { return p.Baseline + p.Height*bell((x-centre)/p.Sigma) })
		return gaussian.Data{X: x, Y: y}, p
	}),
	"lorentzian": recovers(lorentzian.Start, lorentzian.Fit, lorentzian.Stats, func(r *trial) (lorentzian.Data, lorentzian.Params) {
		x, centre, fwhm := r.peak()
		p := lorentzian.Params{Baseline: r.offset(r.yUnit), Height: r.height(), Centre: centre, Fwhm: fwhm}
		y := r.observe(x, 0.1, func(x float64) float64 { return p.Baseline + p.Height*lorentz(x-centre, fwhm/2) })
		return lorentzian.Data{X: x, Y: y}, p
	}),
	"pseudovoigt": recovers(pseudovoigt.Start, pseudovoigt.Fit, pseudovoigt.Stats, func(r *trial) (pseudovoigt.Data, pseudovoigt.Params) {
		x, centre, fwhm := r.peak()
		p := pseudovoigt.Params{Baseline: r.offset(r.yUnit), Height: r.height(), Centre: centre, Fwhm: fwhm, Eta: r.Float64()}
		y := r.observe(x, 0.05, func(x float64) float64 {
			return p.Baseline + p.Height*(p.Eta*lorentz(x-centre, fwhm/2)+(1-p.Eta)*math.Pow(16, -(x-centre)*(x-centre)/(fwhm*fwhm)))
		})
		return pseudovoigt.Data{X: x, Y: y}, p
	}),
	"emg": recovers(emg.Start, emg.Fit, emg.Stats, func(r *trial) (emg.Data, emg.Params) {
		from, sigma := r.offset(r.xUnit), r.xUnit*r.logBetween(0.015, 0.06)
		p := emg.Params{Baseline: r.offset(r.yUnit), Centre: from + r.xUnit*r.between(0.15, 0.5), Sigma: sigma, Tau: sigma * r.logBetween(0.7, 6)}
		p.Area = r.height() * (2*sigma + p.Tau)
		x := r.window(from, 70+r.rows())
		y := r.observe(x, 0.03, func(x float64) float64 {
			d, rate := x-p.Centre, 1/p.Tau
			return p.Baseline + p.Area*rate/2*math.Exp(rate*(rate*sigma*sigma/2-d))*math.Erfc((rate*sigma*sigma-d)/(math.Sqrt2*sigma))
		})
		return emg.Data{X: x, Y: y}, p
	}),
	"gaussian2d": recovers(gaussian2d.Start, gaussian2d.Fit, gaussian2d.Stats, func(r *trial) (gaussian2d.Data, gaussian2d.Params) {
		baseline, height := r.offset(r.yUnit), r.height()
		x, y, z, x0, y0, width := r.image(func(u, v float64) float64 { return baseline + height*bell(u)*bell(v) })
		return gaussian2d.Data{X: x, Y: y, Z: z}, gaussian2d.Params{Baseline: baseline, Height: height, X0: x0, Y0: y0, Sigma: width}
	}),
	"rotated2d": recovers(rotated2d.Start, rotated2d.Fit, rotated2d.Stats, func(r *trial) (rotated2d.Data, rotated2d.Params) {
		baseline, height, aspect := r.offset(r.yUnit), r.height(), r.logBetween(1, 4)
		sin, cos := math.Sincos(r.between(0, math.Pi))
		x, y, z, x0, y0, width := r.image(func(u, v float64) float64 {
			return baseline + height*bell((u*cos+v*sin)/aspect)*bell(v*cos-u*sin)
		})
		wide, tall := math.Hypot(aspect*cos, sin), math.Hypot(aspect*sin, cos)
		return rotated2d.Data{X: x, Y: y, Z: z}, rotated2d.Params{
			Baseline: baseline, Height: height, X0: x0, Y0: y0,
			SigmaX: width * wide, SigmaY: width * tall, Rho: (aspect*aspect - 1) * sin * cos / (wide * tall),
		}
	}),
	"logistic": recovers(logistic.Start, logistic.Fit, logistic.Stats, func(r *trial) (logistic.Data, logistic.Params) {
		x, centre, width := r.peak()
		p := logistic.Params{Baseline: r.offset(r.yUnit), Height: r.height(), Midpoint: centre, Rate: 3.5 / width}
		y := r.observe(x, 0.05, func(x float64) float64 { return p.Baseline + p.Height/(1+math.Exp(p.Rate*(centre-x))) })
		return logistic.Data{X: x, Y: y}, p
	}),
	"gompertz": recovers(gompertz.Start, gompertz.Fit, gompertz.Stats, func(r *trial) (gompertz.Data, gompertz.Params) {
		x, centre, width := r.peak()
		p := gompertz.Params{Baseline: r.offset(r.yUnit), Height: r.height(), Inflection: centre, Rate: 2.5 / width}
		y := r.observe(x, 0.05, func(x float64) float64 { return p.Baseline + p.Height*math.Exp(-math.Exp(p.Rate*(centre-x))) })
		return gompertz.Data{X: x, Y: y}, p
	}),
	"doseresponse": recovers(doseresponse.Start, doseresponse.Fit, doseresponse.Stats, func(r *trial) (doseresponse.Data, doseresponse.Params) {
		p := doseresponse.Params{Bottom: r.offset(r.yUnit), Ec50: r.xUnit * r.logBetween(1e-3, 0.1), Hill: r.sign() * r.logBetween(0.5, 2.5)}
		p.Top = p.Bottom + r.yUnit
		doses := r.decades(4, 10+r.IntN(8))
		if r.oneIn(2) {
			doses = append(doses, 0)
		}
		x := slices.Repeat(doses, 2+r.IntN(3))
		y := r.observe(x, 0.05, func(x float64) float64 { return p.Bottom + r.yUnit/(1+math.Pow(p.Ec50/x, p.Hill)) })
		return doseresponse.Data{X: x, Y: y}, p
	}),
	"michaelismenten": recovers(michaelismenten.Start, michaelismenten.Fit, michaelismenten.Stats, func(r *trial) (michaelismenten.Data, michaelismenten.Params) {
		p := michaelismenten.Params{Vmax: r.height(), Km: r.xUnit * r.logBetween(0.03, 1.5)}
		x := r.times(r.rows() / 2)
		y := r.observe(x, 0.03, func(x float64) float64 { return p.Vmax / (1 + p.Km/x) })
		return michaelismenten.Data{X: x, Y: y}, p
	}),
	"arrhenius": recovers(arrhenius.Start, arrhenius.Fit, arrhenius.Stats, func(r *trial) (arrhenius.Data, arrhenius.Params) {
		x, sigma := r.window(r.xUnit*r.between(1, 20), r.rows()), r.logBetween(1e-4, 0.2)
		p := arrhenius.Params{LogA: math.Log(r.yUnit), Energy: r.between(5, 60) * 8.3 * x[0]}
		y := make([]float64, len(x))
		for i := range y {
			y[i] = r.yUnit * math.Exp(-p.Energy/(8.31446261815324*x[i])+r.noise(sigma))
		}
		return arrhenius.Data{X: x, Y: y}, p
	}),
	"dampedsine": recovers(dampedsine.Start, dampedsine.Fit, dampedsine.Stats, func(r *trial) (dampedsine.Data, dampedsine.Params) {
		from, periods, phase := r.offset(r.xUnit), r.logBetween(2, 30), r.between(-math.Pi, math.Pi)
		x := r.window(from, 20+int(periods*r.logBetween(5, 30)))
		p := dampedsine.Params{Frequency: periods / r.xUnit, Damping: r.logBetween(0.05, 6) / r.xUnit, C: r.offset(r.yUnit), X0: origin(x)}
		amplitude := r.yUnit * math.Exp(p.Damping*(from-p.X0))
		p.A, p.B = amplitude*math.Cos(phase), amplitude*math.Sin(phase)
		y := r.observe(x, 0.1, func(x float64) float64 {
			return amplitude*math.Exp(-p.Damping*(x-p.X0))*math.Sin(2*math.Pi*p.Frequency*(x-p.X0)+phase) + p.C
		})
		return dampedsine.Data{X: x, Y: y}, p
	}),
	"circle": recovers(circle.Start, circle.Fit, circle.Stats, func(r *trial) (circle.Data, circle.Params) {
		p := circle.Params{X0: r.offset(r.xUnit), Y0: r.offset(r.xUnit), Radius: r.xUnit}
		from, arc := r.between(0, 2*math.Pi), r.logBetween(0.3, 2*math.Pi)
		sigma := r.xUnit * min(1, arc*arc/4) * r.logBetween(1e-4, 0.05)
		var d circle.Data
		for range r.rows() {
			sin, cos := math.Sincos(from + arc*r.Float64())
			radius := p.Radius + r.noise(sigma)
			d.X, d.Y = append(d.X, p.X0+radius*cos), append(d.Y, p.Y0+radius*sin)
		}
		return d, p
	}),
	"gps": recovers(gps.Start, gps.Fit, gps.Stats, func(r *trial) (gps.Data, gps.Params) {
		metre := 1.0
		if r.oneIn(2) {
			metre = r.xUnit
		}
		x0, y0, z0 := r.onSphere(6.371e6 * metre)
		p := gps.Params{X0: x0, Y0: y0, Z0: z0, Bias: r.offset(metre)}
		var d gps.Data
		for n, sigma := 5+r.IntN(30), r.logBetween(0.01, 30)*metre; len(d.X) < n; {
			x, y, z := r.onSphere(26.56e6 * metre)
			if dx, dy, dz := x-x0, y-y0, z-z0; dx*x0+dy*y0+dz*z0 > 0 { // above the horizon
				d.X, d.Y, d.Z = append(d.X, x), append(d.Y, y), append(d.Z, z)
				d.Pseudorange = append(d.Pseudorange, math.Hypot(math.Hypot(dx, dy), dz)+p.Bias+r.noise(sigma))
			}
		}
		return d, p
	}),
}

func cube(v float64) float64 { return v * v * v }

func bell(u float64) float64 { return math.Exp(-u * u / 2) }

func lorentz(d, gamma float64) float64 { return gamma * gamma / (d*d + gamma*gamma) }

// fitFastFirst undoes the exchange of the two terms, which leaves the curve the same.
func fitFastFirst(d biexponential.Data, start biexponential.Params) (biexponential.Result, error) {
	result, err := biexponential.Fit(d, start)
	if p := &result.Params; p.K1 < p.K2 {
		p.A1, p.K1, p.A2, p.K2 = p.A2, p.K2, p.A1, p.K1
	}
	return result, err
}

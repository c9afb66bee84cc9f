package main

import (
	"math"

	"github.com/optgen/optgen/generated/biexponential"
	"github.com/optgen/optgen/generated/dampedsine"
	"github.com/optgen/optgen/generated/doseresponse"
	"github.com/optgen/optgen/generated/emg"
	"github.com/optgen/optgen/generated/gaussian"
	"github.com/optgen/optgen/generated/gaussian2d"
	"github.com/optgen/optgen/generated/gompertz"
	"github.com/optgen/optgen/generated/logistic"
	"github.com/optgen/optgen/generated/lorentzian"
	"github.com/optgen/optgen/generated/pseudovoigt"
	"github.com/optgen/optgen/generated/randles"
	"github.com/optgen/optgen/generated/resonator"
	"github.com/optgen/optgen/generated/rotated2d"
)

// model fits one random data set from Start and from the truth.
type model struct {
	name string
	fit  func(r *trial) (fromStart, fromTruth outcome)
}

// newModel makes a model from a package's Start and Fit, a way to read its Result, and a way to draw data with their true parameters.
func newModel[D, P, R any](name string, start func(D) P, fit func(D, P) (R, error), read func(R) outcome, draw func(*trial) (D, P)) model {
	from := func(d D, p P) outcome {
		result, err := fit(d, p)
		o := read(result)
		o.converged = err == nil
		return o
	}
	return model{name, func(r *trial) (fromStart, fromTruth outcome) {
		d, truth := draw(r)
		return from(d, start(d)), from(d, truth)
	}}
}

var models = []model{
	newModel("randles", randles.Start, randles.Fit, func(r randles.Result) outcome { return outcome{rss: r.RSS} }, drawRandles),
	newModel("resonator", resonator.Start, resonator.Fit, func(r resonator.Result) outcome { return outcome{rss: r.RSS} }, drawResonator),
	newModel("gaussian", gaussian.Start, gaussian.Fit, func(r gaussian.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (gaussian.Data, gaussian.Params) {
			x, at, width := r.feature()
			baseline, height := r.faint()
			p := gaussian.Params{Baseline: baseline, Height: height, Centre: at, Sigma: width / fwhmPerSigma}
			return gaussian.Data{X: x, Y: r.observe(x, func(x float64) float64 { return baseline + height*bell((x-at)/p.Sigma) })}, p
		}),
	newModel("lorentzian", lorentzian.Start, lorentzian.Fit, func(r lorentzian.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (lorentzian.Data, lorentzian.Params) {
			x, at, width := r.feature()
			baseline, height := r.faint()
			y := r.observe(x, func(x float64) float64 { return baseline + height*lorentz((x-at)/width) })
			return lorentzian.Data{X: x, Y: y}, lorentzian.Params{Baseline: baseline, Height: height, Centre: at, Fwhm: width}
		}),
	newModel("pseudovoigt", pseudovoigt.Start, pseudovoigt.Fit, func(r pseudovoigt.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (pseudovoigt.Data, pseudovoigt.Params) {
			x, at, width := r.feature()
			baseline, height := r.faint()
			eta := r.Float64()
			y := r.observe(x, func(x float64) float64 {
				return baseline + height*(eta*lorentz((x-at)/width)+(1-eta)*bell((x-at)/width*fwhmPerSigma))
			})
			return pseudovoigt.Data{X: x, Y: y}, pseudovoigt.Params{Baseline: baseline, Height: height, Centre: at, Fwhm: width, Eta: eta}
		}),
	newModel("emg", emg.Start, emg.Fit, func(r emg.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (emg.Data, emg.Params) {
			x, at, width := r.feature()
			baseline, height := r.faint()
			ratio := r.logBetween(0.7, 3)
			sigma := width / (2.1 + 0.75*ratio) // within 5% of the width at half height
			tau := ratio * sigma
			shape := func(d float64) float64 {
				return math.Exp((sigma/(2*ratio)-d)/tau) * math.Erfc((1/ratio-d/sigma)/math.Sqrt2) / (2 * tau)
			}
			// The top lies about one sigma past the centre.
			p := emg.Params{Baseline: baseline, Area: height / shape(sigma), Centre: at - sigma, Sigma: sigma, Tau: tau}
			return emg.Data{X: x, Y: r.observe(x, func(x float64) float64 { return baseline + p.Area*shape(x-p.Centre) })}, p
		}),
	newModel("gaussian2d", gaussian2d.Start, gaussian2d.Fit, func(r gaussian2d.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (gaussian2d.Data, gaussian2d.Params) {
			baseline, height := r.faint()
			x, y, z, x0, y0, sigma := r.image(func(u, v float64) float64 { return baseline + height*bell(math.Hypot(u, v)) })
			return gaussian2d.Data{X: x, Y: y, Z: z}, gaussian2d.Params{Baseline: baseline, Height: height, X0: x0, Y0: y0, Sigma: sigma}
		}),
	newModel("rotated2d", rotated2d.Start, rotated2d.Fit, func(r rotated2d.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (rotated2d.Data, rotated2d.Params) {
			baseline, height := r.faint()
			aspect := r.logBetween(1, 2)
			sin, cos := math.Sincos(r.between(0, math.Pi))
			x, y, z, x0, y0, sigma := r.image(func(u, v float64) float64 {
				return baseline + height*bell(math.Hypot((u*cos+v*sin)/aspect, v*cos-u*sin))
			})
			wide, tall := math.Hypot(aspect*cos, sin), math.Hypot(aspect*sin, cos)
			return rotated2d.Data{X: x, Y: y, Z: z}, rotated2d.Params{
				Baseline: baseline, Height: height, X0: x0, Y0: y0,
				SigmaX: sigma * wide, SigmaY: sigma * tall, Rho: (aspect*aspect - 1) * sin * cos / (wide * tall),
			}
		}),
	newModel("logistic", logistic.Start, logistic.Fit, func(r logistic.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (logistic.Data, logistic.Params) {
			x, at, width := r.feature()
			baseline, height := r.faint()
			p := logistic.Params{Baseline: baseline, Height: height, Midpoint: at, Rate: 4.4 / width} // from 10% to 90% in that width
			return logistic.Data{X: x, Y: r.observe(x, func(x float64) float64 { return baseline + height/(1+math.Exp(p.Rate*(at-x))) })}, p
		}),
	newModel("gompertz", gompertz.Start, gompertz.Fit, func(r gompertz.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (gompertz.Data, gompertz.Params) {
			x, at, width := r.feature()
			baseline, height := r.faint()
			p := gompertz.Params{Baseline: baseline, Height: height, Inflection: at, Rate: 3.1 / width} // from 10% to 90% in that width
			return gompertz.Data{X: x, Y: r.observe(x, func(x float64) float64 { return baseline + height*math.Exp(-math.Exp(p.Rate*(at-x))) })}, p
		}),
	newModel("doseresponse", doseresponse.Start, doseresponse.Fit, func(r doseresponse.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (doseresponse.Data, doseresponse.Params) {
			bottom, _ := r.faint()
			p := doseresponse.Params{Bottom: bottom, Top: bottom + 1, Ec50: r.logBetween(10, 1000), Hill: r.sign() * r.logBetween(0.7, 2)}
			var x []float64
			for i, doses := 0, 8+r.IntN(9); i < doses; i++ {
				dose := math.Pow(1e4, float64(i)/float64(doses-1))
				x = append(x, dose, dose, dose)
			}
			return doseresponse.Data{X: x, Y: r.observe(x, func(x float64) float64 { return bottom + 1/(1+math.Pow(p.Ec50/x, p.Hill)) })}, p
		}),
	newModel("dampedsine", dampedsine.Start, dampedsine.Fit, func(r dampedsine.Result) outcome { return outcome{rss: r.RSS} },
		func(r *trial) (dampedsine.Data, dampedsine.Params) {
			x := r.axis()
			c, _ := r.faint()
			sin, cos := math.Sincos(r.between(0, 2*math.Pi))
			p := dampedsine.Params{A: cos, B: sin, Frequency: r.logBetween(2, float64(len(x))/5), Damping: r.logBetween(0.3, 4), C: c}
			return dampedsine.Data{X: x, Y: r.observe(x, func(x float64) float64 {
				sin, cos := math.Sincos(2 * math.Pi * p.Frequency * x)
				return math.Exp(-p.Damping*x)*(p.A*sin+p.B*cos) + c
			})}, p
		}),
	newModel("biexponential", biexponential.Start, biexponential.Fit, func(r biexponential.Result) outcome {
		return outcome{rss: r.RSS, growing: min(r.Params.K1, r.Params.K2) < 0}
	},
		func(r *trial) (biexponential.Data, biexponential.Params) {
			x, height, share := r.axis(), r.sign(), r.between(0.2, 0.8)
			r.noise = 1 / r.logBetween(10, 100)
			p := biexponential.Params{A1: height * share, A2: height * (1 - share), K2: r.logBetween(1, 6), C: r.between(-3, 3)}
			p.K1 = p.K2 * r.logBetween(3, 12)
			return biexponential.Data{X: x, Y: r.observe(x, func(x float64) float64 { return p.A1*math.Exp(-p.K1*x) + p.A2*math.Exp(-p.K2*x) + p.C })}, p
		}),
}

var fwhmPerSigma = math.Sqrt(8 * math.Ln2)

func bell(u float64) float64 { return math.Exp(-u * u / 2) }

// lorentz takes the distance from the centre in widths at half height.
func lorentz(u float64) float64 { return 1 / (1 + 4*u*u) }

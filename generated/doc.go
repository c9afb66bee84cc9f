// Package generated has one subpackage for each model in the catalogue, ready to import:
//
//	import "github.com/optgen/optgen/generated/gaussian"
//
//	d := gaussian.Data{X: x, Y: y}
//	result, err := gaussian.Fit(d, gaussian.Start(d))
//
// Each is what `optgen generate` writes for the spec of that name in specs/.
package generated

//go:generate go run ../cmd/optgen-generate ../specs/arrhenius.yaml ../specs/biexponential.yaml ../specs/circle.yaml ../specs/cubic.yaml ../specs/dampedsine.yaml ../specs/decay.yaml ../specs/diode.yaml ../specs/doseresponse.yaml ../specs/emg.yaml ../specs/gaussian.yaml ../specs/gaussian2d.yaml ../specs/gompertz.yaml ../specs/gps.yaml ../specs/homography.yaml ../specs/ivim.yaml ../specs/lifetime.yaml ../specs/lifetimeperiodic.yaml ../specs/line.yaml ../specs/logistic.yaml ../specs/lorentzian.yaml ../specs/michaelismenten.yaml ../specs/pose.yaml ../specs/powerlaw.yaml ../specs/pseudovoigt.yaml ../specs/quadratic.yaml ../specs/randles.yaml ../specs/resonator.yaml ../specs/rigid.yaml ../specs/rotated2d.yaml ../specs/stretched.yaml ../specs/tofts.yaml ../specs/voigt.yaml

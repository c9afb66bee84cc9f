package priors

import (
	"context"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/priors/bare"
	"suites/priors/lognear"
	"suites/priors/near"
)

const timedRows, timedCurves = 32, 256

// BenchmarkPrior times a decay with no prior, with a normal one and with a log-normal one.
func BenchmarkPrior(b *testing.B) {
	var x, observed []float64
	for seed := range uint64(timedCurves) {
		var y []float64
		x, y = decay(timedRows, seed)
		observed = append(observed, y...)
	}
	options := rt.Options{Workers: 1}
	timeFits(b, "none", observed, func(y []float64) bare.Data { return bare.Data{X: x, Y: y} }, &bare.Solver{Options: options}, bare.Start, (*bare.Solver).Fit, bare.FitStack)
	timeFits(b, "normal", observed, func(y []float64) near.Data { return near.Data{X: x, Y: y} }, &near.Solver{Options: options}, near.Start, (*near.Solver).Fit, near.FitStack)
	timeFits(b, "lognormal", observed, func(y []float64) lognear.Data { return lognear.Data{X: x, Y: y} }, &lognear.Solver{Options: options}, lognear.Start, (*lognear.Solver).Fit, lognear.FitStack)
}

func timeFits[S, D, P, R any](
	b *testing.B, name string, observed []float64, data func(y []float64) D, s *S,
	start func(D) P, fit func(*S, D, P) (R, error), fitStack func(context.Context, *S, []R, D, []float64, []P) error,
) {
	results := make([]R, timedCurves)
	b.Run(name+"/Fit", func(b *testing.B) {
		for b.Loop() {
			for y := range slices.Chunk(observed, timedRows) {
				_, err := fit(s, data(y), start(data(y)))
				check.Fine(b, err)
			}
		}
	})
	b.Run(name+"/FitStack", func(b *testing.B) {
		for b.Loop() {
			check.Fine(b, fitStack(b.Context(), s, results, data(nil), observed, nil))
		}
	})
}

package generated_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/optgen/optgen/generated/biexponential"
	"github.com/optgen/optgen/generated/decay"
	"github.com/optgen/optgen/generated/doseresponse"
	"github.com/optgen/optgen/generated/gaussian"
	"github.com/optgen/optgen/generated/gaussian2d"
	rt "github.com/optgen/optgen/runtime"
)

// BenchmarkWholeJob times Start, Stats and Options.StdErr as shares of a default Fit, on curves with 2% of noise.
func BenchmarkWholeJob(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	near := func(v float64) float64 { return v * (0.8 + 0.4*r.Float64()) }
	curve := func(rows int, f func(i int) float64) []float64 {
		y := make([]float64, rows)
		for i := range y {
			y[i] = f(i)
		}
		return y
	}
	noisy := func(rows int, f func(i int) float64) []float64 {
		return curve(rows, func(i int) float64 { return f(i) + 2*r.NormFloat64() })
	}
	index := func(i int) float64 { return float64(i) }

	b.Run("decay", wholeJob(decay.Start, decay.Stats, func(o rt.Options) func(decay.Data, decay.Params) (decay.Result, error) {
		return (&decay.Solver{Options: o}).Fit
	}, func(r *decay.Result) decay.Params { return r.Params }, func() decay.Data {
		a, k := near(100), near(0.15)
		return decay.Data{X: curve(32, index), Y: noisy(32, func(i int) float64 { return a*math.Exp(-k*index(i)) + 10 })}
	}))
	b.Run("gaussian", wholeJob(gaussian.Start, gaussian.Stats, func(o rt.Options) func(gaussian.Data, gaussian.Params) (gaussian.Result, error) {
		return (&gaussian.Solver{Options: o}).Fit
	}, func(r *gaussian.Result) gaussian.Params { return r.Params }, func() gaussian.Data {
		height, centre, sigma := near(100), near(32), near(5)
		return gaussian.Data{X: curve(64, index), Y: noisy(64, func(i int) float64 { return 10 + height*bell((index(i)-centre)/sigma) })}
	}))
	b.Run("gaussian2d", wholeJob(gaussian2d.Start, gaussian2d.Stats, func(o rt.Options) func(gaussian2d.Data, gaussian2d.Params) (gaussian2d.Result, error) {
		return (&gaussian2d.Solver{Options: o}).Fit
	}, func(r *gaussian2d.Result) gaussian2d.Params { return r.Params }, func() gaussian2d.Data {
		x, y := curve(49, func(i int) float64 { return index(i % 7) }), curve(49, func(i int) float64 { return index(i / 7) })
		height, x0, y0, sigma := near(100), near(3), near(3), near(1.2)
		return gaussian2d.Data{X: x, Y: y, Z: noisy(49, func(i int) float64 { return 10 + height*bell(math.Hypot(x[i]-x0, y[i]-y0)/sigma) })}
	}))
	b.Run("doseresponse", wholeJob(doseresponse.Start, doseresponse.Stats, func(o rt.Options) func(doseresponse.Data, doseresponse.Params) (doseresponse.Result, error) {
		return (&doseresponse.Solver{Options: o}).Fit
	}, func(r *doseresponse.Result) doseresponse.Params { return r.Params }, func() doseresponse.Data {
		x, ec50, hill := curve(24, func(i int) float64 { return math.Pow(3, index(i/3)) }), near(50), near(1.2)
		return doseresponse.Data{X: x, Y: noisy(24, func(i int) float64 { return 10 + 100/(1+math.Pow(ec50/x[i], hill)) })}
	}))
	b.Run("biexponential", wholeJob(biexponential.Start, biexponential.Stats, func(o rt.Options) func(biexponential.Data, biexponential.Params) (biexponential.Result, error) {
		return (&biexponential.Solver{Options: o}).Fit
	}, func(r *biexponential.Result) biexponential.Params { return r.Params }, func() biexponential.Data {
		k1, k2 := near(0.12), near(0.015)
		return biexponential.Data{X: curve(256, index), Y: noisy(256, func(i int) float64 { return 60*math.Exp(-k1*index(i)) + 40*math.Exp(-k2*index(i)) + 10 })}
	}))
}

// wholeJob returns the benchmark of one model. The tasks take turns, and each one's least time counts, so that a busy machine spoils no ratio.
func wholeJob[D, P, R, S any](start func(D) P, stats func(D, P) (S, error), solver func(rt.Options) func(D, P) (R, error), params func(*R) P, draw func() D) func(*testing.B) {
	// So many curves keep the processor from learning their branches.
	const curves = 500

	return func(b *testing.B) {
		data, starts, results := make([]D, curves), make([]P, curves), make([]R, curves)
		for i := range data {
			data[i] = draw()
		}
		fit, fitWithErrors := solver(rt.Options{}), solver(rt.Options{StdErr: true})
		tasks := []struct {
			unit  string
			do    func(i int) error
			least time.Duration
		}{
			{unit: "Start/Fit", do: func(i int) error { starts[i] = start(data[i]); return nil }},
			{unit: "ns/Fit", do: func(i int) (err error) { results[i], err = fit(data[i], starts[i]); return err }},
			{unit: "StdErr/Fit", do: func(i int) (err error) { results[i], err = fitWithErrors(data[i], starts[i]); return err }},
			{unit: "Stats/Fit", do: func(i int) error { _, err := stats(data[i], params(&results[i])); return err }},
		}
		for b.Loop() {
			for j := range tasks {
				task, began := &tasks[j], time.Now()
				for i := range curves {
					if err := task.do(i); err != nil {
						b.Fatal(err)
					}
				}
				if took := time.Since(began); task.least == 0 || took < task.least {
					task.least = took
				}
			}
		}
		b.ReportMetric(0, "ns/op")
		for _, task := range tasks {
			b.ReportMetric(float64(task.least)/rt.If(task.unit == "ns/Fit", curves, float64(tasks[1].least)), task.unit)
		}
	}
}

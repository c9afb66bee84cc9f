package main

// #include <stdint.h>
// void fit_spots(int count, const uint16_t* counts, double tolerance, double* params, double* errors);
import "C"

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/optgen/optgen/cmd/optgen/benchmark/spot"
)

const side, pixels = 7, 49

func spotMean(p []float64, i int) float64 {
	dx, dy := float64(i%side)-p[1], float64(i/side)-p[2]
	return p[4] + p[0]*math.Exp(-(dx*dx+dy*dy)/(2*p[3]*p[3]))
}

func deviance(p []float64, counts []uint16) (sum float64) {
	for i, count := range counts {
		mean, z := spotMean(p, i), float64(count)
		if sum += 2 * (mean - z); z > 0 {
			sum += 2 * z * math.Log(z/mean)
		}
	}
	return sum
}

func poisson(random *rand.Rand, mean float64) (count uint16) {
	for time := random.ExpFloat64(); time < mean; time += random.ExpFloat64() {
		count++
	}
	return count
}

// spotJobs go from raw counts to parameters and errors. A fit's height is heights[fit%len(heights)].
func spotJobs(seed uint64) []job {
	return []job{spotJob("spots", seed, 150), spotJob("rough-spots", seed, 150, 150, 150, 25, 0)}
}

func spotJob(name string, seed uint64, heights ...float64) job {
	const fits = 4000
	random := rand.New(rand.NewPCG(seed, 1))
	around := func(middle, reach float64) float64 { return middle + reach*(2*random.Float64()-1) }
	d := spot.Data{X: make([]float64, pixels), Y: make([]float64, pixels)}
	for i := range pixels {
		d.X[i], d.Y[i] = float64(i%side), float64(i/side)
	}
	var counts []uint16
	for f := range fits {
		truth := []float64{heights[f%len(heights)] * around(1, 0.3), around(3, 0.6), around(3, 0.6), around(1.2, 0.2), around(10, 3)}
		for i := range pixels {
			counts = append(counts, poisson(random, spotMean(truth, i)))
		}
	}
	results, params, errors := make([]spot.Result, fits), make([]float64, 5*fits), make([]float64, 5*fits)
	solver := spot.Solver{Options: spot.Options{Workers: 1, StdErr: true}}
	j := job{name: name, fits: fits}
	j.ours = func(tolerance float64) {
		solver.Options.Tolerance = tolerance
		_ = spot.FitStack(context.Background(), &solver, results, d, counts, nil)
	}
	j.expert = func(tolerance float64) {
		C.fit_spots(fits, (*C.uint16_t)(&counts[0]), C.double(tolerance), (*C.double)(&params[0]), (*C.double)(&errors[0]))
	}
	j.ourCost = func(f int) float64 {
		p := results[f].Params
		return deviance([]float64{p.Height, p.X0, p.Y0, p.Width, p.Base}, counts[f*pixels:][:pixels])
	}
	j.expertCost = func(f int) float64 { return deviance(params[5*f:], counts[f*pixels:][:pixels]) }
	j.clear = func(f int) bool { return heights[f%len(heights)] > 0 }
	j.converged = func(f int) bool { return results[f].Status == spot.Converged }
	j.check = func() error {
		off := 0
		for f := range fits {
			if j.clear(f) && !(math.Abs(results[f].StdErr.X0/errors[5*f+1]-1) < 0.05) {
				off++
			}
		}
		if off > fits/50 {
			return fmt.Errorf("%d standard errors are not the expert's", off)
		}
		return nil
	}
	return j
}

package generated_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/optgen/optgen/generated/decay"
	"github.com/optgen/optgen/generated/michaelismenten"
)

// The temperatures of two drinks, as they cool.
var (
	minutes = []float64{0, 2, 5, 10, 15, 20, 30, 40, 50, 60}
	glass   = []float64{90.0, 81.1, 69.8, 55.0, 44.8, 37.4, 28.6, 24.9, 22.9, 21.7}
	mug     = []float64{88.4, 82.1, 74.4, 63.9, 54.6, 47.6, 38.1, 31.9, 28.0, 25.3}
)

// Every package has the same functions. Start takes the first guess from the data, and Stats describes the fit.
func Example() {
	d := decay.Data{X: minutes, Y: mug}
	result, err := decay.Fit(d, decay.Start(d))
	if err != nil {
		log.Fatal(err)
	}
	stats, err := decay.Stats(d, result.Params)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the half-life is %.2f ± %.2f minutes\n", stats.Derived.HalfLife, stats.DerivedStdErr.HalfLife)
	// Output: the half-life is 15.02 ± 0.18 minutes
}

// A Solver can hold a parameter at its start.
func Example_fixed() {
	d := decay.Data{X: minutes, Y: mug}
	s, start := decay.Solver{Fixed: decay.Mask{C: true}}, decay.Start(d)
	start.C = 21
	result, err := s.Fit(d, start)
	fmt.Printf("k = %.3f, c = %v, error %v\n", result.Params.K, result.Params.C, err)
	// Output: k = 0.046, c = 21, error <nil>
}

// An error says why there is no minimum, or where the data are at fault.
func Example_badData() {
	d := decay.Data{X: []float64{0, 1, 2, 3, 4}, Y: []float64{5, 3, math.NaN(), 1.5, 1.2}}
	_, err := decay.Fit(d, decay.Start(d))
	if bad, ok := errors.AsType[*decay.DataError](err); ok {
		fmt.Println("column", bad.Column, "row", bad.Row)
	}
	// Output: column y row 2
}

// FitStack fits curves that share their x, straight from a camera's integers.
func Example_stack() {
	pixels := []uint16{
		810, 410, 210, 110, 60, 35,
		739, 253, 91, 37, 19, 13,
	}
	x, results := []float64{0, 1, 2, 3, 4, 5}, make([]decay.Result, 2)
	if err := decay.FitStack(context.Background(), new(decay.Solver), results, decay.Data{X: x}, pixels, nil); err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("%v: falls by a factor of %.3f in each frame\n", r.Status, math.Exp(r.Params.K))
	}
	// Output:
	// converged: falls by a factor of 2.000 in each frame
	// converged: falls by a factor of 3.000 in each frame
}

// FitShared gives the two drinks one room temperature, and a rate each.
func Example_shared() {
	drinks := []decay.Data{{X: minutes, Y: glass}, {X: minutes, Y: mug}}
	result, err := new(decay.Solver).FitShared(context.Background(), drinks, decay.Mask{C: true}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("room %.1f, rates %.3f and %.3f\n", result.Whole.Params.C, result.Sets[0].Params.K, result.Sets[1].Params.K)
	// Output: room 20.8, rates 0.071 and 0.045
}

// Profile gives intervals that follow the curvature of the model, so they need not be symmetric.
func Example_profile() {
	d := michaelismenten.Data{X: []float64{0.2, 0.5, 1, 1.5, 2, 3}, Y: []float64{0.7, 1.3, 2.9, 3.4, 4.5, 5.4}}
	var s michaelismenten.Solver
	result, err := s.Fit(d, michaelismenten.Start(d))
	if err != nil {
		log.Fatal(err)
	}
	intervals, err := s.Profile(context.Background(), d, result.Params, 0.95)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("km = %.2f, from %.2f to %.2f\n", result.Params.Km, intervals.Low.Km, intervals.High.Km)
	// Output: km = 3.24, from 1.76 to 7.31
}

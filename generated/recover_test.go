package generated_test

import (
	"flag"
	"fmt"
	"math"
	"reflect"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/specs"
)

var trials = flag.Int("trials", 200, "random data sets for each model")

// checker tests one model.
type checker func(t *testing.T)

func TestRecoversKnownParameters(t *testing.T) {
	for _, name := range specs.Names() {
		if check, ok := models[name]; ok {
			t.Run(name, check)
		} else {
			t.Errorf("%s has no entry in models", name)
		}
	}
}

// recovers tests a package's Start, Fit and Stats on data from draw.
func recovers[D, P, R, S any](start func(D) P, fit func(D, P) (R, error), stats func(D, P) (S, error), draw func(*trial) (D, P)) checker {
	attempt := func(r *trial) error {
		d, truth := draw(r)
		result, err := fit(d, start(d))
		if err != nil {
			return err
		}
		// The best fit can be no worse than the truth, whose residuals are the noise.
		if rss := field[float64](result, "RSS"); !(rss <= 1.001*r.truthRSS) {
			return fmt.Errorf("RSS is %.4g times that of the true parameters", rss/r.truthRSS)
		}
		found := field[P](result, "Params")
		s, err := stats(d, found)
		if err != nil {
			return err
		}
		// The errors are rescaled to the true noise, of which few rows give a poor estimate.
		scale := math.Sqrt(r.truthRSS / float64(field[int](s, "Rows")) / field[float64](s, "ReducedChiSquare"))
		got, stderr, roles := numbers(found), numbers(field[P](s, "StdErr")), reflect.ValueOf(s).FieldByName("Roles")
		for i, want := range numbers(truth) {
			onBound := roles.Index(i).Interface() == rt.OnBound
			if got[i] != want && !onBound && !(math.Abs(got[i]-want) <= 6*scale*stderr[i]) {
				return fmt.Errorf("got %+v, want %+v: parameter %d has a standard error of %g", found, truth, i, stderr[i])
			}
		}
		return nil
	}
	return func(t *testing.T) {
		for seed := range *trials {
			if err := attempt(newTrial(seed)); err != nil {
				t.Errorf("seed %d: %v", seed, err)
			}
		}
		t.Run("allocations", func(t *testing.T) {
			for seed := range 20 {
				d, _ := draw(newTrial(seed))
				if n := testing.AllocsPerRun(2, func() { _, _ = fit(d, start(d)) }); n > 0 {
					t.Fatalf("seed %d: Start and Fit allocate %v times", seed, n)
				}
			}
		})
	}
}

// field returns a field that every package's struct has, which generics cannot name.
func field[T, S any](s S, name string) T {
	return reflect.ValueOf(s).FieldByName(name).Interface().(T)
}

// numbers flattens a struct of numbers and arrays of them.
func numbers[P any](p P) (all []float64) {
	for _, f := range reflect.ValueOf(p).Fields() {
		if f.CanFloat() {
			all = append(all, f.Float())
			continue
		}
		for i := range f.Len() {
			all = append(all, f.Index(i).Float())
		}
	}
	return all
}

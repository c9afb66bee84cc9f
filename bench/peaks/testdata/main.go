// This program prints a table of the times of a fit, each the least of several, averaged over a few spectra.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"reflect"
	"time"

	"github.com/optgen/optgen/cmd/optgen/internal/baseline"
	rt "github.com/optgen/optgen/runtime"
)

const (
	spectra     = 4
	rowsPerPeak = 40
	spacing     = 10 // of the peaks, whose standard deviations are about 2
	noise       = 0.03
)

var rounds = flag.Int("rounds", 10, "the runs of each fit")

// model is a generated package. Its functions prepare for a fit, so that only the fitting is timed.
type model struct {
	params             int
	generated, generic func(s spectrum, tolerance float64) (fit func() (rss float64, converged bool))
}

type spectrum struct{ x, y, start []float64 }

func bind[S, D, P, R any](fit func(*S, D, P) (R, error), residuals, jacobian func([]float64, D, P)) model {
	m := model{params: reflect.TypeFor[P]().NumField()}
	m.generated = func(s spectrum, tolerance float64) func() (float64, bool) {
		solver, d, start := new(S), toStruct[D]([][]float64{s.x, s.y}), toStruct[P](s.start)
		reflect.ValueOf(solver).Elem().FieldByName("Options").Set(reflect.ValueOf(rt.Options{Tolerance: tolerance}))
		res := new(R)
		rss := reflect.ValueOf(res).Elem().FieldByName("RSS")
		return func() (float64, bool) {
			var err error
			*res, err = fit(solver, d, start)
			return rss.Float(), err == nil
		}
	}
	m.generic = func(s spectrum, tolerance float64) func() (float64, bool) {
		d := toStruct[D]([][]float64{s.x, s.y})
		problem := baseline.Problem{
			Rows: len(s.x), Tolerance: tolerance,
			Residuals: func(dst, x []float64) { residuals(dst, d, toStruct[P](x)) },
			Jacobian:  func(dst, x []float64) { jacobian(dst, d, toStruct[P](x)) },
		}
		return func() (float64, bool) {
			res := problem.Solve(s.start)
			return res.RSS, res.Converged
		}
	}
	return m
}

func toStruct[S, F any](fields []F) (s S) {
	for i := range fields {
		*reflect.ValueOf(&s).Elem().Field(i).Addr().Interface().(*F) = fields[i]
	}
	return s
}

// draw returns a noisy spectrum. Its starts are up to a fifth off, or zero for the amplitudes unless they are given.
func draw(params int, seed uint64, amplitudes bool) (s spectrum) {
	random, peaks := rand.New(rand.NewPCG(seed, 0)), params/3
	around := func(centre, reach float64) float64 { return centre + reach*(2*random.Float64()-1) }
	rows := int(math.Round(rowsPerPeak * float64(params) / 3))
	for i := range rows {
		s.x = append(s.x, float64(spacing*peaks*i)/float64(rows))
		s.y = append(s.y, noise*random.NormFloat64()+rt.If(params%3 > 0, 0.3, 0))
	}
	for i := range peaks {
		a, m, w := around(2, 1), around(spacing*(float64(i)+0.5), 1), around(2, 0.5)
		for j, x := range s.x {
			s.y[j] += a * math.Exp(-0.5*(x-m)*(x-m)/(w*w))
		}
		s.start = append(s.start, rt.If(amplitudes, around(a, a/5), 0), around(m, w/5), around(w, w/5))
	}
	s.start = append(s.start, make([]float64, params%3)...)
	return s
}

// timeFit returns the least time of a fit in microseconds, and its sum of squares.
func timeFit(fit func() (float64, bool), runs int) (least, rss float64) {
	least = math.Inf(1)
	for range runs {
		began := time.Now()
		value, converged := fit()
		least, rss = min(least, float64(time.Since(began))/1e3), value
		if !converged {
			log.Fatal("a fit has not converged")
		}
	}
	return least, rss
}

// compare returns the mean time of the generated solver, and how many times as fast it is.
func (m model) compare(amplitudes bool, tolerance float64) (micros, ratio float64) {
	var ours, theirs float64
	for seed := range uint64(spectra) {
		s := draw(m.params, seed, amplitudes)
		// A short run is more easily disturbed, so it is repeated more.
		a, ourRSS := timeFit(m.generated(s, tolerance), 5**rounds)
		b, theirRSS := timeFit(m.generic(s, tolerance), *rounds)
		if math.Abs(ourRSS-theirRSS) > 1e-6*theirRSS {
			log.Fatalf("with %d parameters the sums of squares are %v and %v", m.params, ourRSS, theirRSS)
		}
		ours, theirs = ours+a, theirs+b
	}
	return ours / spectra, theirs / ours
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	fmt.Println("| parameters | rows | default, µs | ratio | 1e-8, µs | ratio | no amplitudes, µs | ratio | and 1e-8, µs | ratio |")
	fmt.Println("| ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
	for _, m := range models {
		fmt.Printf("| %d | %d |", m.params, len(draw(m.params, 0, true).x))
		for _, amplitudes := range []bool{true, false} {
			for _, tolerance := range []float64{0, 1e-8} {
				micros, ratio := m.compare(amplitudes, tolerance)
				fmt.Printf(" %.1f | %.1f |", micros, ratio)
			}
		}
		fmt.Println()
	}
}

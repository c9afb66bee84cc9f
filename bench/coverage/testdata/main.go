// This program prints a Markdown table of the coverage of the intervals. Its fitters are generated.
package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
)

const level = 0.95

// The kinds of interval.
const (
	linear = iota
	profile
	bootstrap
	kinds
)

// intervals has the ends for each parameter, and then for any derived values.
type intervals [][2]float64

func (v intervals) and(more intervals) intervals { return append(v, more...) }

// results has one data set's intervals of each kind.
type results [kinds]intervals

// fitter fits a data set, and fails if the fit or its bootstrap does.
type fitter func(x, y, start []float64, resamples int, seed uint64) (results, error)

func structOf[T any](numbers []float64) (t T) {
	for i, x := range numbers {
		reflect.ValueOf(&t).Elem().Field(i).SetFloat(x)
	}
	return t
}

func intervalsOf[T any](low, high T) (v intervals) {
	for i := range reflect.TypeFor[T]().NumField() {
		v = append(v, [2]float64{reflect.ValueOf(low).Field(i).Float(), reflect.ValueOf(high).Field(i).Float()})
	}
	return v
}

// simulate returns the results of the data sets whose fit converged.
func (s scenario) simulate(trials, resamples int, seed uint64) (all []results) {
	random := rand.New(rand.NewPCG(seed, 0))
	x, y := make([]float64, s.rows), make([]float64, s.rows)
	for range trials {
		for i := range x {
			x[i] = s.first + (s.last-s.first)*float64(i)/float64(s.rows-1)
			y[i] = s.observe(x[i], random)
		}
		if r, err := fitters[s.spec](x, y, s.truth, resamples, random.Uint64()); err == nil {
			all = append(all, r)
		}
	}
	return all
}

// cell returns the percentage of the intervals that hold the truth, and those of the intervals that lie below it and above it.
func cell(all []results, kind int, w watched) string {
	var count, low, high float64
	for _, r := range all {
		if w.place >= len(r[kind]) || math.IsNaN(r[kind][w.place][0]) {
			continue
		}
		switch count++; {
		case r[kind][w.place][1] < w.truth:
			low++
		case r[kind][w.place][0] > w.truth:
			high++
		}
	}
	if count == 0 {
		return "none"
	}
	return fmt.Sprintf("%.1f (%.1f, %.1f)", 100*(count-low-high)/count, 100*low/count, 100*high/count)
}

func main() {
	trials, resamples, seed := flag.Int("trials", 0, ""), flag.Int("resamples", 0, ""), flag.Uint64("seed", 1, "")
	flag.Parse()
	fmt.Println("| data | rows | fits | value | linear | profile | bootstrap |\n| --- | ---: | ---: | --- | ---: | ---: | ---: |")
	for _, s := range scenarios {
		if fitters[s.spec] == nil {
			continue
		}
		all := s.simulate(*trials, *resamples, *seed)
		for _, w := range s.watched {
			fmt.Printf("| %s | %d | %d | `%s` | %s | %s | %s |\n", s.about, s.rows, len(all), w.name, cell(all, linear, w), cell(all, profile, w), cell(all, bootstrap, w))
		}
	}
}

// Command coverage measures how often each kind of confidence interval holds the true value, on seeded simulations.
//
//	go run ./bench/coverage [-trials N] [-resamples N] [-seed N] [SPEC ...]
//
// It generates a package for each spec in testdata, or for those that are named, and runs the program in testdata on them.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/optgen/optgen/bench/internal/scratch"
)

var specs = []string{"michaelis", "decay", "biexponential", "peak", "counts", "huber", "l1", "orthogonal", "weibull"}

func main() {
	log.SetFlags(0)
	trials := flag.Int("trials", 1000, "data sets for each row of the table")
	resamples := flag.Int("resamples", 199, "resamples for each bootstrap")
	seed := flag.Uint64("seed", 1, "seed of the data")
	flag.Parse()
	chosen := flag.Args()
	for _, name := range chosen {
		if !slices.Contains(specs, name) {
			log.Fatalf("coverage: there is no spec %q; there are %v", name, specs)
		}
	}
	if len(chosen) == 0 {
		chosen = specs
	}
	err := module(chosen).Go("", os.Stdout, "run", ".", fmt.Sprint("-trials=", *trials), fmt.Sprint("-resamples=", *resamples), fmt.Sprint("-seed=", *seed))
	if err != nil {
		log.Fatal("coverage: ", err)
	}
}

// binding makes a fitter of a generated package.
const binding = `%[1]q: func(x, y, start []float64, resamples int, seed uint64) (r results, err error) {
	d, s := %[1]s.Data{X: x, Y: y}, %[1]s.Solver{}
	fit, err := s.Fit(d, structOf[%[1]s.Params](start))
	if err != nil {
		return r, err
	}
	if stats, err := s.Stats(d, fit.Params); err == nil {
		low, high := stats.Interval(level)
		r[linear] = intervalsOf(low, high)
	}
	if v, err := s.Profile(context.Background(), d, fit.Params, level); err == nil {
		r[profile] = intervalsOf(v.Low, v.High)
	}
	v, err := s.Bootstrap(context.Background(), d, fit.Params, level, resamples, seed)
	r[bootstrap] = intervalsOf(v.Low, v.High).and(intervalsOf(v.DerivedLow, v.DerivedHigh))
	return r, err
},
`

func module(specs []string) scratch.Module {
	m := scratch.Module{Files: []string{"bench/coverage/testdata/*.go"}}
	var imports, fitters string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(specs))) {
		m.Files = append(m.Files, "bench/coverage/testdata/"+name+".yaml")
		imports += fmt.Sprintf("import \"github.com/optgen/optgen/cmd/optgen/benchmark/%s\"\n", name)
		fitters += fmt.Sprintf(binding, name)
	}
	m.Made = map[string]string{"fitters.go": "package main\nimport \"context\"\n" + imports + "var fitters = map[string]fitter{\n" + fitters + "}\n"}
	return m
}

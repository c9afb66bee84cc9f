// Command starts measures how often the catalogue's own starts lead a fit astray on noisy data.
//
//	go run ./bench/starts [-trials N] [-seed N] [MODEL ...]
//
// It fits each seeded random data set from the package's Start and from the true
// parameters, and prints a Markdown table of how often the first fit is the worse.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
)

// outcome is how one fit ended.
type outcome struct {
	rss       float64
	converged bool
	growing   bool // a term that should decay has a negative rate
}

// tally counts data sets whose fit from the truth converged. The others have no answer to compare with.
type tally struct {
	compared int
	higher   int // the fit from Start ended with a higher sum of squares
	astray   int // higher by more than the variance of the noise, or higher with a growing term
}

// sameMinimum is the share by which two sums of squares may differ at one minimum.
const sameMinimum = 1e-6

func measure(m model, seed uint64, trials int) (t tally) {
	for i := range uint64(trials) {
		r := &trial{Rand: rand.New(rand.NewPCG(seed, i))}
		fromStart, fromTruth := m.fit(r)
		if !fromTruth.converged {
			continue
		}
		t.compared++
		if excess := fromStart.rss - fromTruth.rss; !(excess <= sameMinimum*fromTruth.rss) {
			t.higher++
			if !(excess <= r.noise*r.noise) || fromStart.growing {
				t.astray++
			}
		}
	}
	return t
}

func (t tally) percent(count int) float64 { return 100 * float64(count) / float64(t.compared) }

func main() {
	log.SetFlags(0)
	trials, seed := flag.Int("trials", 5000, "data sets for each model"), flag.Uint64("seed", 1, "seed of the data")
	flag.Parse()
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(models, func(m model) bool { return m.name == name }) {
			log.Fatalf("starts: there is no measurement of %q", name)
		}
	}
	if *trials < 1 {
		log.Fatal("starts: -trials must be at least 1")
	}
	fmt.Println("| model | compared | astray | any higher |\n| --- | ---: | ---: | ---: |")
	for _, m := range models {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), m.name) {
			t := measure(m, *seed, *trials)
			fmt.Printf("| `%s` | %d | %.1f%% | %.1f%% |\n", m.name, t.compared, t.percent(t.astray), t.percent(t.higher))
		}
	}
}

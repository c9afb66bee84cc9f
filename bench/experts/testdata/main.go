// The race against experts' code. The command in the folder above builds and runs it.
package main

// #cgo CXXFLAGS: -std=c++20 -O3 -march=native -ffast-math
import "C"

import (
	"flag"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"time"
)

// A job is many data sets, and two solvers that fit them all at a tolerance.
type job struct {
	name         string
	fits         int
	ours, expert func(tolerance float64)
	// The costs are at each side's last answers, in chi-squares. This program's own formulas give them, but for
	// differential equations, where the generated Residuals does.
	ourCost, expertCost func(fit int) float64
	// clear says that a data set has an unmistakable minimum. converged is our status.
	clear, converged func(fit int) bool
	// check, if there is one, returns a fault in our last answers.
	check func() error
}

var ladder = []float64{1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10}

const (
	within = 1e-3 // of the least chi-square, which is about a thirtieth of a standard error
	share  = 0.99
)

// reached returns the share of the clear data sets whose cost is near the least.
func (j *job) reached(cost func(int) float64, least []float64) float64 {
	near, all := 0, 0
	for f := range j.fits {
		if j.clear(f) {
			if all++; cost(f) <= least[f]+within {
				near++
			}
		}
	}
	return float64(near) / float64(all)
}

// loosest returns the loosest tolerance at which a solver is good enough.
func (j *job) loosest(solve func(float64), cost func(int) float64, least []float64) (float64, bool) {
	for _, tolerance := range ladder {
		if solve(tolerance); j.reached(cost, least) >= share {
			return tolerance, true
		}
	}
	return ladder[len(ladder)-1], false
}

// race returns the least nanoseconds a fit of the expert, of ours, and of ours at the default tolerance.
func (j *job) race(rounds int) (ns [3]float64, fault error) {
	j.ours(0)
	j.expert(ladder[len(ladder)-1])
	least := make([]float64, j.fits)
	for f := range least {
		least[f] = math.Inf(1)
		for _, cost := range []float64{j.ourCost(f), j.expertCost(f)} {
			if cost < least[f] {
				least[f] = cost
			}
		}
	}
	theirs, ok := j.loosest(j.expert, j.expertCost, least)
	if !ok {
		fault = fmt.Errorf("the expert never reaches our minima")
	}
	ours, ok := j.loosest(j.ours, j.ourCost, least)
	verified := 0
	for f := range j.fits {
		if !j.clear(f) || j.converged(f) {
			verified++
		}
	}
	switch {
	case !ok:
		fault = fmt.Errorf("we never reach the minima")
	case float64(verified) < share*float64(j.fits):
		fault = fmt.Errorf("%d clear fits did not converge", j.fits-verified)
	case j.check != nil && fault == nil:
		fault = j.check()
	}
	turns := []func(){func() { j.expert(theirs) }, func() { j.ours(ours) }, func() { j.ours(0) }}
	ns = [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	for range rounds {
		for k, turn := range turns {
			began := time.Now()
			turn()
			ns[k] = min(ns[k], float64(time.Since(began))/float64(j.fits))
		}
	}
	return ns, fault
}

func main() {
	rounds := flag.Int("rounds", 9, "")
	seed := flag.Uint64("seed", 1, "of the data")
	flag.Parse()
	runtime.GOMAXPROCS(1)
	jobs := slices.Concat(spotJobs(*seed), poseJobs(*seed), dynamicJobs(*seed))
	fmt.Println("| job | expert, ns | ours, ns | at the default tolerance, ns | ratio | at the default tolerance |\n| --- | ---: | ---: | ---: | ---: | ---: |")
	worst, logs, fullLogs, count, sound := math.Inf(1), 0.0, 0.0, 0.0, true
	for _, j := range jobs {
		if flag.NArg() > 0 && !slices.Contains(flag.Args(), j.name) {
			continue
		}
		ns, fault := j.race(*rounds)
		fmt.Printf("| %s | %.0f | %.0f | %.0f | %.2f | %.2f |\n", j.name, ns[0], ns[1], ns[2], ns[0]/ns[1], ns[0]/ns[2])
		if fault != nil {
			sound = false
			fmt.Println("  ", fault)
		}
		worst, logs, fullLogs, count = min(worst, ns[0]/ns[1]), logs+math.Log(ns[0]/ns[1]), fullLogs+math.Log(ns[0]/ns[2]), count+1
	}
	ratio, fullRatio := math.Exp(logs/count), math.Exp(fullLogs/count)
	fmt.Printf("\nagainst the experts: %.2fx (least %.2fx), %.2fx at the default tolerance; answers as good: %t\n", ratio, worst, fullRatio, sound)
	if !sound {
		os.Exit(1)
	}
}

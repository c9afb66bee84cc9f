// Command photons fits simulated pixels of a lifetime image with the catalogue's lifetime model, from empty to bright.
//
//	go run ./bench/photons [-pixels N]
//
// For each brightness it prints the time of a fit from the model's own starts on one core, and how the fits end.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"time"

	"github.com/optgen/optgen/generated/lifetime"
	"gonum.org/v1/gonum/stat/distuv"
)

const (
	channels     = 256
	channelWidth = 0.05 // ns
	background   = 0.1  // counts in a channel
	// missed is the excess of the cost over that of the fit from the truth at which a fit counts as astray.
	// The cost is a negative log-likelihood, so this is one standard error.
	missed = 0.5
)

// image has pixels that share their times and their instrument response.
type image struct {
	data   lifetime.Data
	counts []float64
	truths []lifetime.Params
}

// draw simulates pixels whose decays have that many photons on average, and lifetimes from 0.5 to 4 ns.
func draw(pixels int, photons float64) (im image) {
	random, area := rand.New(rand.NewPCG(1, uint64(photons))), 0.0
	for i := range channels {
		t := channelWidth * float64(i)
		im.data.T, im.data.Irf = append(im.data.T, t), append(im.data.Irf, math.Exp(-(t-1.5)*(t-1.5)/(2*0.1*0.1)))
		area += im.data.Irf[i]
	}
	im.data.Y = make([]float64, channels)
	means := make([]float64, channels)
	for range pixels {
		p := lifetime.Params{Background: background, Tau: 0.5 + 3.5*random.Float64(), Delay: 0.1 * (2*random.Float64() - 1)}
		p.Amplitude = photons / (p.Tau * area)
		lifetime.Predict(means, im.data, p)
		for _, mean := range means {
			im.counts = append(im.counts, distuv.Poisson{Lambda: mean, Src: random}.Rand())
		}
		im.truths = append(im.truths, p)
	}
	return im
}

func (im *image) pixel(i int) lifetime.Data {
	d := im.data
	d.Y = im.counts[i*channels:][:channels]
	return d
}

// fitEach fits the pixels one by one, and fitStack all together. A failure is in its Result's Status.
func (im *image) fitEach(s *lifetime.Solver, results []lifetime.Result) {
	for i := range results {
		d := im.pixel(i)
		results[i], _ = s.Fit(d, lifetime.Start(d))
	}
}

func (im *image) fitStack(s *lifetime.Solver, results []lifetime.Result) {
	if err := lifetime.FitStack(context.Background(), s, results, im.data, im.counts, nil); err != nil {
		log.Fatal(err)
	}
}

// microsPerFit returns the least time of several runs.
func microsPerFit(effort lifetime.Effort, results []lifetime.Result, run func(*lifetime.Solver, []lifetime.Result)) float64 {
	const runs = 3
	s, least := lifetime.Solver{Options: lifetime.Options{Workers: 1, Effort: effort}}, math.Inf(1)
	for range runs {
		began := time.Now()
		run(&s, results)
		least = min(least, time.Since(began).Seconds())
	}
	return 1e6 * least / float64(len(results))
}

// shares returns the percentage of the fits that converged, and of those that end above a converged fit from the truth.
func (im *image) shares(results []lifetime.Result) (converged, astray float64) {
	share := 100 / float64(len(results))
	for i, r := range results {
		if r.Status.Err() == nil {
			converged += share
		}
		if best, err := lifetime.Fit(im.pixel(i), im.truths[i]); err == nil && !(r.Cost <= best.Cost+missed) {
			astray += share
		}
	}
	return converged, astray
}

func main() {
	log.SetFlags(0)
	pixels := flag.Int("pixels", 2000, "pixels for each brightness")
	flag.Parse()
	if *pixels < 1 {
		log.Fatal("photons: -pixels must be at least 1")
	}
	fmt.Println("| photons | Fit, µs | FitStack, µs | with Quick, µs | converged | astray | converged with Quick |\n| ---: | ---: | ---: | ---: | ---: | ---: | ---: |")
	for _, photons := range []float64{0, 30, 100, 1000, 10000, 100000} {
		im, results, quick := draw(*pixels, photons), make([]lifetime.Result, *pixels), make([]lifetime.Result, *pixels)
		fmt.Printf("| %.0f | %.1f | %.1f | %.1f |", photons, microsPerFit(lifetime.Normal, results, im.fitEach),
			microsPerFit(lifetime.Normal, results, im.fitStack), microsPerFit(lifetime.Quick, quick, im.fitStack))
		converged, astray := im.shares(results)
		quickly, _ := im.shares(quick)
		fmt.Printf(" %.1f%% | %.1f%% | %.1f%% |\n", converged, astray, quickly)
	}
}

package main

import (
	"testing"

	"github.com/optgen/optgen/generated/lifetime"
)

func TestBrightPixelsConvergeAndEmptyOnesEndSoon(t *testing.T) {
	const pixels, mostPassesOnAverage = 100, 200
	var s lifetime.Solver
	bright, empty, results := draw(pixels, 1000), draw(pixels, 0), make([]lifetime.Result, pixels)
	bright.fitStack(&s, results)
	if converged, astray := bright.shares(results); converged < 97.5 || astray > 1.5 {
		t.Errorf("%.0f%% of the bright pixels converged, and %.0f%% went astray", converged, astray)
	}
	empty.fitStack(&s, results)
	passes := 0
	for _, r := range results {
		passes += r.Evaluations
	}
	if passes > pixels*mostPassesOnAverage {
		t.Errorf("an empty pixel takes %d passes on average", passes/pixels)
	}
}

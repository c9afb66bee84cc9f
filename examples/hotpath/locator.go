// Package hotpath finds a spot of light in camera frames, to a fraction of a
// pixel and without allocating.
package hotpath

import (
	"context"

	"example.com/hotpath/spot"
)

//go:generate go tool optgen-generate spot.yaml

// Side is a frame's width and height in pixels.
const Side = 11

// Frame is what the camera delivers, row by row.
type Frame [Side * Side]uint16

type pixels [Side * Side]float64

// Locator fits frames. It keeps all its memory between calls, and serves one goroutine at a time.
type Locator struct {
	solver spot.Solver
	x, y   pixels // every fit shares these columns
	counts pixels
}

// NewLocator returns a Locator that gives a batch that many goroutines, or with 0 every core.
func NewLocator(workers int) *Locator {
	l := new(Locator)
	// Noise limits the position long before the last digits of the cost do.
	l.solver.Options = spot.Options{Tolerance: 1e-8, Workers: workers}
	for i := range l.x {
		l.x[i], l.y[i] = float64(i%Side), float64(i/Side)
	}
	return l
}

// Locate fits one frame, as it arrives.
func (l *Locator) Locate(frame *Frame) (spot.Result, error) {
	for i, n := range frame {
		l.counts[i] = float64(n)
	}
	d := spot.Data{X: l.x[:], Y: l.y[:], Counts: l.counts[:]}
	return l.solver.Fit(d, spot.Start(d))
}

// LocateAll fits a recording, which has one frame after another, into dst. Each result has its own Status.
func (l *Locator) LocateAll(ctx context.Context, dst []spot.Result, recording []uint16) error {
	return spot.FitStack(ctx, &l.solver, dst, spot.Data{X: l.x[:], Y: l.y[:]}, recording, nil)
}

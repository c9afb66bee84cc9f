package runtime

import "github.com/optgen/optgen/runtime/internal/feature"

// Rows are the N rows in which FindPeak and its like search: those of the columns X, Y and, for an image, Z,
// or else those that At returns. A search passes over a row with a value that is not finite, and returns NaNs
// if none is left. It may ask for a row more than once, does not allocate, and is only as exact as a start needs.
type Rows struct {
	N       int
	X, Y, Z []float64
	At      func(i int) (x, y, z float64)
}

// Peak is a peak or dip. Width is its full width at half height.
type Peak struct{ At, Width, Base, Height float64 }

// FindPeak returns the peak or dip that best fits y against x.
func FindPeak(rows Rows) Peak {
	f := feature.Find(feature.Peak, (*feature.Rows)(&rows))
	return Peak{At: f.At, Width: f.Width, Base: f.Base, Height: f.Height}
}

// FindPeak2D is FindPeak for z against x and y. It returns the peak's sections along x and along y.
func FindPeak2D(rows Rows) (sections [2]Peak) {
	f := feature.FindSpot((*feature.Rows)(&rows))
	for i := range sections {
		sections[i] = Peak{At: f.At[i], Width: f.Width[i], Base: f.Base, Height: f.Height}
	}
	return sections
}

// Step is a change from one level to another.
type Step struct{ At float64 }

// FindStep returns the step that best fits y against x.
func FindStep(rows Rows) Step {
	return Step{At: feature.Find(feature.Step, (*feature.Rows)(&rows)).At}
}

// Wave is a sine wave of Frequency periods to a unit of x, times exp(-Damping*x).
type Wave struct{ Frequency, Damping float64 }

// FindWave returns the damped wave that best fits y against x.
func FindWave(rows Rows) Wave {
	f := feature.Find(feature.Wave, (*feature.Rows)(&rows))
	return Wave{Frequency: f.Frequency, Damping: f.Damping}
}

// Decays are the rates of two exponentials, exp(-Fast*x) and exp(-Slow*x).
type Decays struct{ Fast, Slow float64 }

// FindDecays returns the two decays that, with a constant, best fit y against x.
func FindDecays(rows Rows) Decays {
	f := feature.Find(feature.Decays, (*feature.Rows)(&rows))
	return Decays{Fast: f.Fast, Slow: f.Slow}
}

package feature

import "math"

// Shape is what to look for in a curve.
type Shape uint8

// The shapes.
const (
	Peak Shape = iota
	Step
	Wave
	Decays
)

// Found describes a shape. Each search sets the fields that its shape has.
type Found struct {
	At, Width, Base, Height float64
	Frequency, Damping      float64
	Fast, Slow              float64
}

// maxPoints is the most rows that are searched one by one. More are averaged in that many bins.
const maxPoints = 2048

// Find returns the shape that best fits the rows. With no finite row, every field is NaN.
func Find(shape Shape, rows *Rows) Found {
	// Clearing the work space takes time, so it comes in sizes.
	switch {
	case rows.N <= 64:
		var space [64 + 1]point
		return search(shape, rows, space[:])
	case rows.N <= 256:
		var space [256 + 1]point
		return search(shape, rows, space[:])
	}
	return findInMany(shape, rows)
}

//go:noinline
func findInMany(shape Shape, rows *Rows) Found {
	var space [maxPoints + 1]point
	return search(shape, rows, space[:])
}

// search finds the shape, and goes on to a part of the range of x while bins may hide it.
func search(shape Shape, rows *Rows, space []point) Found {
	nan := math.NaN()
	found, within := Found{nan, nan, nan, nan, nan, nan, nan, nan}, everywhere
	resolved := 0.0 // the highest frequency that an earlier, wider search can be trusted with
	for zoom := range maxZooms {
		c := curve{points: space}
		if c.read(rows, within); c.n < 2 {
			if c.n == 1 && zoom == 0 {
				found = Found{At: space[0].x, Base: c.mean}
			}
			break
		}
		var score float64
		switch shape {
		case Peak:
			found, score = c.peak()
			within = around(found.At, zoomReach*c.bin)
			if c.bin == 0 {
				return found
			}
			// A bin's mean stands for count/n rows, which scales its score to that of a row.
			if i, distance := c.rows.furthest(); distance > score*c.unit*math.Sqrt(c.rows.count/float64(c.n)) {
				x, _, _ := rows.row(i)
				within = around(x, zoomReach*c.bin)
			} else if found.Width >= unresolved*c.bin {
				return found
			}
		case Step:
			// Only at an end can the bins hide a step, as they do when x spans many decades.
			found.At = c.step()
			within = around(found.At, 2*zoomReach*c.bin)
			if min(found.At-space[0].x, space[c.n-1].x-found.At) >= unresolved*c.bin {
				return found
			}
		case Decays:
			found.Fast, found.Slow = c.decays()
			return found
		case Wave:
			// A wave that is too fast for the bins, or that they only alias, shows among the earliest rows.
			wave, score := c.wave()
			significant := isClear(score, c.squares, c.n)
			if zoom == 0 || significant && wave.Frequency > resolved {
				found = wave
			}
			if c.bin == 0 {
				return found
			}
			if significant {
				resolved = 1 / (unresolved * c.bin)
			}
			within = interval{space[0].x, space[0].x + c.bin*maxPoints/waveZoom}
		}
	}
	return found
}

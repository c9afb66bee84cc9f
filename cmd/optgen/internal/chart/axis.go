package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/optgen/optgen/cmd/optgen/internal/report"
)

// axis maps numbers to places from 0 to 1. Plots are drawn in those places, so
// that the library meets neither very large numbers nor very narrow ranges.
type axis struct {
	low, high float64
	log       bool
	leastStep float64 // between ticks
}

// margin is the part of the data's range that is left empty at each end.
const margin = 0.04

// extremes returns the least and the greatest finite value, or zeros if there is none.
func extremes(sets ...[]float64) (low, high float64) {
	values := slices.DeleteFunc(slices.Concat(sets...), func(x float64) bool { return !finite(x) })
	if len(values) == 0 {
		return 0, 0
	}
	return slices.Min(values), slices.Max(values)
}

func linearAxis(sets ...[]float64) axis {
	low, high := extremes(sets...)
	const limit = math.MaxFloat64 / 4 // the range must not overflow
	low, high = min(max(low, -limit), limit), min(max(high, -limit), limit)
	size := max(math.Abs(low), math.Abs(high))
	pad := max(margin*(high-low), 1e-14*size)
	switch {
	case size < 1e-290:
		pad = 1
	case low == high:
		pad = size / 10
	}
	return axis{low: low - pad, high: high + pad}
}

// suitableAxis is logarithmic for positive values that span two decades and would crowd at one end otherwise.
func suitableAxis(x []float64) axis {
	low, high := extremes(x)
	if median := slices.Sorted(slices.Values(x))[len(x)/2]; low > 1e-290 && high < 1e290 && high >= 100*low && median < 0.15*high {
		pad := math.Exp(margin * (math.Log(high) - math.Log(low)))
		return axis{low: low / pad, high: high * pad, log: true}
	}
	return linearAxis(x)
}

// place returns NaN for NaN, and keeps anything else within reach of the picture.
func (a axis) place(x float64) float64 {
	t := (x - a.low) / (a.high - a.low)
	if a.log {
		t = (math.Log(max(x, 0)) - math.Log(a.low)) / (math.Log(a.high) - math.Log(a.low))
	}
	return min(max(t, -100), 100)
}

// between returns the number that lies the fraction t of the way from low to high.
func (a axis) between(low, high, t float64) float64 {
	if a.log {
		return math.Exp((1-t)*math.Log(low) + t*math.Log(high))
	}
	return (1-t)*low + t*high
}

// ticks returns at most about n labelled ticks at round numbers.
func (a axis) ticks(n int) plot.ConstantTicks {
	if a.log {
		return a.logTicks(n)
	}
	rough := max((a.high-a.low)/float64(n), a.leastStep)
	power := int(math.Floor(math.Log10(rough)))
	unit := math.Pow10(power)
	multiples := []float64{1, 2, 5, 10}
	multiple := multiples[slices.IndexFunc(multiples, func(m float64) bool { return m == 10 || m*unit >= 0.8*rough })]
	if multiple == 10 {
		multiple, unit, power = 1, 10*unit, power+1
	}
	step := multiple * unit
	format := report.Aligned(max(-a.low, a.high), power)
	var ticks []plot.Tick
	first := math.Ceil(a.low / step)
	for i := range 2 * n {
		if x := (first + float64(i)) * step; x <= a.high {
			ticks = append(ticks, plot.Tick{Value: a.place(x), Label: format(x)})
		}
	}
	if len(ticks) > 4 && len(ticks[1].Label) > 9 { // long labels need more room
		return a.ticks(n - 1)
	}
	return ticks
}

func (a axis) logTicks(n int) (ticks []plot.Tick) {
	first, last := int(math.Floor(math.Log10(a.low))), int(math.Floor(math.Log10(a.high)))
	every := (last-first)/(n+1) + 1
	for power := first; power <= last; power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: a.place(float64(digit) * math.Pow10(power))}
			if digit == 1 && power%every == 0 {
				tick.Label = "1e" + strconv.Itoa(power)
				if first >= -5 && last <= 5 {
					tick.Label = strconv.FormatFloat(math.Pow10(power), 'f', -1, 64)
				}
			}
			if tick.Value >= 0 && tick.Value <= 1 && (tick.Label != "" || every == 1) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

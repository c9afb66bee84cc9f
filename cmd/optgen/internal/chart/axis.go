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
	zero      bool    // a logarithmic axis has a place for zero, to the left of a break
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

// The logarithm of a number outside these has no room for a margin.
const leastLogged, greatestLogged = 1e-290, 1e290

func logged(sets ...[]float64) []float64 {
	return slices.DeleteFunc(slices.Concat(sets...), func(x float64) bool { return !(x > leastLogged && x < greatestLogged) })
}

// suitsLogarithm reports whether no value is negative, and the distinct positive ones span
// two decades and would crowd at one end of a linear axis, as a series of dilutions does. So does a shorter series, if its steps are near one ratio.
func suitsLogarithm(x []float64) bool {
	positive := slices.Compact(slices.Sorted(slices.Values(logged(x))))
	if len(positive) == 0 || slices.ContainsFunc(x, func(x float64) bool { return x < 0 || x > 0 && x <= leastLogged || x >= greatestLogged }) {
		return false
	}
	high := positive[len(positive)-1]
	return high >= 100*positive[0] && positive[len(positive)/2] < 0.15*high || isDilutionSeries(positive)
}

// isDilutionSeries reports whether each of at least five increasing values is about the same multiple of the last. Labels such as 3.1 and 6.3 are rounded.
func isDilutionSeries(x []float64) bool {
	const fewest, leastRatio, rounding = 5, 1.4, 0.1

	ratio := math.Pow(x[len(x)-1]/x[0], 1/float64(len(x)-1))
	for i := 1; i < len(x); i++ {
		if math.Abs(x[i]/x[i-1]/ratio-1) > rounding {
			return false
		}
	}
	return len(x) >= fewest && ratio >= leastRatio
}

// newAxis is logarithmic if that is asked for and some value is positive.
func newAxis(log bool, sets ...[]float64) axis {
	low, high := extremes(logged(sets...))
	if !log || high == 0 {
		return linearAxis(sets...)
	}
	pad := max(math.Exp(margin*(math.Log(high)-math.Log(low))), 1+1e-12)
	if low == high {
		pad = 2
	}
	return axis{low: max(low/pad, leastLogged/10), high: min(high*pad, greatestLogged*10), log: true}
}

// abscissa is newAxis with a place for a zero, such as the control of a dose-response curve.
func abscissa(log bool, x []float64) axis {
	a := newAxis(log, x)
	a.zero = a.log && slices.Contains(x, 0)
	return a
}

// The places of a zero, of the break, and of the start of the logarithmic part.
const zeroPlace, breakPlace, afterBreak = 0.04, 0.09, 0.1

// shows reports whether a number has a place.
func (a axis) shows(x float64) bool { return finite(x) && (!a.log || x > 0 || x == 0 && a.zero) }

// place returns NaN for NaN, and keeps anything else within reach of the picture.
func (a axis) place(x float64) float64 {
	t := (x - a.low) / (a.high - a.low)
	if a.log {
		t = (math.Log(max(x, 0)) - math.Log(a.low)) / (math.Log(a.high) - math.Log(a.low))
	}
	switch {
	case a.zero && x == 0:
		t = zeroPlace
	case a.zero:
		t = afterBreak + t*(1-afterBreak)
	}
	return min(max(t, -100), 100)
}

// grid returns the abscissas of a curve: n at even places, and the data's own, so that it misses no narrow peak.
func (a axis) grid(data []float64, n int) []float64 {
	x := slices.DeleteFunc(slices.Clone(data), func(x float64) bool { return !a.shows(x) })
	low, high := extremes(x)
	if a.zero {
		low = a.low
	}
	for i := range n {
		x = append(x, a.between(low, high, float64(i)/float64(n)))
	}
	slices.Sort(x)
	return slices.Compact(x)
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
	ticks := a.logTicks
	if !a.log || a.high < 8*a.low { // too short for two of 1, 2 and 5
		ticks = a.evenTicks
	}
	if a.zero {
		return append(ticks(n), plot.Tick{Value: zeroPlace, Label: "0"})
	}
	return ticks(n)
}

func (a axis) evenTicks(n int) []plot.Tick {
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
		return a.evenTicks(n - 1)
	}
	return ticks
}

func (a axis) logTicks(n int) (ticks []plot.Tick) {
	first, last := int(math.Floor(math.Log10(a.low))), int(math.Floor(math.Log10(a.high)))
	every := (last-first)/(n+1) + 1
	for power := first; power <= last; power++ {
		for digit := 1; digit <= 9; digit++ {
			tick := plot.Tick{Value: a.place(float64(digit) * math.Pow10(power))}
			if digit == 1 && power%every == 0 || (digit == 2 || digit == 5) && a.high < 100*a.low {
				tick.Label = strconv.Itoa(digit) + "e" + strconv.Itoa(power)
				if first >= -5 && last <= 5 {
					tick.Label = strconv.FormatFloat(float64(digit)*math.Pow10(power), 'f', max(-power, 0), 64)
				}
			}
			if tick.Value >= a.place(a.low) && tick.Value <= 1 && (tick.Label != "" || every == 1) {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

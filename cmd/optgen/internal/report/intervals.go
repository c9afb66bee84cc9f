package report

import (
	"math"
	"slices"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// setIntervals replaces the linear intervals of a converged fit, if the user has asked for others, and adds the warnings about either kind.
func (r *Report) setIntervals(v driver.Intervals) {
	for _, k := range v.Misleading {
		r.warnf("the linear interval of %s misleads, as the cost is far from quadratic across it or a bound cuts it: use --intervals profile", r.Params[k].Name)
	}
	if !r.Intervals.Kind.Refits() {
		return
	}
	var low, high []float64
	if v.Found != nil {
		low, high = v.Found.Low, v.Found.High
	}
	for i, e := range r.estimates() {
		e.Low, e.High, e.refitted = at(low, i), at(high, i), true
	}
	if v.Found == nil {
		r.warnf("there are no %s intervals: %s", r.Intervals.Kind, v.Error)
		return
	}
	r.resamples, r.failed = v.Found.Resamples, v.Found.Failed
	if v.Found.Improvement > 0 {
		r.warnf("the profile found a lower point than the fit's, about which the intervals would be shorter: %s; fit again with these values as --start",
			r.describeMinimum(&driver.Minimum{Params: v.Found.Better, Cost: r.Cost - v.Found.Improvement}))
	}
	if r.failed > 0 {
		r.warnf("the fits of %d of %d resamples did not converge, and each counts at the best point that it reached", r.failed, r.resamples)
	}
	r.warnOfEnds(v.Found)
}

// estimates returns the parameters and then the derived values.
func (r *Report) estimates() (all []*Estimate) {
	for _, part := range [][]Estimate{r.Params, r.Derived} {
		for i := range part {
			all = append(all, &part[i])
		}
	}
	return all
}

// warnOfEnds gives the reason for each end that the data have not set.
func (r *Report) warnOfEnds(v *library.Intervals) {
	var missing []string
	for i, e := range r.estimates() {
		for _, end := range []struct {
			side  string
			value float64
			kind  rt.End
		}{{"lower", v.Low[i], v.LowEnds[i]}, {"upper", v.High[i], v.HighEnds[i]}} {
			switch end.kind {
			case rt.EndAtBound:
				r.warnf("the interval of %s ends at its %s bound, %g: the data do not rule out any value up to there", e.Name, end.side, end.value)
			case rt.EndAtEdge:
				r.warnf("the %s end of the interval of %s, %.6g, is set by the constraints or the model's domain, and not by the data", end.side, e.Name, end.value)
			case rt.EndOpen:
				r.warnf("the interval of %s has no %s end: the data do not rule out any value on that side", e.Name, end.side)
			case rt.EndUnverified:
				r.warnf("the %s end of the interval of %s rests on fits that failed, and may lie farther out", end.side, e.Name)
			case rt.EndNone:
				if e.Role != rt.Fixed && !slices.Contains(missing, e.Name) {
					missing = append(missing, e.Name)
				}
			}
		}
	}
	// A profile has none for derived values, which the text's table says without a warning.
	if len(missing) > 0 && r.Intervals.Kind == driver.Bootstrap {
		r.warnf("there is no bootstrap interval for %s: a value must be determined by the data, and defined in nearly all the resamples", list(missing))
	}
}

// intervalHeading returns that of the text's column, such as "95% profile interval".
func (r *Report) intervalHeading() string {
	if r.Intervals.Kind.Refits() {
		return r.Percent() + " " + string(r.Intervals.Kind) + " interval"
	}
	return r.Percent() + " interval"
}

// derivedNote returns what the text says in the column of intervals, above the derived values.
func (r *Report) derivedNote() string {
	if r.Intervals.Kind == driver.Profile && r.Status == rt.Converged {
		return "(use --intervals bootstrap)"
	}
	return ""
}

// hasInterval reports whether there is an interval to show. One that comes from refits may lack an end.
func (e Estimate) hasInterval() bool {
	if e.refitted {
		return !math.IsNaN(e.Low) || !math.IsNaN(e.High)
	}
	return finite(e.Low) && finite(e.High)
}

// refittedInterval returns the text of an interval that need not be symmetric. An end is rounded like the value, unless
// that would hide it or give it false digits: it then has two digits of its distance from the value, or from zero if that is less.
func (e Estimate) refittedInterval() string {
	// An end within this factor of the standard error is rounded like the value.
	const alike = 10

	if !e.hasInterval() {
		return ""
	}
	format := func(end float64) string {
		distance := min(math.Abs(end-e.Value), math.Abs(end))
		switch {
		case math.IsNaN(end):
			return "?"
		case math.IsInf(end, 0):
			return strings.ToLower(strings.TrimPrefix(significant(end, 1), "+"))
		case distance == 0:
			return significant(end, 10)
		case e.StdErr/alike < distance && distance < alike*e.StdErr:
			return roundingFor(e.Value, e.StdErr).format(end)
		}
		return roundingFor(end, distance).format(end)
	}
	return "[" + format(e.Low) + ", " + format(e.High) + "]"
}

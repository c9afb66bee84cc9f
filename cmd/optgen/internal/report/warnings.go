package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

const (
	listedCorrelation = 0.9
	warnedCorrelation = 0.99
	// Pure noise has a trend measure above 1 in about one fit of four, and above 3 in one of sixty.
	warnedTrend = 3
	// A fit of many groups may have thousands of parameters, of which a warning names only so many.
	mostNamed = 12
)

func (r *Report) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// warn adds the warnings of a converged fit. Every missing standard error gets its reason.
func (r *Report) warn(statsError string) {
	if !r.hasStats {
		r.warnf("there are no standard errors: %s", statsError)
		return
	}
	var undetermined, unexplained, bounded []string
	for i, p := range r.Params {
		switch {
		case p.Role == rt.Undetermined:
			undetermined = append(undetermined, p.Name)
		case p.Role == rt.OnBound:
			if bounded = append(bounded, p.Name); len(bounded) > mostNamed {
				continue
			}
			side, bound := r.nearerBound(i)
			verb := "ended on"
			if p.Value != bound {
				verb = "tends to"
			}
			r.warnf("%s %s its %s bound, %g, so it has no standard error, and the others' errors take it as fixed", p.Name, verb, side, bound)
		case p.Role == rt.Estimated && !finite(p.StdErr):
			unexplained = append(unexplained, p.Name)
		}
	}
	if len(bounded) > mostNamed {
		r.warnf("the same holds for %s", list(bounded[mostNamed:]))
	}
	if len(undetermined) > 0 {
		r.warnf("the data do not determine %s: other values fit as well, so there is no standard error; fix a parameter or simplify the model", list(undetermined))
	}
	for _, d := range r.Derived {
		if !finite(d.StdErr) {
			unexplained = append(unexplained, d.Name)
		}
	}
	switch {
	case len(unexplained) == 0:
	case r.Model.PerRow > 0 && r.stats.DOF <= 0:
		r.warnf("there are no degrees of freedom left to estimate the noise from, so there are no standard errors")
	case r.Model.Loss == "l1" && r.Intervals.Kind != driver.Bootstrap:
		r.warnf("there is no standard error for %s under the loss l1: --intervals bootstrap gives intervals", list(unexplained))
	case r.Model.Loss == "l1" || r.Model.Loss == "linf":
		r.warnf("there is no standard error for %s under the loss %s", list(unexplained), r.Model.Loss)
	default:
		r.warnf("no standard error can be computed for %s at this point", list(unexplained))
	}
	r.warnOfCorrelation()
	if r.stats.Trend > warnedTrend {
		r.warnf("neighbouring residuals follow a trend (measure %.1f): the model may miss a feature of the data, and the errors may be too small", r.stats.Trend)
	}
	r.warnOfOutliers()
}

func (r *Report) warnOfOutliers() {
	outliers := r.Diagnoses.Outliers
	if len(outliers) == 0 || r.Line == nil {
		return
	}
	var named []string
	for _, o := range slices.SortedStableFunc(slices.Values(outliers), func(a, b driver.Outlier) int {
		return cmp.Compare(math.Abs(b.Studentised), math.Abs(a.Studentised))
	}) {
		named = append(named, fmt.Sprintf("%d (%.3g)", r.Line(o.Row), o.Studentised))
	}
	subject, advice := "an outlier, by its studentised residual, on line", "check the data, or use a robust loss"
	if len(named) > 1 {
		subject = "outliers, by their studentised residuals, on lines"
	}
	if r.Model.Loss != "l2" {
		advice = "--fitted gives each row's weight and leverage"
	}
	r.warnf("the data have %s %s; %s", subject, list(named), advice)
}

// warnOfMinima names the minima that a search has found besides the fit's, in the form that --start takes.
func (r *Report) warnOfMinima(better, other *driver.Minimum) {
	if better != nil {
		r.warnf("a brief search found a lower minimum than the starts lead to: %s; --effort thorough returns the lowest", r.describeMinimum(better))
	}
	if other != nil && r.Status == rt.Converged {
		r.warnf("the answer is not unique, as another minimum fits as well within the noise: %s; bounds can rule either out", r.describeMinimum(other))
	}
}

func (r *Report) describeMinimum(m *driver.Minimum) string {
	var values []string
	for i, p := range r.Model.Params {
		if !p.Fixed {
			values = append(values, fmt.Sprintf("%s=%.8g", p.Name, m.Params[i]))
		}
	}
	return fmt.Sprintf("%s has the cost %.6g against %.6g", strings.Join(values, ","), m.Cost, r.Cost)
}

func (r *Report) nearerBound(param int) (side string, bound float64) {
	p, x := r.Model.Params[param], r.Params[param].Value
	if p.Max-x < x-p.Min {
		return "upper", p.Max
	}
	return "lower", p.Min
}

// MovedStart returns the warning for a start that is outside its parameter's bounds, or "".
func MovedStart(p gen.Param, start float64) string {
	if inside := min(max(start, p.Min), p.Max); start < p.Min || start > p.Max {
		return fmt.Sprintf("the start %s=%g is out of bounds, and was moved to %g", p.Name, start, inside)
	}
	return ""
}

func (r *Report) warnOfMovedStarts() {
	for i, p := range r.Model.Params {
		if start, given := r.Start[i]; given && MovedStart(p, start) != "" {
			r.Warnings = append(r.Warnings, MovedStart(p, start))
		}
	}
}

func (r *Report) warnOfCorrelation() {
	pairs := r.correlated(warnedCorrelation)
	if len(pairs) == 0 {
		return
	}
	more := ""
	if n := len(pairs) - 1; n > 0 {
		more = ", like " + Count(n, "other pair")
	}
	r.warnf("%s and %s are strongly correlated (%s)%s: the data pin down a combination of them better than either alone",
		pairs[0].a, pairs[0].b, correlation(pairs[0].r), more)
}

type pair struct {
	a, b string
	r    float64
}

// correlated returns the pairs whose correlation reaches least in size, the strongest first.
func (r *Report) correlated(least float64) []pair {
	if r.groupPairs != nil {
		return slices.DeleteFunc(slices.Clone(r.groupPairs), func(p pair) bool { return math.Abs(p.r) < least })
	}
	var pairs []pair
	for i, row := range r.stats.Correlation {
		for j := i + 1; j < len(row); j++ {
			if math.Abs(row[j]) >= least {
				pairs = append(pairs, pair{r.Params[i].Name, r.Params[j].Name, row[j]})
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(math.Abs(q.r), math.Abs(p.r)) })
	return pairs
}

// list joins names as in "a, b and c".
func list(names []string) string {
	if more := len(names) - mostNamed; more > 1 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:mostNamed], ", "), more)
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

// Count returns a number with its noun, such as "1 row" or "2 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

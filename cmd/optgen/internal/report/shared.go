package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Group is one group's part of a fit with shared parameters.
type Group struct {
	Name string
	Rows int               // of data
	Line func(row int) int // as in a Context
	driver.Outcome
}

// Shared is one fit of several groups that share some parameters.
type Shared struct {
	// Whole is the fit as one of a model with every group's parameters. The shared estimates come first, and the others have names like a[GROUP].
	Whole *Report
	// Groups has each group's own view of it, with the spec's names.
	Groups []*Report

	names []string
	test  *fTest
	// params and derived place each of Whole's estimates.
	params, derived []place
}

// place says that an estimate is the one with that index in a group's report.
type place struct {
	group, index int
	shared       bool
}

// places lists the shared estimates, as the group from has them, and then each group's others.
func places(shared []bool, groups, from int) (list []place) {
	for i, is := range shared {
		if is {
			list = append(list, place{from, i, true})
		}
	}
	for g := range groups {
		for i, is := range shared {
			if !is {
				list = append(list, place{g, i, false})
			}
		}
	}
	return list
}

func (s *Shared) name(at place, own string) string {
	if at.shared {
		return own
	}
	return own + "[" + command.Printable(s.names[at.group]) + "]"
}

// NewShared makes the report of a fit in which the parameters at those positions are shared.
func NewShared(c Context, positions map[int]bool, whole driver.Whole, groups []Group) *Shared {
	shared := make([]bool, len(c.Model.Params))
	for i := range shared {
		shared[i] = positions[i]
	}
	shareBounds(shared, groups)
	s, own := new(Shared), c
	own.Notes = nil
	for _, g := range groups {
		own.Rows, own.Line = g.Rows, g.Line
		r := New(own, g.Outcome)
		if r.stats.Rows = r.Rows * c.Model.PerRow; r.Rows == 0 {
			r.Warnings = []string{"the spec leaves out every row of this group"}
		}
		s.Groups, s.names = append(s.Groups, r), append(s.names, g.Name)
	}
	// Any group that has converged has the shared parameters' errors, and the whole fit's measures.
	from := slices.IndexFunc(s.Groups, func(r *Report) bool { return r.Status == rt.Converged && r.Rows > 0 })
	hasErrors := from >= 0
	from = max(from, 0)
	s.params, s.derived = places(shared, len(groups), from), places(c.Model.DerivedFrom(shared), len(groups), from)

	o := driver.Outcome{Result: whole.Result, Intervals: s.intervals(groups), Stats: s.statistics(*groups[from].Stats)}
	if o.Params = pick(s.params, func(g int) []float64 { return groups[g].Params }); hasErrors {
		o.Status = rt.Converged
	}
	for _, g := range groups {
		o.Rows += g.Outcome.Rows
		for _, outlier := range g.Diagnoses.Outliers {
			o.Diagnoses.Outliers = append(o.Diagnoses.Outliers, driver.Outlier{Row: g.Line(outlier.Row), Studentised: outlier.Studentised})
		}
	}
	c.Line = func(line int) int { return line }
	c.Model, c.Start, c.groups, c.groupPairs = s.model(c.Model), s.starts(c.Start), len(groups), s.pairs()
	s.Whole = New(c, o)
	s.explain(whole.Status)
	s.test = s.Whole.testAgainst(whole.Separate)
	return s
}

// shareBounds gives each group the bounds that the shared parameters had, which are those of all the groups together.
func shareBounds(shared []bool, groups []Group) {
	for k, is := range shared {
		if !is || len(groups[0].Lower) == 0 {
			continue
		}
		lower, upper := math.Inf(-1), math.Inf(1)
		for _, g := range groups {
			if !math.IsNaN(g.Lower[k]) && !math.IsNaN(g.Upper[k]) && g.Lower[k] <= g.Params[k] && g.Params[k] <= g.Upper[k] {
				lower, upper = max(lower, g.Lower[k]), min(upper, g.Upper[k])
			}
		}
		for _, g := range groups {
			g.Lower[k], g.Upper[k] = lower, upper
		}
	}
}

// pick returns the number at each place, from the lists that the groups have.
func pick(places []place, of func(group int) []float64) []float64 {
	numbers := make([]float64, len(places))
	for i, p := range places {
		numbers[i] = at(of(p.group), p.index)
	}
	return numbers
}

// model returns m with every group's parameters and derived values.
func (s *Shared) model(m *gen.Model) *gen.Model {
	whole := *m
	whole.Params, whole.Derived = nil, nil
	for _, at := range s.params {
		p := s.Groups[at.group].Model.Params[at.index]
		p.Name = s.name(at, p.Name)
		whole.Params = append(whole.Params, p)
	}
	for _, at := range s.derived {
		whole.Derived = append(whole.Derived, gen.Field{Name: s.name(at, m.Derived[at.index].Name)})
	}
	return &whole
}

// starts returns the user's starts by their positions in the whole, for the first groups. They serve only the warning about a start out of bounds.
func (s *Shared) starts(given map[int]float64) map[int]float64 {
	starts := map[int]float64{}
	for i, at := range s.params {
		if x, ok := given[at.index]; ok && (at.shared || at.group < mostNamed) {
			starts[i] = x
		}
	}
	return starts
}

// statistics returns one group's statistics with the estimates of all.
func (s *Shared) statistics(all driver.Statistics) *driver.Statistics {
	all.StdErr = pick(s.params, func(g int) []float64 { return s.Groups[g].stats.StdErr })
	all.Low = pick(s.params, func(g int) []float64 { return s.Groups[g].stats.Low })
	all.High = pick(s.params, func(g int) []float64 { return s.Groups[g].stats.High })
	all.Derived = pick(s.derived, func(g int) []float64 { return s.Groups[g].stats.Derived })
	all.DerivedStdErr = pick(s.derived, func(g int) []float64 { return s.Groups[g].stats.DerivedStdErr })
	all.Roles = nil
	for _, at := range s.params {
		r := s.Groups[at.group]
		all.Roles = append(all.Roles, r.Params[at.index].Role)
		if r.Status == rt.Converged {
			all.Condition = max(all.Condition, r.stats.Condition)
		}
	}
	all.Covariance, all.Correlation = s.matrices(all.StdErr)
	return &all
}

// intervals returns the groups' profile intervals as the whole's.
func (s *Shared) intervals(groups []Group) driver.Intervals {
	if groups[0].Intervals.Found == nil {
		return groups[0].Intervals
	}
	v := new(library.Intervals)
	for _, at := range s.params {
		own, k := groups[at.group].Intervals.Found, at.index
		v.Low, v.High = append(v.Low, own.Low[k]), append(v.High, own.High[k])
		v.LowEnds, v.HighEnds = append(v.LowEnds, own.LowEnds[k]), append(v.HighEnds, own.HighEnds[k])
	}
	for range s.derived {
		v.Low, v.High = append(v.Low, math.NaN()), append(v.High, math.NaN())
		v.LowEnds, v.HighEnds = append(v.LowEnds, rt.EndNone), append(v.HighEnds, rt.EndNone)
	}
	return driver.Intervals{Found: v}
}

// pairs returns the strong correlations within each group. Those between groups follow from them, and are weaker.
func (s *Shared) pairs() []pair {
	pairs, isShared := []pair{}, map[string]bool{}
	for _, at := range s.params {
		isShared[s.Groups[0].Params[at.index].Name] = at.shared
	}
	for g, r := range s.Groups {
		for _, p := range r.correlated(listedCorrelation) {
			if !isShared[p.a] || !isShared[p.b] || g == s.params[0].group {
				pairs = append(pairs, pair{s.name(place{g, 0, isShared[p.a]}, p.a), s.name(place{g, 0, isShared[p.b]}, p.b), p.r})
			}
		}
	}
	slices.SortStableFunc(pairs, func(p, q pair) int { return cmp.Compare(math.Abs(q.r), math.Abs(p.r)) })
	return pairs
}

// explain gives the whole its status, and names the groups that have failed or have no rows.
func (s *Shared) explain(status rt.Status) {
	w := s.Whole
	var failed, alike, empty []string
	for g, r := range s.Groups {
		name := command.Printable(s.names[g])
		switch {
		case r.Rows == 0:
			empty = append(empty, name)
		case r.Status == rt.BadStart && finite(r.Cost), r.Status == rt.Converged:
		case r.Status == status:
			alike = append(alike, name)
			fallthrough
		default:
			failed = append(failed, name)
		}
	}
	if len(empty) > 0 {
		w.warnf("the spec leaves out every row of %s", groupList(empty))
	}
	if status == rt.Converged {
		return
	}
	if w.Status == rt.Converged {
		w.warnf("the standard errors take the nonlinear parameters of %s as fixed where they ended; bound or share them, or leave the data out", groupList(failed))
	}
	if w.Status, w.Message = status, status.Err().Error(); len(alike)+len(empty) < len(s.Groups) {
		w.Message = fmt.Sprintf("in %s, %s", groupList(alike), w.Message)
	}
}

// groupList returns a phrase such as "group A1" or "groups A1 and B2".
func groupList(names []string) string {
	if len(names) == 1 {
		return "group " + names[0]
	}
	return "groups " + list(names)
}

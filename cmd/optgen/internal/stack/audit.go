package stack

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	rt "github.com/optgen/optgen/runtime"
)

// A stack's fits are not searched or tested as a single fit is, since that would take a hundred times as long. A random sample of them is.

// mostAudited curves tell a share to within about four points. Long curves get fewer, so that the sample has at most mostAuditedSamples.
const mostAudited, mostAuditedSamples = 128, 1 << 17

// Audit is such a sample.
type Audit struct {
	// curves has them by their places in the order of reading, which members lists.
	curves  map[int]*audited
	members []int
	offered int
	random  *rand.Rand
}

type audited struct{ samples, record []float64 }

// NewAudit returns an empty one.
func NewAudit() *Audit {
	return &Audit{curves: map[int]*audited{}, random: rand.New(rand.NewPCG(2, 2))}
}

// offer is reservoir sampling, of the nth curve to be read.
func (a *Audit) offer(n int, samples []float64) {
	a.offered++
	if len(a.members) < min(mostAudited, mostAuditedSamples/len(samples)) {
		a.members = append(a.members, n)
	} else if at := a.random.IntN(a.offered); at < len(a.members) {
		delete(a.curves, a.members[at])
		a.members[at] = n
	} else {
		return
	}
	a.curves[n] = &audited{samples: slices.Clone(samples)}
}

func (a *Audit) note(n int, record []float64) {
	if c := a.curves[n]; c != nil {
		c.record = slices.Clone(record)
	}
}

// Findings count the sample's fits that converged, those of them that have a lower minimum, and those whose residuals have a trend.
type Findings struct{ Converged, Misplaced, Trending int }

// Check has each of the sample's fits that converged made again from its end, with the brief search of a single fit.
func (a *Audit) Check(params int, mostTrend float64, refit func(samples []float64, start map[int]float64) (driver.Outcome, error)) (f Findings, err error) {
	for _, n := range slices.Sorted(maps.Keys(a.curves)) {
		c, start := a.curves[n], map[int]float64{}
		if statusOf(c.record) != rt.Converged {
			continue
		}
		for k := range params {
			start[k] = c.record[2*k]
		}
		o, err := refit(c.samples, start)
		if err != nil {
			return f, err
		}
		if f.Converged++; o.Better != nil {
			f.Misplaced++
		} else if o.Stats != nil && o.Stats.Trend > mostTrend {
			f.Trending++
		}
	}
	return f, nil
}

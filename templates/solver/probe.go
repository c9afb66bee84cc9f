package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// prober keeps the lowest point that probes around an origin have found.
type prober struct {
	origin  *local
	best    vector
	bestSum float64
}

// The factors by which a probe changes a parameter, the two nearest first. One
// that is zero, and so has no scale, is set to them instead.
var probeFactors = [...]float64{
	0.9, 1.1, -1, 0.7, 1.5, 0.5, 2, 0.3, 4, 0.1, 10, 0.03, 30, 1e-2, 1e2, 1e-3, 1e3,
	1e-4, 1e-6, 1e6, 1e-9, 1e-12, 1e12, 1e-16, 1e-25, 1e25, 1e-50, 1e50, 1e-100, 1e100,
}

// isSearched reports whether parameter k must be searched for, being neither fixed nor solved for.
func isSearched(k int) bool { return !fixed[k] && (!canProject || !linear[k]) }

// sample returns the sum at x with the linear parameters at their best, and notes it if it is the lowest yet.
func (f *fit) sample(p *prober, x vector) float64 {
	var trial local
	if canProject {
		f.linearise(&trial, withoutLinear(x), false)
		f.project(&trial, false)
	} else {
		f.linearise(&trial, x, false)
	}
	if trial.sum+10*trial.slack() < p.bestSum {
		p.best, p.bestSum = trial.x, trial.sum
	}
	return trial.sum
}

// probe scales the marked parameters by each factor, and lastly puts them back at their
// start. flat says that the cost does not change on one side nearby, and responds that it does somewhere.
func (f *fit) probe(p *prober, marked *mask) (flat, responds bool) {
	m := p.origin
	for i := range len(probeFactors) + 1 {
		x := m.x
		for k := range x {
			switch {
			case !marked[k]:
			case i == len(probeFactors):
				x[k] = f.state.start[k]
			default:
				x[k] = within(k, probeFactors[i]*rt.If(x[k] == 0, 1, x[k]))
			}
		}
		if x == m.x {
			continue
		}
		sum := f.sample(p, x)
		same := math.Abs(sum-m.sum) <= 10*m.slack()+100*m.noise
		flat, responds = flat || same && i < 2, responds || !same && !math.IsInf(sum, 1)
	}
	return flat, responds
}

// probeSplits pulls apart each pair of marked parameters that act alike, as those of two terms that have merged do.
func (f *fit) probeSplits(p *prober, marked *mask) {
	m := p.origin
	for j := range marked {
		for k := range j {
			cos := 0.0
			for i := range k + 1 {
				cos += m.problem[i][j] * m.problem[i][k]
			}
			if !marked[j] || !marked[k] || math.Abs(cos) < 0.99 {
				continue
			}
			for _, factor := range [...]float64{1.001, 1.01, 1.1, 1.3, 1.7, 3} {
				x := m.x
				x[j], x[k] = within(j, x[j]/factor), within(k, x[k]*factor)
				f.sample(p, x)
			}
		}
	}
}

// probeAlong tries steps of many lengths to either side along u.
func (f *fit) probeAlong(p *prober, u *vector) {
	m := p.origin
	size := math.Sqrt(m.sum) / length(u)
	for ; p.best == m.x && size*length(u) > 1e-18*math.Sqrt(m.sum); size /= 8 {
		for _, side := range [...]float64{-1, 1} {
			var step vector
			addMultiple(&step, side*size, u)
			f.sample(p, m.after(&step))
		}
	}
}

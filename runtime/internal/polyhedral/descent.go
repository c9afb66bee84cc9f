package polyhedral

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

const (
	// A step is accepted above leastGain. The trust region shrinks up to poorGain, and grows above goodGain. These are the usual values.
	leastGain, poorGain, goodGain = 1e-4, 0.25, 0.75
	// noiseMultiple is the margin by which a length must differ from the noise, which is only an estimate, to be told from it.
	noiseMultiple = 16
)

// descent is a sequence of linear programs in a trust region.
type descent struct {
	model
	history history
	end     int // the count of iterations at which it must stop
	affine  bool

	radius float64
	scales []float64 // a step's length is the largest of its parameters' changes times these

	solved   bool // a program has been solved, at solvedAt
	solvedAt []float64

	// The incumbent is the lowest point so far that meets the constraints.
	hasIncumbent  bool
	incumbent     []float64
	incumbentCost float64
}

// descend goes to a stationary point of the merit.
func (d *descent) descend() problem.Stop {
	stop := d.iterate()
	if stop == problem.Settled || stop == problem.Stuck {
		d.zeroVanished(true)
	}
	return stop
}

func (d *descent) iterate() problem.Stop {
	const (
		// mostIdle bounds the steps in a row that predict no more than rounding error.
		mostIdle = 40
		// The last digits come from steps that are too small for the cost to judge, for as long as each is under this share of the last.
		contraction = 0.75
		// A step that leaves less than this share of the merit did well enough without second derivatives.
		fastDecrease = 0.8
	)
	e, p := d.e, &d.program
	defer e.Arena.Release(e.Arena.Mark())
	x, lastStep := e.Arena.Vector(e.Params), e.Arena.Vector(e.Params)
	d.radius, p.Quadratic = 0, false
	clear(d.scales)
	d.arrive()
	for idle, lastLength := 0, math.Inf(1); d.merit > 0; {
		predicted, optimal := d.propose(x)
		length, binds := d.distance(x), d.regionBinds()
		// A step that is predicted to go uphill is only the program's perturbation of a degenerate vertex.
		stationary := optimal && !binds && predicted <= d.tolerance()*d.merit+d.noise && (predicted < -d.noise || d.converging(x, lastStep))
		if idle++; predicted > d.noise {
			idle = 0
		}
		accurate := length <= d.noise || length > contraction*lastLength || e.Tolerance > 0 && d.feasible()
		switch done := e.Done(d.end); {
		case stationary && (accurate || done || idle > mostIdle):
			d.moveUnlessHigher(x)
			return problem.Settled
		case done:
			return problem.OutOfSteps
		case d.history.ranAway(d.x):
			return problem.RanAway
		case idle > mostIdle:
			return problem.Stuck
		}
		e.Iterations++
		gain := d.try(x, predicted)
		// Away from a vertex, linear programs alone would zigzag.
		needsHessian := !d.affine && (binds || p.Quadratic && !p.AtVertex())
		accepted := gain > leastGain && d.evaluate(x)
		if e.Refused && !accepted {
			return problem.OutOfSteps
		}
		switch d.resize(gain, length); {
		case accepted:
			for k := range x {
				lastStep[k] = x[k] - d.x[k]
			}
			before := d.merit
			d.accept()
			d.zeroVanished(false)
			d.arrive()
			lastLength, needsHessian = length, needsHessian && d.merit > fastDecrease*before
		case stationary:
			return problem.Settled
		case !(d.radius > d.noise/noiseMultiple):
			return problem.Stuck
		}
		p.Quadratic = (needsHessian || d.priors.Rows > 0) && d.updateHessian()
	}
	return problem.Settled
}

// tolerance returns the share of the merit under which a predicted reduction counts as none.
func (d *descent) tolerance() float64 {
	// A smooth cost is quadratic at a minimum, so the first leaves the parameters twelve digits, and
	// most fits meet the noise sooner. Differences make a prediction too uncertain for that.
	const exact, differenced = 1e-24, 1e6 * 1e-24

	if d.e.Tolerance > 0 {
		return d.e.Tolerance
	}
	return rt.If(d.e.Differenced || d.e.Secant(), differenced, exact)
}

// arrive records a new point.
func (d *descent) arrive() {
	// Under this pivot the basis's condition number has cost half the digits of its square.
	const leastPivot = 1e-4

	cost := d.cost + d.ofPriors
	d.e.Trace("linear-programs", cost, d.x)
	d.history.record(d.x, d.merit, !d.touchesRegion() && d.program.LeastPivot() > leastPivot)
	if d.e.Constrained() && d.feasible() && (!d.hasIncumbent || cost < d.incumbentCost) {
		d.hasIncumbent, d.incumbentCost = true, cost
		copy(d.incumbent, d.x)
	}
	d.updateScales()
}

// updateScales shapes the trust region, and gives it a radius if it has none. A scale follows its
// column's norm up at once, but down only by halves, which keeps a parameter from racing onto a plateau.
func (d *descent) updateScales() {
	const (
		// Parameters that explain less than this share of the merit say nothing about the length of the first step.
		leastExtent = 1e-8
		// A scale is at most this many times its norm, so that the program's bounds do not underflow.
		mostLag = 1e30
		// However faint its column, a step of the usual length moves a nonlinear parameter by at most this many times its size.
		mostLeap = 10
		// An affine model is exact and needs no trust region. But the solution for a pool of few
		// residuals strays until no digit is left, unless it is kept within this many times the merit.
		poolRadius = 1e3
	)
	extent := 0.0
	for k, norm := range d.norms {
		extent = max(extent, norm*math.Abs(d.x[k]))
	}
	if extent < leastExtent*d.merit && d.radius == 0 {
		extent = d.merit
	}
	for k, norm := range d.norms {
		d.scales[k] = max(norm, min(d.scales[k]/2, mostLag*norm))
		if start := math.Abs(d.e.Start[k]); !d.e.Linear.Has(k) && start != 0 {
			d.scales[k] = max(d.scales[k], min(d.merit, extent)/(mostLeap*max(d.history.largest[k], start)))
		}
	}
	switch {
	case d.radius > 0:
	case d.affine:
		d.radius = rt.If(d.minimax, poolRadius*d.merit, math.Inf(1))
	default:
		d.radius = extent
	}
}

// propose sets x to the model's minimum in the trust region. It returns the predicted reduction, and whether x is surely that minimum.
func (d *descent) propose(x []float64) (predicted float64, optimal bool) {
	arena, p := d.e.Arena, &d.program
	defer arena.Release(arena.Mark())
	reach := arena.Vector(len(x))
	for k, norm := range d.norms {
		reach[k] = d.radius * (norm / d.scales[k])
	}
	d.solved = true
	copy(d.solvedAt, d.x)
	for {
		optimal = d.solve(reach)
		d.after(x, p.Point)
		predicted = d.predictedReduction(x)
		// A solution that is clearly higher than the point itself has been spoilt. The linear program alone may do better.
		const spoilt = 10 // times the noise
		optimal = optimal && predicted >= -spoilt*d.noise-problem.SumRounding*d.merit
		if optimal || !p.Quadratic {
			return predicted, optimal
		}
		p.Quadratic = false
	}
}

// distance returns the length of the step to x, in the trust region's norm.
func (d *descent) distance(x []float64) (length float64) {
	for k, scale := range d.scales {
		length = max(length, scale*math.Abs(x[k]-d.x[k]))
	}
	return length
}

// converging reports whether each nonlinear parameter's step to x is shrinking or small.
// One that runs off to infinity can predict a tiny reduction, but fails this.
func (d *descent) converging(x, lastStep []float64) bool {
	// The steps of a diverging parameter do not halve, and are more than a hundredth of its size.
	const shrinking, small = 0.5, 0.01

	for k, from := range d.x {
		step := math.Abs(x[k] - from)
		if !d.e.Linear.Has(k) && step > shrinking*math.Abs(lastStep[k])+small*math.Abs(from) && step*d.norms[k] > noiseMultiple*d.noise {
			return false
		}
	}
	return true
}

// resize adapts the radius to a step of that length and gain ratio.
func (d *descent) resize(gain, length float64) {
	// A model that is right to within this share will serve for a far longer step.
	const nearlyExact = 0.01

	switch {
	case math.Abs(gain-1) < nearlyExact:
		d.radius = max(d.radius, 10*length)
	case gain > goodGain:
		d.radius = max(d.radius, 2.5*length)
	case gain > poorGain:
	case gain > 0:
		d.radius = min(d.radius, length) / 2
	default:
		d.radius = min(d.radius, length) / 4
	}
}

// zeroVanished sets to zero the parameters that have all but vanished along with the merit, since no
// relative test can see a root at zero. At the descent's end it also zeroes those that are only rounding error.
func (d *descent) zeroVanished(atEnd bool) {
	const (
		// The merit has vanished under this share of its first value, and a parameter under that of its largest.
		vanishedMerit, vanishedParameter = 1e-10, 1e-8
		// Before the end, the zeros must leave no more than this share of the merit: they must be the root.
		mostLeft = 1e-9
	)
	e := d.e
	defer e.Arena.Release(e.Arena.Mark())
	x, nearRoot := e.Arena.Clone(d.x), d.merit < vanishedMerit*d.history.firstMerit
	for k, norm := range d.norms {
		vanished := math.Abs(x[k]) < vanishedParameter*d.history.largest[k]
		negligible := norm*math.Abs(x[k]) <= d.noise && (vanished || e.Linear.Has(k) && e.Start[k] == 0)
		if norm > 0 && (nearRoot && vanished || atEnd && negligible) {
			x[k] = e.Clamp(k, 0)
		}
	}
	if slices.Equal(x, d.x) {
		return
	}
	if reduction := d.actualReduction(x); reduction >= d.merit*(1-mostLeft) || atEnd && reduction >= -d.noise {
		d.accept()
	}
}

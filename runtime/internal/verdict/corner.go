package verdict

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// At a corner no single gradient vanishes. The point is stationary, in Clarke's sense, if zero is a weighted mean of
// the gradients around it, plus a combination of the feasible set's outward normals. Otherwise minus the shortest such
// vector leads down, even along a ridge that no fixed set of directions could follow.

// bundle holds such gradients and normals. A gradient's last element is 1 and a normal's 0, which makes the
// condition that the gradients' weights add up to 1 part of a non-negative least-squares problem.
type bundle struct {
	vectors       dense.Matrix
	weights       []float64
	signed, count int
	permanent     int     // the rows of the active set
	unit          float64 // of the gradients
}

// isCorner reports whether the point is stationary in that sense. It walks along minus the shortest
// vector, and where the cost rises adds the gradient from there. It may find a lower point instead.
func (j *judge) isCorner() bool {
	const (
		enough      = 1e-7 // a shortest vector under this share of the longest gradient is zero
		leastChange = 0.9  // a gradient that keeps this share of the slope has met no corner
	)
	e, n, a := j.e, j.e.Params, &j.active
	defer e.Arena.Release(e.Arena.Mark())
	rows := a.normals.Rows + n + 3
	b := bundle{vectors: e.Arena.Matrix(rows, n+1), weights: e.Arena.Vector(rows), signed: a.firstCorner}
	for row := range a.normals.Rows {
		if row < a.firstCorner || row >= a.firstInequality {
			copy(b.vectors.Row(b.count), a.normals.Row(row))
			b.count++
		}
	}
	b.permanent = b.count
	shortest, target, d := e.Arena.Vector(n+1), e.Arena.Vector(n+1), e.Arena.Vector(n)
	target[n] = -1

	copy(j.trial.x, j.here.x)
	j.evaluateGradient(&j.trial)
	if b.unit = dense.Norm(j.trial.gradient); b.unit == 0 {
		return true
	}
	b.add(j.trial.gradient, true)
	// Each round adds a vector, and a few for each dimension are usual.
	for range 30 + 10*n {
		dense.NonNegativeLeastSquares(e.Arena, b.weights[:b.count], shortest, b.vectors.Top(b.count), b.signed, target)
		b.dropUnused()
		descent := shortest[:n]
		length := dense.Norm(descent)
		if dense.Scale(descent, -1/length); length <= enough {
			return true
		}
		if !j.inParameters(d, descent) {
			return false
		}
		switch end, _ := j.walk(d, obliqueReach, false); end {
		case open:
			return true
		case blocked:
			// The feasible set has a corner or a cusp of its own, at which this direction is an outward normal.
			b.add(descent, false)
		case rose:
			if j.evaluateGradient(&j.trial); !j.trial.defined() || j.hasJumped(b.unit) {
				return false
			}
			if dense.Dot(j.trial.gradient, descent) < -leastChange*length*b.unit {
				if !j.addRestoredNormal(&b, descent) {
					return false
				}
			} else {
				b.add(j.trial.gradient, true)
			}
		default:
			return false
		}
	}
	return false
}

// hasJumped reports whether the cost has risen to the trial by more than its slopes can account for. slope is the length of the gradient here.
func (j *judge) hasJumped(slope float64) bool {
	// A walk's last stride is this many times as long as one that was level, and the square allows for a cost that curves.
	const margin = 8 * 8

	defer j.e.Arena.Release(j.e.Arena.Mark())
	step := j.e.Arena.Vector(j.e.Params)
	for k, scale := range j.scales {
		step[k] = (j.trial.x[k] - j.here.x[k]) * scale
	}
	return j.trial.value-j.here.value > margin*(j.here.resolution+max(slope, dense.Norm(j.trial.gradient))*dense.Norm(step))
}

// addRestoredNormal handles a walk that rose because the constraints turned it from its direction. What they took away is an outward normal.
func (j *judge) addRestoredNormal(b *bundle, direction []float64) bool {
	const leastTurn = 1e-3 // of the unit direction

	e := j.e
	defer e.Arena.Release(e.Arena.Mark())
	taken, normal := e.Arena.Vector(e.Params), e.Arena.Clone(direction)
	for k, scale := range j.scales {
		taken[k] = (j.trial.x[k] - j.here.x[k]) * scale
	}
	dense.Scale(taken, 1/dense.Norm(taken))
	dense.AddScaled(normal, -max(dense.Dot(taken, direction), 0), taken)
	if !e.Constrained() || !(dense.Norm(normal) > leastTurn) {
		return false
	}
	b.add(normal, false)
	return true
}

func (b *bundle) add(v []float64, isGradient bool) {
	row := b.vectors.Row(b.count)
	clear(row)
	dense.AddScaled(row[:len(v)], rt.If(isGradient, 1/b.unit, 1), v)
	row[len(v)] = rt.If(isGradient, 1, 0)
	dense.Scale(row, 1/dense.Norm(row))
	b.count++
}

// dropUnused keeps, of the vectors that were added, those with a weight. There are at most as many as dimensions.
func (b *bundle) dropUnused() {
	kept := b.permanent
	for row := b.permanent; row < b.count; row++ {
		if b.weights[row] != 0 {
			copy(b.vectors.Row(kept), b.vectors.Row(row))
			kept++
		}
	}
	b.count = kept
}

package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// describeObjective fills in the statistics and the error model of an objective. It fails outside its domain.
//
// The covariance is the inverse Hessian, which is right for a negative
// log-likelihood, as are AIC and BIC. A parameter has no standard error if it takes
// part in a direction along which the objective does not curve up.
func (f *fit) describeObjective(s *Statistics, e *errorModel) bool {
	p := spot{x: s.at}
	if f.slopesAt(&p); !rt.Finite(p.value + p.offset) {
		return false
	}
	var h, a matrix
	f.curvesAt(&p, &h)
	e.scatter = 1
	for k, x := range p.x {
		e.free[k] = !fixed[k] && lower[k] < x && x < upper[k]
	}
	e.normsFrom(&h)
	if hasConstraints {
		f.addMultiplierCurves(&p, e, &h)
		e.normsFrom(&h)
	}
	scaleCurves(&a, &h, &e.norms, &e.free)
	if hasConstraints {
		f.confineCurves(&p.x, e, &a)
	}

	// The error model wants a square root of the Hessian.
	var (
		axes spectrum
		root triangle
	)
	axes.diagonalise(&a)
	least := 16 * f.cutoff()
	if !hasObjectiveCurves || differences {
		least = 1e-8
	}
	for i, curve := range axes.curves {
		if curve > least {
			var row [1]equation
			addMultiple((*vector)(row[0][:NumParams]), math.Sqrt(curve), &axes.axes[i])
			root.fold(row[:])
		}
	}
	norms := e.norms
	e.begin(f, s, &root, &norms)

	nan, twice := math.NaN(), 2*(p.value+p.offset)
	s.RSS, s.ReducedChiSquare, s.RSquared, s.Trend, s.AIC, s.BIC = nan, nan, nan, nan, twice+2*float64(s.Rank), nan
	if hasData {
		s.Rows, s.DOF, s.BIC = f.rows, max(f.rows-s.Rank, 0), twice+math.Log(float64(f.rows))*float64(s.Rank)
	}
	return true
}

func (e *errorModel) normsFrom(h *matrix) {
	for k := range h {
		e.norms[k] = rt.If(h[k][k] != 0, math.Sqrt(math.Abs(h[k][k])), 1)
	}
}

// addMultiplierCurves makes h the Hessian of the Lagrangian. The multipliers are
// those with which the constraints that hold with equality best balance the gradient.
func (f *fit) addMultiplierCurves(p *spot, model *errorModel, h *matrix) {
	var (
		all, taken ties
		rows       [NumParams]equation
		which      [NumParams]int
		lengths    vector
		used       mask
	)
	all.find(f.d, &p.x, model)
	e, _ := constraintsAt(f.d, &p.x)
	for i := 0; i < len(e) && taken.count < all.count; i++ {
		var normal vector
		for k := range normal {
			normal[k] = rt.If(model.free[k], e[i][k]/model.norms[k], 0)
		}
		// The next tie came from the first constraint that is parallel to it, but for the earlier ties.
		n, rest := taken.count, normal
		taken.release(&rest)
		if !(math.Abs(dot(&rest, &all.directions[n])) > (1-1e-12)*length(&rest)) {
			continue
		}
		taken.directions[n], taken.count = all.directions[n], n+1
		which[n], lengths[n], used[n] = i, length(&normal), true
		for k := range rows {
			rows[k][n] = normal[k] / lengths[n]
		}
	}
	for k := range rows {
		rows[k][NumParams] = rt.If(model.free[k], p.gradient[k]/model.norms[k], 0)
	}
	var (
		t    triangle
		pull [numConstraints]float64
	)
	t.fold(rows[:])
	for n, multiplier := range t.solve(&used, nil, f.cutoff()).u {
		if used[n] {
			pull[which[n]] = multiplier / lengths[n]
		}
	}
	curveConstraints(f.d, &p.x, &pull, h)
}

// confineCurves takes out of a the directions that the constraints forbid, along which it may curve either way.
func (f *fit) confineCurves(x *vector, model *errorModel, a *matrix) {
	var t ties
	t.find(f.d, x, model)
	for range 2 {
		for j := range a {
			t.release(&a[j])
		}
		for j := range a {
			for k := range j {
				a[j][k], a[k][j] = a[k][j], a[j][k]
			}
		}
	}
}

package solver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
)

// A damped fit has a model of twice the cost around its best point, S + 2gᵀu + uᵀBu, in the parameters
// that are not projected out. Its variables u are their steps times the norms of the Jacobian's columns.

const numOthers = numFree - numProjected

// byOther has a number for each of those variables.
type byOther = [numOthers]float64

func hessianRow(s *state, i int) []float64 { return s.hessian[i*(i+1)/2:][:i+1] }

func couplingRow(s *state, j int) *byOther { return (*byOther)(s.coupling[:][j*numOthers:]) }

func dotOthers(a, b *byOther) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// hessianTimes returns Bv.
func hessianTimes(s *state, v *byOther) (product byOther) {
	for i, vi := range v {
		row := hessianRow(s, i)
		sum := row[i] * vi
		for j, b := range row[:i] {
			sum += b * v[j]
			product[j] += b * vi
		}
		product[i] = sum
	}
	return product
}

// gaussNewton makes the Gauss-Newton model of the pass, whose Hessian is the Schur complement of the
// projected parameters. The result is the sum of the sizes of its gradient and diagonal.
func (d *damper) gaussNewton() (size float64) {
	for i, v := range unknowns[numProjected:] {
		j := numProjected + i
		d.norms[i] = max(math.Abs(d.scale[j]*math.Sqrt(math.Abs(d.diagonal[j]))), leastNorm)
		d.units[i], d.change[i] = d.scale[j]/d.norms[i], d.x[v.param]-d.f.state.best[v.param]
		d.matrix[j][j] = d.reduceDiagonal(j, numProjected) * d.units[i]
		d.reduceColumn(j, numProjected, j+1, numFree, d.units[i])
		d.gradient[i] = d.forward[j] * d.units[i]
		for l := range d.freshRow(i) {
			d.freshRow(i)[l] *= d.units[i]
		}
		size += math.Abs(d.gradient[i]) + math.Abs(d.matrix[j][j])
	}
	return size
}

// freshRow returns a row of that Hessian, up to the diagonal.
func (d *damper) freshRow(i int) []float64 { return d.matrix[numProjected+i][numProjected:][:i+1] }

// keepModel makes the pass's model the state's.
func (d *damper) keepModel(hasOld bool) {
	s := d.f.state
	if !(hasOld && d.gained < largeReduction*s.cost && d.correct()) {
		d.keepFresh()
	}
	s.norms, s.gradient = d.norms, d.gradient
	for i := range numOthers {
		row := d.matrix[numProjected+i][:numProjected]
		d.backSubstitute(row)
		for j, u := range row {
			couplingRow(s, j)[i] = -u * d.units[i]
		}
	}
	for j := range unknowns[:numProjected] {
		row, perUnit := couplingRow(s, j), d.perUnit(j)
		for i := range row {
			row[i] *= perUnit
		}
	}
}

func (d *damper) keepFresh() {
	for i := range numOthers {
		copy(hessianRow(d.f.state, i), d.freshRow(i))
	}
}

// correct gives the state a Hessian with a secant correction for the residuals' second derivatives,
// or else spoils it and returns false. With s the scaled step, and y the change of the gradient:
//
//	after a middling reduction   H + zzᵀ/zᵀs, where z = y - Hs, if that adds curvature
//	after a small one            B - Bs(Bs)ᵀ/sᵀBs + yyᵀ/yᵀs, the BFGS update of the old Hessian
func (d *damper) correct() bool {
	s := d.f.state
	var rescale, step, added byOther
	for i, norm := range d.norms {
		rescale[i], step[i] = s.norms[i]/norm, norm*d.change[i]
	}
	accumulates := d.gained < smallReduction*s.cost
	if accumulates {
		for i := range numOthers {
			row := hessianRow(s, i)
			for j, b := range row {
				row[j] = b * rescale[i] * rescale[j]
			}
		}
	} else {
		d.keepFresh()
	}
	bs := hessianTimes(s, &step)
	for i := range added {
		added[i] = d.gradient[i] - s.gradient[i]*rescale[i] - bs[i]
	}
	sbs, curvature, minus := dotOthers(&step, &bs), dotOthers(&step, &added), 0.0
	if accumulates {
		// Powell's safeguard takes Bs + θz for y, so that yᵀs = sᵀBs + θ·zᵀs.
		floor := (leastCurvature - 1) * sbs
		theta := rt.If(curvature < floor, floor/curvature, 1)
		for i, z := range added {
			added[i] = bs[i] + theta*z
		}
		curvature, minus = sbs+max(curvature, floor), 1/sbs
	}
	if !(curvature > leastSum && sbs > leastSum && sbs < greatestSum) {
		return false
	}
	for i := range numOthers {
		row, up, down := hessianRow(s, i), added[i]/curvature, bs[i]*minus
		for j := range row {
			row[j] += up*added[j] - down*bs[j]
		}
	}
	return true
}

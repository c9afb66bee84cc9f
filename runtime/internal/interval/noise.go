package interval

import (
	"math"
	"math/rand/v2"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// fitted is what the estimate leaves of each row that is fitted.
type fitted struct {
	// rows has the rows' places in the data.
	rows []int
	// residuals has, for each, how far its observations lie from the curve. With errors in x that is from the curve's nearest point, which shifts leads to.
	residuals, shifts dense.Matrix
	// errors has the residuals whose losses make up the cost: whitened, or with errors in x the signed distances.
	errors dense.Matrix
	// means has the model's right side, for counts.
	means dense.Matrix
}

func (s *estimate) observe() *fitted {
	e, heap := &s.e, new(dense.Arena)
	p, n := e.Problem(), e.Params
	f := &fitted{residuals: heap.Matrix(e.Rows, e.PerRow), shifts: heap.Matrix(e.Rows, e.Shifts), errors: heap.Matrix(e.Rows, e.PerRow)}
	if e.Cost == problem.Poisson {
		f.means = heap.Matrix(e.Rows, e.PerRow)
	}
	block := heap.Matrix(e.PerRow, n+2)
	for i := range e.Rows {
		f.rows = append(f.rows, e.DataRow(i))
		e.PlainEquations(block, s.X, i)
		for j := range e.PerRow {
			f.residuals.Set(i, j, block.At(j, n))
		}
		if e.Shifts > 0 {
			// The search for the nearest point leaves its last request in the buffers.
			copy(f.shifts.Row(i), p.In)
			f.residuals.Set(i, 0, p.Out[n])
		}
		if e.Correlated {
			e.Whiten(i, block.Row(0))
		}
		for j := range e.PerRow {
			f.errors.Set(i, j, block.At(j, n))
		}
		for j := range f.means.Row(i) {
			f.means.Set(i, j, max(e.Observations(i, 1)[2*j]+block.At(j, n), 0))
		}
	}
	return f
}

// noise is a distribution of a row's errors, in units of sigma. If sigma is absolute it is the standard normal one.
//
// Otherwise it draws the errors of one of the fit's rows, all together, so that several outputs keep their sizes and their
// correlation. That alone gives intervals that are too short in small samples, for two reasons. Residuals are smaller than errors,
// so they are enlarged by √(n/dof). And the noise's size is itself uncertain, so each resample's errors are multiplied by √(dof/χ²),
// with χ² drawn for dof degrees of freedom. For a linear model with normal errors that gives Student's interval.
type noise struct {
	// pool has no rows if sigma is absolute.
	pool dense.Matrix
	dof  int
	// symmetric says that the errors get a random sign, which centres them for any loss that treats both signs alike.
	symmetric bool
	// colour gives independent errors the observations' covariance. It is nil if they have none.
	colour func([]float64)
}

func (s *estimate) newNoise(f *fitted) *noise {
	z := &noise{dof: s.DOF}
	if s.e.Correlated {
		z.colour = s.e.Colour
	}
	if !s.estimatesNoise() {
		return z
	}
	z.pool, z.symmetric = f.errors, s.hasEvenLoss(f)
	if z.pool.Data = slices.Clone(z.pool.Data); s.e.Cost == problem.SumOfSizes && s.e.PerRow == 1 {
		// An l1 fit passes through as many rows as it has parameters, and hardly shrinks the other residuals.
		slices.SortStableFunc(z.pool.Data, func(a, b float64) int { return sign(math.Abs(b) - math.Abs(a)) })
		z.pool = z.pool.Top(s.DOF)
	}
	dense.Scale(z.pool.Data, math.Sqrt(float64(len(z.pool.Data))/float64(s.DOF)))
	return z
}

// hasEvenLoss reports whether each of the fit's residuals would cost the same with the other sign. It does not under a one-sided loss.
func (s *estimate) hasEvenLoss(f *fitted) bool {
	e := &s.e
	if !e.HasLoss() {
		return true
	}
	defer e.Arena.Release(e.Arena.Mark())
	block := e.Arena.Matrix(e.PerRow, e.Params+2)
	lossOf := func(i int, factor float64) (twice float64) {
		for j, r := range f.errors.Row(i) {
			block.Set(j, e.Params, factor*r)
		}
		losses := e.Losses(block, s.X, i)
		for j := range e.PerRow {
			twice += losses.At(j).Twice
		}
		return twice
	}
	for i := range f.errors.Rows {
		if lossOf(i, 1) != lossOf(i, -1) {
			return false
		}
	}
	return true
}

// drawSize returns the factor of all the errors of one resample.
func (z *noise) drawSize(random *rand.Rand) float64 {
	if z.pool.Rows == 0 {
		return 1
	}
	chiSquare := 0.0
	for range z.dof {
		normal := random.NormFloat64()
		chiSquare += normal * normal
	}
	return math.Sqrt(float64(z.dof) / chiSquare)
}

// fill sets dst to errors of that size, for as many rows as it has room for.
func (z *noise) fill(dst []float64, size float64, random *rand.Rand) {
	if z.pool.Rows == 0 {
		for i := range dst {
			dst[i] = random.NormFloat64()
		}
		return
	}
	for row := range slices.Chunk(dst, z.pool.Cols) {
		copy(row, z.pool.Row(random.IntN(z.pool.Rows)))
		dense.Scale(row, rt.If(z.symmetric && random.IntN(2) == 0, -size, size))
	}
}

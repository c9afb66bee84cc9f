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
	// sigmas has those of fitted noise.
	sigmas dense.Matrix
}

func (s *estimate) observe() *fitted {
	e, heap := &s.e, new(dense.Arena)
	p, n := e.Problem(), e.Params
	f := &fitted{residuals: heap.Matrix(e.Rows, e.PerRow), shifts: heap.Matrix(e.Rows, e.Shifts), errors: heap.Matrix(e.Rows, e.PerRow)}
	if e.Cost == problem.Poisson {
		f.means = heap.Matrix(e.Rows, e.PerRow)
	}
	if e.Cost == problem.FittedNoise {
		f.sigmas = heap.Matrix(e.Rows, e.PerRow)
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
		for j := range f.sigmas.Row(i) {
			f.sigmas.Set(i, j, e.Observations(i, 1)[2*j+1])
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
//
// A row that a robust loss has rejected told the fit little, and must tell a resample no more. So it keeps its own errors, and lends them to no other row.
type noise struct {
	// pool has no rows if sigma is absolute.
	pool dense.Matrix
	dof  int
	// spread is the root mean square of the errors that are drawn.
	spread float64
	// rejected has the indices of those rows, among the fitted ones.
	rejected []int
	// symmetric says that the errors get a random sign, which centres them for any loss that treats both signs alike.
	symmetric bool
	// colour gives independent errors the observations' covariance. It is nil if they have none.
	colour func([]float64)
}

func (s *estimate) newNoise(f *fitted) *noise {
	z := &noise{dof: s.DOF, spread: 1, rejected: s.rejectedRows(f), symmetric: s.hasEvenLoss(f)}
	if s.e.Correlated {
		z.colour = s.e.Colour
	}
	if !s.estimatesNoise() {
		return z
	}
	z.dof, z.pool = s.DOF-len(z.rejected)*s.e.PerRow, dense.Matrix{Cols: s.e.PerRow}
	for i := range f.errors.Rows {
		if _, isRejected := slices.BinarySearch(z.rejected, i); !isRejected {
			z.pool.Rows, z.pool.Data = z.pool.Rows+1, append(z.pool.Data, f.errors.Row(i)...)
		}
	}
	if s.e.Cost == problem.SumOfSizes && s.e.PerRow == 1 {
		// An l1 fit passes through as many rows as it has parameters, and hardly shrinks the other residuals.
		slices.SortStableFunc(z.pool.Data, func(a, b float64) int { return sign(math.Abs(b) - math.Abs(a)) })
		z.pool = z.pool.Top(min(s.DOF, z.pool.Rows))
	}
	// The priors' residuals tell of the noise's size too.
	squares := dense.Dot(z.pool.Data, z.pool.Data)
	z.spread = math.Sqrt((squares + s.e.PriorSquares(s.X)) / float64(z.dof))
	if squares > 0 {
		dense.Scale(z.pool.Data, z.spread*math.Sqrt(float64(len(z.pool.Data))/squares))
	}
	return z
}

// lossesOf returns the losses of fitted row i, with its errors times that factor.
func (s *estimate) lossesOf(f *fitted, i int, factor float64) problem.Losses {
	e := &s.e
	defer e.Arena.Release(e.Arena.Mark())
	block := e.Arena.Matrix(e.PerRow, e.Params+2)
	for j, r := range f.errors.Row(i) {
		block.Set(j, e.Params, factor*r)
	}
	return e.Losses(block, s.X, i)
}

// rejectedRows returns the rows in which a residual has under half of the full weight. If they would
// take half of the degrees of freedom, the loss's scale is small beside the noise and they are no outliers.
func (s *estimate) rejectedRows(f *fitted) (rows []int) {
	const leastWeight = 0.5

	for i := 0; i < f.errors.Rows && s.e.Cost == problem.RobustLoss; i++ {
		losses, weight := s.lossesOf(f, i, 1), 1.0
		for j := range s.e.PerRow {
			weight = min(weight, losses.At(j).Weight)
		}
		if weight < leastWeight {
			rows = append(rows, i)
		}
	}
	if 2*len(rows)*s.e.PerRow >= s.DOF {
		return nil
	}
	return rows
}

// hasEvenLoss reports whether each of the fit's residuals would cost the same with the other sign. It does not under a one-sided loss.
func (s *estimate) hasEvenLoss(f *fitted) bool {
	if !s.e.HasLoss() {
		return true
	}
	lossOf := func(i int, factor float64) (twice float64) {
		losses := s.lossesOf(f, i, factor)
		for j := range s.e.PerRow {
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
		dense.Scale(row, z.drawSign(random)*size)
	}
}

func (z *noise) drawSign(random *rand.Rand) float64 {
	return rt.If(z.symmetric && random.IntN(2) == 0, -1, 1)
}

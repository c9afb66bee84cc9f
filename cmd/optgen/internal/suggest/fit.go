package suggest

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// point stands for all the rows with one abscissa: their mean ordinate, and the root of their number.
type point struct{ x, y, weight float64 }

// sample is the data in order of x, with y moved and scaled to lie between -1 and 1.
type sample struct {
	points  []point
	rows    int
	scale   float64 // of y
	scatter float64 // the sum of squares about the points' means, which no curve can lower
	exact   float64 // a sum of squares that is only rounding
}

// newSample merges the rows that share an abscissa, so that their order cannot look like a trend.
func newSample(x, y []float64) *sample {
	low, high := floats.Min(y), floats.Max(y)
	middle := low/2 + high/2
	s := &sample{rows: len(x), scale: cmp.Or(high/2-low/2, math.Abs(middle), 1)}
	rounding := 1e-13 + 0x1p-51*math.Abs(middle)/s.scale
	s.exact = float64(s.rows) * rounding * rounding

	rows := make([]point, len(x))
	for i := range rows {
		rows[i] = point{x[i], (y[i] - middle) / s.scale, 1}
	}
	slices.SortFunc(rows, func(a, b point) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	s.points = rows[:1]
	for _, row := range rows[1:] {
		last := &s.points[len(s.points)-1]
		if row.x != last.x {
			s.points = append(s.points, row)
			continue
		}
		away := row.y - last.y
		last.weight++
		last.y += away / last.weight
		s.scatter += away * (row.y - last.y)
	}
	for i := range s.points {
		s.points[i].weight = math.Sqrt(s.points[i].weight)
	}
	return s
}

// reduce returns the triangular factor of a matrix, which it takes a block of rows at a time.
func reduce(rows, columns int, fill func(i int, row []float64)) *mat.Dense {
	const block = 512
	stack := mat.NewDense(columns+min(rows, block), columns, nil)
	tau, work := make([]float64, columns), make([]float64, columns)
	for first := 0; first < rows; first += block {
		n := min(block, rows-first)
		for i := range n {
			row := stack.RawRowView(columns + i)
			clear(row)
			fill(first+i, row)
		}
		part := stack.RawMatrix()
		part.Rows = columns + n
		lapack64.Geqrf(part, tau, work, len(work))
		for i := range columns {
			clear(stack.RawRowView(i)[:i])
		}
	}
	return mat.DenseCopyOf(stack.Slice(0, columns, 0, columns))
}

// solve returns the coefficients with which the first n columns of a reduced
// matrix fit its last, or nil if the data hardly determine them.
func solve(reduced *mat.Dense, n int) []float64 {
	const worstCondition = 1e10
	raw := reduced.RawMatrix()
	r := blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: raw.Stride, Data: raw.Data}
	if !(lapack64.Trcon(lapack.MaxColumnSum, r, make([]float64, 3*n), make([]int, n)) > 1/worstCondition) {
		return nil
	}
	c := mat.Col(nil, raw.Cols-1, reduced)[:n]
	blas64.Trsv(blas.NoTrans, r, blas64.Vector{N: n, Inc: 1, Data: c})
	return c
}

// residuals sums up a run of residuals.
type residuals struct {
	count               int
	squares, neighbours float64
	last                float64
}

func (r *residuals) add(residual float64) {
	r.count++
	r.squares += residual * residual
	r.neighbours += residual * r.last
	r.last = residual
}

// trend is the correlation of neighbours over its threshold (Madsen and Nielsen, 5.48 and 5.59).
func (r *residuals) trend(variance float64) float64 {
	if r.count < 2 || !(variance > 0) {
		return 0
	}
	return math.Sqrt(2/float64(r.count-1)) * r.neighbours / variance
}

// variance estimates that of the residuals, after a fit of n parameters.
func (r *residuals) variance(n int) float64 { return r.squares / float64(max(r.count-n, 1)) }

// roundest returns the number with the fewest digits that is within tolerance of v.
func roundest(v, tolerance float64) float64 {
	if math.Abs(v) <= tolerance {
		return 0
	}
	for digits := 1; digits < 17; digits++ {
		if r, err := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64); err == nil && math.Abs(r-v) <= tolerance {
			return r
		}
	}
	return v
}

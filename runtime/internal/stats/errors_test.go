package stats

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// randomFactor returns an Evaluator that has no model, and the factor of a random Jacobian whose columns share that much.
func randomFactor(n int, shared float64) (*problem.Evaluator, *problem.Linearisation, *mat.Dense) {
	rng := rand.New(rand.NewPCG(1, 2))
	arena := &dense.Arena{Chunks: &dense.Chunk{Memory: make([]float64, 16*(n+2)*(n+2))}}
	e := &problem.Evaluator{Model: &problem.Model{Params: n, PerRow: 1}, Arena: arena, Rows: 2 * n}
	l, equations := e.NewLinearisation(), arena.Matrix(e.Rows, n+2)
	for i := range e.Rows {
		common := shared * rng.NormFloat64()
		for k := range n {
			equations.Set(i, k, common+rng.NormFloat64())
		}
	}
	jacobian := mat.DenseCopyOf(mat.NewDense(e.Rows, n+2, equations.Data).Slice(0, e.Rows, 0, n))
	qr := e.NewStream(&l, false)
	qr.Add(equations, 1, 1)
	qr.End()
	jacobian.Apply(func(_, k int, v float64) float64 { return v / l.Norms[k] }, jacobian)
	return e, &l, jacobian
}

func TestErrorModelAgreesWithTheSVD(t *testing.T) {
	for _, n := range []int{1, 2, 3, 10, 70} {
		for shared, tolerance := range map[float64]float64{0: 1e-12, 1e5: 1e-9, 1e12: 1e-2} {
			e, l, jacobian := randomFactor(n, shared)
			var (
				svd mat.SVD
				v   mat.Dense
			)
			svd.Factorize(jacobian, mat.SVDThin)
			svd.VTo(&v)
			values, want := svd.Values(nil), make([]float64, n)
			for k := range want {
				for i, value := range values {
					want[k] = math.Hypot(want[k], v.At(k, i)/value/l.Norms[k])
				}
			}
			m, s := newErrorModel(e), Statistics{StdErr: make([]float64, n)}
			m.decompose(e, l, dense.All(n))
			m.scatter = 1
			s.setErrors(e, &m)
			near(t, "the errors and the condition", append(s.StdErr, s.Condition), tolerance, append(want, svd.Cond())...)
		}
	}
}

func TestSpectralNormWithRepeatedValues(t *testing.T) {
	const n = 100
	arena := new(dense.Arena)
	for _, blocks := range []int{0, 1, 10, n / 2} {
		u := arena.Matrix(n, n)
		for k := range n {
			u.Set(k, k, 1)
		}
		for b := range blocks {
			u.Set(b, n-1-b, 1)
		}
		// The norm of [1 1; 0 1] is the golden ratio.
		near(t, "the norm", of(spectralNorm(arena, u)), 1e-13, max(1, math.Phi*float64(min(blocks, 1))))
	}
}

func BenchmarkErrorModel(b *testing.B) {
	const n = 60
	e, l, _ := randomFactor(n, 1)
	m, s := newErrorModel(e), Statistics{Covariance: make([]float64, n*n)}
	for b.Loop() {
		m.decompose(e, l, dense.All(n))
		s.setErrors(e, &m)
	}
}

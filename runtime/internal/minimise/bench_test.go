package minimise

import (
	"math"
	"slices"
	"testing"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// formula is a cost with derivatives in plain arithmetic, as generated code has them.
// It sets the gradient and adds to the Hessian's lower triangle, unless they are nil.
type formula func(x, g, h []float64) float64

func plainRosenbrock(x, g, h []float64) float64 {
	a, b := x[1]-x[0]*x[0], 1-x[0]
	if g != nil {
		g[0], g[1] = -400*x[0]*a-2*b, 200*a
	}
	if h != nil {
		h[0], h[1], h[2] = h[0]+1200*x[0]*x[0]-400*x[1]+2, h[1]-400*x[0], h[2]+200
	}
	return 100*a*a + b*b
}

func plainWood(x, g, _ []float64) float64 {
	a, b, c, d := x[1]-x[0]*x[0], 1-x[0], x[3]-x[2]*x[2], 1-x[2]
	sum, difference := x[1]+x[3]-2, x[1]-x[3]
	if g != nil {
		g[0], g[1] = -400*x[0]*a-2*b, 200*a+20*sum+0.2*difference
		g[2], g[3] = -360*x[2]*c-2*d, 180*c+20*sum-0.2*difference
	}
	return 100*a*a + b*b + 90*c*c + d*d + 10*sum*sum + 0.1*difference*difference
}

func plainBeale(x, _, _ []float64) float64 {
	a, b, c := 1.5-x[0]*(1-x[1]), 2.25-x[0]*(1-x[1]*x[1]), 2.625-x[0]*(1-x[1]*x[1]*x[1])
	return a*a + b*b + c*c
}

func plainProblem(f formula, n int) *problem.Problem {
	p := &problem.Problem{
		Model: &problem.Model{Params: n, BlockRows: 1, Cost: problem.Objective}, Rows: 1,
		Lower: slices.Repeat([]float64{math.Inf(-1)}, n), Upper: slices.Repeat([]float64{math.Inf(1)}, n),
		X: make([]float64, n), Out: make([]float64, n+2), Hessian: make([]float64, n*(n+1)/2),
	}
	p.Eval = func(what problem.Request, _, rows int) bool {
		switch {
		case rows == 0:
		case what == problem.Value:
			p.Out[0] = f(p.X, nil, nil)
		case what == problem.Gradient:
			p.Out[0] = f(p.X, p.Out[2:], nil)
		case what == problem.Hessian:
			f(p.X, nil, p.Hessian)
		}
		return true
	}
	return p
}

func BenchmarkDescend(b *testing.B) {
	for _, c := range []struct {
		name, method string
		f            formula
		start        []float64
	}{
		{"Rosenbrock", "newton", plainRosenbrock, []float64{-1.2, 1}},
		{"Wood", "bfgs", plainWood, []float64{-3, -1, -3, -1}},
		{"Beale", "nelder-mead", plainBeale, []float64{1, 1}},
	} {
		b.Run(c.name, func(b *testing.B) {
			p, x := plainProblem(c.f, len(c.start)), slices.Clone(c.start)
			arena := &dense.Arena{Chunks: &dense.Chunk{Memory: make([]float64, dense.ChunkSize)}}
			e := problem.New(p, &problem.Settings{}, x, arena, nil)
			b.ReportAllocs()
			for b.Loop() {
				e.Iterations, e.Evaluations = 0, 0
				copy(x, c.start)
				Descend(&e, x, c.method, Steps(len(x)), false)
			}
			b.ReportMetric(float64(e.Evaluations), "evaluations")
		})
	}
}

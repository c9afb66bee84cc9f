package solve_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/solve"
)

// squaredSum is the model y = (Σ x[k]*cos(k*t))², in which the last parameter repeats the first. So
// every fit is redundant and goes down the deepest path: a descent along a valley, inside the verdict.
// With constraints, no parameter may be over 9.
func squaredSum(n, constraints int, cost solve.Cost, method string) *solve.Problem {
	const blockRows = 32
	rows, side := 2*n+3, n+2
	p := &solve.Problem{
		Model: &solve.Model{Params: n, PerRow: 1, BlockRows: blockRows, Cost: cost, Method: method, HasData: true, Equalities: make([]bool, constraints)},
		Rows:  rows, Lower: slices.Repeat(numbers{math.Inf(-1)}, n), Upper: slices.Repeat(numbers{math.Inf(1)}, n),
		X: make(numbers, n), In: make(numbers, blockRows+constraints), Out: make(numbers, (blockRows+constraints)*side), Hessian: make(numbers, n*(n+1)/2),
	}
	basis := make(numbers, rows*n)
	for i := range basis {
		basis[i] = math.Cos(float64(i%n%(n-1)) * math.Pi * (float64(i/n) + 0.5) / float64(rows))
	}
	p.Eval = func(what solve.Request, lo, count int) bool {
		out := p.Out
		if what == solve.Constraints {
			clear(out)
			for i := range constraints {
				out[i*side+i%n], out[i*side+n], out[i*side+n+1] = 1, p.X[i%n]-9, 18
			}
		}
		for i := lo; i < lo+count; i++ {
			sum := 0.0
			for k, x := range p.X {
				sum += x * basis[i*n+k]
			}
			if what == solve.Residuals {
				out[i-lo] = sum*sum - 4
				continue
			}
			for k := range n {
				out[k] = 2 * sum * basis[i*n+k]
			}
			out[n], out[n+1], out = sum*sum-4, 16, out[side:]
		}
		return what == solve.Residuals || what == solve.Equations || what == solve.Constraints || what == solve.ConstraintCurvature
	}
	p.Memory = solve.Reserve(p, nil)
	return p
}

func TestNoSizeOfProblemAllocates(t *testing.T) {
	for _, c := range []struct{ n, constraints int }{{2, 0}, {4, 3}, {5, 0}, {6, 0}, {7, 0}, {12, 0}, {12, 30}, {20, 0}, {40, 0}} {
		for method, cost := range map[string]solve.Cost{"lm": solve.SumOfSquares, "bfgs": solve.SumOfSquares, "": solve.SumOfSizes} {
			if c.n > 20 && method != "lm" {
				continue
			}
			p, start, x := squaredSum(c.n, c.constraints, cost, method), make(numbers, c.n), make(numbers, c.n)
			start[0], start[c.n-1] = 1, 0.5
			settings, run := solve.Settings{Start: start, StdErr: make(numbers, c.n)}, entry(p.Model)
			var (
				got   solve.Outcome
				stats solve.Statistics
			)
			allocations := testing.AllocsPerRun(1, func() {
				copy(x, start)
				got = run(p, &settings, x)
				_ = solve.Describe(p, x, &stats)
				solve.Evaluate(p, solve.Equations, 0)
			})
			if what := fmt.Sprint(c, method); allocations > 0 || got.Status != rt.Converged || math.Abs(x[0]+x[c.n-1]-2) > 1e-9 {
				t.Errorf("%s: %g allocations, and %v at %v", what, allocations, got.Status, x)
			}
		}
	}
}

func TestLargestProblemFitsItsWorkSpace(t *testing.T) {
	const n = 100
	p, start := squaredSum(n, 0, solve.SumOfSquares, "lm"), make(numbers, n)
	start[0], start[n-1] = 1, 0.5
	x := slices.Clone(start)
	if got := solve.Squares(p, &solve.Settings{Start: start}, x); got.Status != rt.Converged || math.Abs(x[0]+x[n-1]-2) > 1e-9 {
		t.Errorf("%v at %v", got.Status, x)
	}
}

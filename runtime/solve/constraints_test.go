package solve_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/solve"
)

type functions = []modeltest.Function

func constrained(n int, f modeltest.Function, equal, atMost functions, lower numbers) *modeltest.Spec {
	return with(objective(n, f), func(s *modeltest.Spec) { s.Equal, s.AtMost, s.Lower = equal, atMost, lower })
}

// The problems and their answers are Hock and Schittkowski's, by number.
func TestPublishedProblems(t *testing.T) {
	sphere := func(x point, n int) (sum num) {
		for _, v := range x[:n] {
			sum = sum.Add(v.Square())
		}
		return sum
	}
	for _, c := range []struct {
		name        string
		spec        *modeltest.Spec
		start, want numbers
		digits      float64
	}{
		{"37, whose cost is unbounded outside", constrained(3, func(x point) num { return x[0].Mul(x[1]).Mul(x[2]).Times(-1) },
			nil, functions{func(x point) num { return x[0].Add(x[1].Add(x[2]).Times(2)).Plus(-72) }}, numbers{0, 0, 0}), numbers{10, 10, 10}, numbers{24, 12, 12}, 13},
		{"33, from a feasible saddle", constrained(3, func(x point) num { return x[0].Plus(-1).Mul(x[0].Plus(-2)).Mul(x[0].Plus(-3)).Add(x[2]) },
			nil, functions{func(x point) num { return sphere(x, 2).Sub(x[2].Square()) }, func(x point) num { return sphere(x, 3).Times(-1).Plus(4) }},
			numbers{0, 0, 0}), numbers{0, 0, 3}, numbers{0, math.Sqrt2, math.Sqrt2}, 13},
		{"13, a cusp", constrained(2, func(x point) num { return x[0].Plus(-2).Square().Add(x[1].Square()) },
			nil, functions{func(x point) num { return x[1].Add(x[0].Plus(-1).Pow(3)) }}, numbers{0, 0}), numbers{0, 0}, numbers{1, 0}, 4},
		{"6", constrained(2, func(x point) num { return x[0].Plus(-1).Square() },
			functions{func(x point) num { return x[1].Sub(x[0].Square()).Times(10) }}, nil, nil), numbers{-1.2, 1}, numbers{1, 1}, 13},
		{"a corner of the feasible set", constrained(2, func(x point) num { return x[0].Plus(-3).Square().Add(x[1].Plus(-1).Square()) },
			nil, functions{func(x point) num { return x[0].Abs().Add(x[1].Abs()).Plus(-1) }}, nil), numbers{0.1, 0.2}, numbers{1, 0}, 6},
		{"an answer of zero", constrained(2, func(x point) num { return x[0].Add(x[1].Times(2)) },
			nil, functions{func(x point) num { return x[0].Times(-1) }, func(x point) num { return x[0].Sub(x[1]) }}, nil), numbers{1, 2}, numbers{0, 0}, 14},
	} {
		for _, method := range []string{"newton", "bfgs", "nelder-mead"} {
			for _, penalty := range []bool{false, true} {
				c.spec.Method, c.spec.PenaltyOnly = method, penalty
				fit(c.spec, c.start...).reaches(t, fmt.Sprint(c.name, " by ", method, ", penalty ", penalty), c.digits, c.want...)
			}
		}
	}
}

// The answer is SciPy's, with c eliminated.
func TestConstraintsHoldAtAnyTolerance(t *testing.T) {
	sum := func(x point) num { return x[0].Add(x[2]).Plus(-6.2) }
	s := with(decayBy("lm", noisy), func(s *modeltest.Spec) { s.Equal = functions{sum, func(x point) num { return sum(x).Times(2) }} })
	for _, tolerance := range []float64{0, 1e-8, 1e-3} {
		got := fitWith(s, solve.Settings{Start: numbers{0, 0.5, 0}, Options: rt.Options{Tolerance: tolerance}})
		if got.reaches(t, fmt.Sprint("at ", tolerance), rt.If(tolerance > 0, 2, 9), 5.1544406243101); math.Abs(got.x[0]+got.x[2]-6.2) > 1e-14 {
			t.Errorf("at %g the sum is %v", tolerance, got.x[0]+got.x[2])
		}
	}
}

var randomProblems = flag.Int("problems", 150, "the number of random constrained problems")

// randomFunction returns a quadratic plus a wave, which is zero at the origin given.
func randomFunction(random *rand.Rand, origin numbers, curvature float64) modeltest.Function {
	n := len(origin)
	draw := func(count int) (v numbers) {
		for range count {
			v = append(v, random.NormFloat64())
		}
		return v
	}
	linear, quadratic, wave := draw(n), draw(n*n), draw(n)
	return func(x point) (sum num) {
		var phase num
		for j := range n {
			u := x[j].Plus(-origin[j])
			sum, phase = sum.Add(u.Times(linear[j])), phase.Add(u.Times(wave[j]))
			for k := range j + 1 {
				sum = sum.Add(u.Mul(x[k].Plus(-origin[k])).Times(curvature * quadratic[j*n+k]))
			}
		}
		return sum.Add(phase.Sin().Times(curvature))
	}
}

// randomProblem returns a problem in a box, with a point that is feasible. The cost and the constraints need not be convex.
func randomProblem(random *rand.Rand) (s *modeltest.Spec, feasible numbers) {
	n := 2 + random.IntN(3)
	s = objective(n, nil)
	for range n {
		feasible = append(feasible, 2*random.Float64()-1)
		s.Lower, s.Upper = append(s.Lower, -3), append(s.Upper, 3)
	}
	cost, unit := randomFunction(random, feasible, 1), math.Pow(10, float64(random.IntN(13)-6))
	s.Row = func(x point, _ int) num { return cost(x).Times(unit) }
	s.Method = []string{"newton", "bfgs", "trust-region"}[random.IntN(3)]
	for range random.IntN(n) {
		s.Equal = append(s.Equal, randomFunction(random, feasible, 0.3*float64(random.IntN(2))))
	}
	for range 1 + random.IntN(4) {
		f, slack, unit := randomFunction(random, feasible, 0.5*float64(random.IntN(2))), random.Float64(), math.Pow(10, float64(random.IntN(7)-3))
		s.AtMost = append(s.AtMost, func(x point) num { return f(x).Plus(-slack).Times(unit) })
	}
	return s, feasible
}

func valueOf(f modeltest.Function) func(numbers) float64 {
	return func(x numbers) float64 {
		var p point
		for k, v := range x {
			p[k] = constant(v)
		}
		return f(p).V
	}
}

// optimalityFault checks the conditions of Karush, Kuhn and Tucker to second order, by finite differences and gonum's algebra.
func optimalityFault(s *modeltest.Spec, x numbers) string {
	n, central := len(x), &fd.Settings{Formula: fd.Central}
	cost := valueOf(func(x point) num { return s.Row(x, 0) })
	var (
		active []func(numbers) float64
		signed int
	)
	for i, f := range append(append(functions{}, s.Equal...), s.AtMost...) {
		c := valueOf(f)
		length := floats.Norm(fd.Gradient(nil, c, x, central), 2)
		distance := c(x) / length
		if distance > 1e-12 || i < len(s.Equal) && distance < -1e-12 {
			return fmt.Sprintf("constraint %d fails by %g", i, distance)
		}
		if distance > -1e-9 {
			active = append(active, func(x numbers) float64 { return c(x) / length })
		}
		signed = min(len(active), len(s.Equal))
	}
	for k, v := range x {
		if math.Abs(v) > 3 {
			return "out of bounds"
		} else if math.Abs(v) == 3 {
			active = append(active, func(x numbers) float64 { return x[k] * v / 3 })
		}
	}
	gradient := mat.NewVecDense(n, fd.Gradient(nil, cost, x, central))
	hessian := mat.NewSymDense(n, nil)
	fd.Hessian(hessian, cost, x, central)
	size := mat.Norm(gradient, 2) + mat.Norm(hessian, 2)

	// With a column of zeros there is always a matrix, and it changes nothing.
	normals := mat.NewDense(n, len(active)+1, nil)
	for i, c := range active {
		normals.SetCol(i, fd.Gradient(nil, c, x, central))
	}
	var (
		svd               mat.SVD
		multipliers, rest mat.VecDense
		left              mat.Dense
	)
	svd.Factorize(normals, mat.SVDFull)
	rank := svd.Rank(1e-8)
	if multipliers.ReuseAsVec(len(active) + 1); rank > 0 {
		svd.SolveVecTo(&multipliers, gradient, rank)
	}
	rest.MulVec(normals, &multipliers)
	if rest.SubVec(gradient, &rest); mat.Norm(&rest, 2) > 1e-6*size {
		return fmt.Sprintf("the projected gradient is %g of %g", mat.Norm(&rest, 2), size)
	}
	for i := signed; i < len(active); i++ {
		if multipliers.AtVec(i) > 1e-6*size {
			return fmt.Sprintf("multiplier %d has the wrong sign", i)
		}
	}
	if rank == n {
		return ""
	}
	fd.Hessian(hessian, func(x numbers) float64 {
		sum := cost(x)
		for i, c := range active {
			sum -= multipliers.AtVec(i) * c(x)
		}
		return sum
	}, x, central)
	svd.UTo(&left)
	tangents := left.Slice(0, n, rank, n)
	var (
		reduced mat.Dense
		eigen   mat.EigenSym
	)
	reduced.Product(tangents.T(), hessian, tangents)
	if eigen.Factorize(mat.NewSymDense(n-rank, reduced.RawMatrix().Data), false); floats.Min(eigen.Values(nil)) < -1e-4*size {
		return fmt.Sprintf("the reduced Hessian has the eigenvalues %v", eigen.Values(nil))
	}
	return ""
}

func TestRandomConstrainedProblems(t *testing.T) {
	successes := 0
	for seed := range *randomProblems {
		random := rand.New(rand.NewPCG(uint64(seed), 11))
		s, feasible := randomProblem(random)
		check := func(what string, start numbers) result {
			got := fit(s, start...)
			if fault := optimalityFault(s, got.x); got.Status == rt.Converged && fault != "" {
				t.Errorf("problem %d, %s: a false success at %v: %s", seed, what, got.x, fault)
			}
			return got
		}
		anywhere := make(numbers, len(feasible))
		for k := range anywhere {
			anywhere[k] = 6*random.Float64() - 3
		}
		check("from anywhere", anywhere)

		// The feasible set is closed and bounded, so there is a minimum.
		minimum := check("from a feasible point", feasible)
		if minimum.Status != rt.Converged || minimum.Cost > valueOf(func(x point) num { return s.Row(x, 0) })(feasible) {
			t.Errorf("problem %d, from a feasible point: %+v", seed, minimum)
			continue
		}
		successes++
		near := make(numbers, len(feasible))
		for k, v := range minimum.x {
			near[k] = max(-3, min(v+1e-3*random.NormFloat64(), 3))
		}
		if again := check("from near the minimum", near); again.Status != rt.Converged || floats.Distance(again.x, minimum.x, 2) > 1e-8 {
			t.Errorf("problem %d: from near %v the fit ends %v at %v", seed, minimum.x, again.Status, again.x)
		}
	}
	t.Logf("%d of %d converge from a feasible point", successes, *randomProblems)
}

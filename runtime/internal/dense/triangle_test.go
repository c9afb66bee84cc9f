package dense

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// folded returns the triangle of the equations, which it takes three at a time.
func folded(equations Matrix) Triangle {
	t := new(Arena).Triangle(equations.Cols - 1)
	for block := range slices.Chunk(slices.Clone(equations.Data), 3*equations.Cols) {
		t.Fold(Matrix{len(block) / equations.Cols, equations.Cols, block})
	}
	return t
}

func split(equations Matrix) (a, b mat.Matrix) {
	m, n := equations.gonum(), equations.Cols-1
	return m.Slice(0, equations.Rows, 0, n), m.Slice(0, equations.Rows, n, n+1)
}

// shortest returns gonum's shortest minimum of |Au + b|, and A's rank.
func shortest(equations Matrix) (u []float64, rank int) {
	var (
		svd mat.SVD
		x   mat.Dense
	)
	a, b := split(equations)
	svd.Factorize(a, mat.SVDFull)
	rank = svd.Rank(1e-12)
	svd.SolveTo(&x, b, rank)
	x.Scale(-1, &x)
	return x.RawMatrix().Data, rank
}

func TestFoldAndCholesky(t *testing.T) {
	for _, n := range []int{1, 2, 7, MaxSize} {
		equations, arena := random(newRand(), 2*n+3, n+1), new(Arena)
		a, b := split(equations)
		r, normal, v := folded(equations), arena.Matrix(n, n), arena.Vector(n)
		r.AddNormal(normal)
		near(t, "RᵀR", normal.Data, product(a.T(), a), 1e-13)
		r.Gradient(v)
		near(t, "Rᵀq", v, product(a.T(), b), 1e-13)
		factor := arena.Triangle(n)
		if !factor.Cholesky(normal, v, All(n), 1e-10) {
			t.Fatal("Cholesky fails")
		}
		near(t, "the Cholesky factor", factor.Data, r.Data, 1e-12)

		want, _ := shortest(equations)
		r.SolveLower(v)
		r.SolveUpper(v)
		Scale(v, -1)
		near(t, "the solution of the normal equations", v, want, 1e-11)
		r.BackSubstitute(v)
		near(t, "the solution", v, want, 1e-11)
		r.Times(v, want)
		change := product(a, mat.NewDense(n, 1, want))
		near(t, "the reduction", []float64{r.Reduction(want), Dot(v, v)}, []float64{Dot(change, change), Dot(change, change)}, 1e-12)
	}
}

func TestCholeskyInSomeVariables(t *testing.T) {
	a, r := Matrix{3, 3, []float64{4, 0, 0, 9, -1, 0, 2, 9, 10}}, new(Arena).Triangle(3)
	gradient, outer := []float64{2, 5, 7}, Only(0).Union(Only(2))
	if r.Cholesky(a, gradient, All(3), 0) || r.Cholesky(a, gradient, outer, 0.95) || !r.Cholesky(a, gradient, outer, 0.85) {
		t.Fatal("Cholesky misjudges a pivot")
	}
	near(t, "the factor", r.Data, []float64{2, 0, 1, 1, 0, 0, 0, 0, 0, 0, 3, 2}, 1e-15)
	r.SolveLower(gradient)
	near(t, "R⁻ᵀg", gradient, []float64{1, 0, 2}, 1e-15)
	r.SolveUpper(gradient)
	near(t, "R⁻¹R⁻ᵀg", gradient, []float64{1.0 / 6, 0, 2.0 / 3}, 1e-15)
	near(t, "the estimates", []float64{r.InverseCondition(outer), r.InverseCondition(All(3))}, []float64{0.9, 0}, 1e-15)
}

func TestSolveAtEveryRank(t *testing.T) {
	const n = 6
	rng := newRand()
	for trial := range 120 {
		rank := 1 + trial%n
		equations := Matrix{9, n + 1, product(random(rng, 9, rank).gonum(), random(rng, rank, n+1).gonum())}
		for i := range equations.Rows {
			equations.Set(i, n, rng.NormFloat64())
		}
		r, free, held, u := folded(equations), All(n), random(rng, 1, n).Data, make([]float64, n)
		for k := 1; k < n; k++ {
			free.Put(k, rng.IntN(4) > 0)
			for i := 0; i < equations.Rows && !free.Has(k); i++ {
				equations.Add(i, n, equations.At(i, k)*held[k])
				equations.Set(i, k, 0)
			}
		}
		want, rank := shortest(equations)
		got := r.Solve(new(Arena), u, free, held, 1e-12)
		near(t, "the solution", u, want, 1e-9)
		near(t, "the reduction", []float64{got.Reduction}, []float64{folded(equations).Reduction(want)}, 1e-9)
		if got.Nullity != free.Len()-rank {
			t.Fatalf("nullity %d, want %d", got.Nullity, free.Len()-rank)
		}
	}
}

func TestDampingKeepsTheStepsDigits(t *testing.T) {
	const n = 4
	equations, arena := random(newRand(), 9, n+1), new(Arena)
	a, b := split(equations)
	for _, damping := range []float64{1e-9, 1, 1e9, 1e100} {
		normal := Matrix{n, n, product(a.T(), a)}
		for k := range n {
			normal.Add(k, k, damping*damping)
		}
		var want mat.Dense
		if err := want.Solve(normal.gonum(), mat.NewDense(n, 1, product(a.T(), b))); err != nil {
			t.Fatal(err)
		}
		damped, u := arena.Triangle(n), arena.Vector(n)
		damped.Restrict(arena, folded(equations), All(n), nil, slices.Repeat([]float64{damping}, n))
		damped.BackSubstitute(u)
		Scale(u, -1)
		near(t, "the step", u, want.RawMatrix().Data, 1e-13)
	}
}

// A square that underflows has too few digits to give a rotation.
func TestFoldIgnoresAColumnThatUnderflows(t *testing.T) {
	r, u := new(Arena).Triangle(2), make([]float64, 2)
	r.Fold(Matrix{2, 3, []float64{3e-162, 1, -2, 0, 1, -4}})
	r.Solve(new(Arena), u, All(2), nil, 1e-14)
	near(t, "the solution", u, []float64{0, 3}, 1e-14)
}

func TestSVD(t *testing.T) {
	for _, n := range []int{1, 3, 20} {
		equations := random(newRand(), n+2, n+1)
		a, _ := split(equations)
		var want mat.SVD
		want.Factorize(a, mat.SVDNone)
		got := folded(equations).SVD(new(Arena), 1e-14)
		slices.Sort(got.Values)
		slices.Reverse(got.Values)
		near(t, "the singular values", got.Values, want.Values(nil), 1e-13)
		near(t, "VVᵀ", product(got.Vectors.gonum(), got.Vectors.gonum().T()), identity(new(Arena), n).Data, 1e-13)
	}
}

func TestEigen(t *testing.T) {
	for _, n := range []int{1, 2, 5, 20} {
		m := random(newRand(), n, n)
		m.Symmetrise()
		for k := 1; k < n; k++ {
			m.Set(k, k, 0)
		}
		var want mat.EigenSym
		want.Factorize(mat.NewSymDense(n, m.Data), false)
		got := Matrix{n, n, slices.Clone(m.Data)}.Eigen(new(Arena))
		vectors := got.Vectors.gonum()
		near(t, "VᵀΛV", product(vectors.T(), mat.NewDiagDense(n, got.Values), vectors), m.Data, 1e-13)
		near(t, "the eigenvalues", slices.Sorted(slices.Values(got.Values)), want.Values(nil), 1e-13)
	}
}

// The problem is convex, so the Karush-Kuhn-Tucker conditions prove a minimum.
func TestNonNegativeLeastSquaresIsOptimal(t *testing.T) {
	rng, arena := newRand(), &Arena{Chunks: &Chunk{Memory: make([]float64, ChunkSize)}}
	for trial := range 20000 {
		n, count := 1+rng.IntN(6), rng.IntN(12)
		vectors, b, signed := random(rng, count, n), random(rng, 1, n).Data, min(count, rng.IntN(3))
		if trial%4 > 0 { // Small integers give vectors that are zero, equal, opposite and dependent.
			for _, v := range [][]float64{vectors.Data, b} {
				for i := range v {
					v[i] = math.Round(v[i])
				}
			}
		}
		for i := range count {
			Scale(vectors.Row(i), 1/max(Norm(vectors.Row(i)), Tiny))
		}
		weights, rest, sum := make([]float64, count), make([]float64, n), make([]float64, n)
		NonNegativeLeastSquares(arena, weights, rest, vectors, signed, b)
		vectors.Combine(sum, weights)
		AddScaled(sum, 1, b)
		near(t, "the rest", rest, sum, 0)
		basis, used := new(Arena).Matrix(n, n), 0
		for i, weight := range weights {
			derivative := Dot(rest, vectors.Row(i))
			if i >= signed && weight < 0 || derivative < -1e-9 || (weight != 0 || i < signed) && derivative > 1e-9 {
				t.Fatalf("trial %d: weight %d of %v has the derivative %v", trial, i, weights, derivative)
			}
			if weight != 0 {
				if !basis.Extend(used, vectors.Row(i), 1e-13) {
					t.Fatalf("trial %d: the weights %v use dependent vectors", trial, weights)
				}
				used++
			}
		}
	}
	if arena.Mark() != 0 {
		t.Error("memory was not given back")
	}
}

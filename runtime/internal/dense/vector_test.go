package dense

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func random(rng *rand.Rand, rows, cols int) Matrix {
	m := new(Arena).Matrix(rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func (m Matrix) gonum() *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Data) }

func product(factors ...mat.Matrix) []float64 {
	var p mat.Dense
	p.Product(factors...)
	return p.RawMatrix().Data
}

// near compares vectors, relative to the largest element that is wanted.
func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	tolerance *= MaxNorm(want)
	for i := range want {
		if len(got) != len(want) || !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s = %v, want %v", what, got, want)
		}
	}
}

func TestNormKeepsItsRange(t *testing.T) {
	for _, unit := range []float64{0, 1e-300, 1e-160, 1, 1e160, 1e300} {
		near(t, "norm", []float64{Norm([]float64{3 * unit, -4 * unit})}, []float64{5 * unit}, 1e-15)
	}
	infinite, undefined := []float64{1, math.Inf(-1)}, []float64{math.NaN(), 1}
	if !math.IsInf(Norm(infinite), 1) || !math.IsNaN(Norm(undefined)) || !math.IsNaN(MaxNorm(undefined)) {
		t.Error("a norm hides an element that is not finite")
	}
	if Finite(infinite) || Finite(undefined) || !Finite([]float64{math.MaxFloat64}) {
		t.Error("Finite is wrong")
	}
}

func TestMatrixOperations(t *testing.T) {
	m, v := Matrix{2, 2, []float64{1, 2, 4, 3}}, make([]float64, 2)
	m.MulVec(v, []float64{1, -1})
	near(t, "MulVec", v, []float64{-1, 1}, 0)
	m.Combine(v, []float64{1, -1})
	near(t, "Combine", v, []float64{-3, -1}, 0)
	Sub(v, v, m.Row(0))
	near(t, "Sub", v, []float64{-4, -3}, 0)
	m.Symmetrise()
	m.AddPacked([]float64{10, 20, 30})
	m.AddOuter(100, []float64{1, 2})
	near(t, "the sum", m.Data, []float64{111, 223, 223, 433}, 0)
	for i := range 100 {
		if u := Uneven(i); u < 1 || u >= 2 || math.Abs(u-Uneven(i+1)) < 0.3 {
			t.Errorf("Uneven(%d) = %v", i, u)
		}
	}
}

func TestExtend(t *testing.T) {
	m := new(Arena).Matrix(2, 3)
	if !m.Extend(0, []float64{3, 4, 0}, 1e-8) || m.Extend(1, []float64{6, 8, 1e-9}, 1e-8) || m.Extend(1, []float64{0, 0, 0}, 0) ||
		!m.Extend(1, []float64{6, 8, 1e-6}, 1e-8) || m.Extend(2, []float64{1, 0, 0}, 0) {
		t.Fatal("Extend misjudges independence")
	}
	near(t, "the products of the rows", product(m.gonum(), m.gonum().T()), []float64{1, 0, 0, 1}, 1e-15)
}

func TestSet(t *testing.T) {
	for _, n := range []int{0, 1, 63, 64, 65, 127, MaxSize} {
		marked := make([]bool, n)
		for k := range marked {
			marked[k] = k%3 == 0
		}
		all, thirds := All(n), SetOf(marked)
		rest := all.Without(thirds)
		if all.Len() != n || thirds.Len() != (n+2)/3 || rest.Union(thirds) != all || !rest.Intersect(thirds).Empty() {
			t.Errorf("%d variables: all %v, thirds %v", n, all, thirds)
		}
		for k := range MaxSize + 2 {
			if thirds.Has(k) != (k < n && k%3 == 0) {
				t.Errorf("%d variables: Has(%d) is wrong", n, k)
			}
		}
	}
}

func TestArena(t *testing.T) {
	first, second := make([]float64, 4), make([]float64, 8)
	arena := Arena{Chunks: &Chunk{first, &Chunk{Memory: second}}}
	a, mark := arena.Clone([]float64{1, 2, 3}), arena.Mark()
	b, beyond, c := arena.Clone([]float64{4, 5}), arena.Vector(9), arena.Vector(1)
	if &a[0] != &first[0] || cap(a) != 3 || &b[0] != &second[0] || len(beyond) != 9 || &c[0] != &second[2] {
		t.Error("vectors are not handed out in order")
	}
	arena.Release(mark)
	if again := arena.Vector(2); &again[0] != &b[0] || again[0] != 0 || a[2] != 3 {
		t.Error("memory is not handed out again as zeros")
	}
}

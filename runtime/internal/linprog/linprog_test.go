package linprog_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/linprog"
)

var absolute = linprog.Slopes{Below: -1, Above: 1}

// newProgram returns a program without bounds. The first rows are the penalties, and the rest absolute values.
func newProgram(t *testing.T, n, penalties int, rows ...[]float64) *linprog.Program {
	t.Helper()
	shape := linprog.Shape{Variables: n, Penalties: penalties, RowSlopes: absolute}
	terms := dense.Matrix{Rows: 2*n + len(rows), Cols: n + 1, Data: append(make([]float64, 2*n*(n+1)), slices.Concat(rows...)...)}
	size := linprog.MemorySize(shape, terms.Rows)
	arena := dense.Arena{Chunks: &dense.Chunk{Memory: make([]float64, 2*size)}}
	p := linprog.New(&arena, shape, terms)
	if arena.Mark() != size {
		t.Fatalf("New took %d numbers, and MemorySize says %d", arena.Mark(), size)
	}
	for k := range n {
		p.SetBounds(k, math.Inf(-1), math.Inf(1))
	}
	return &p
}

func solve(t *testing.T, p *linprog.Program, guess []int, want ...float64) {
	t.Helper()
	if p.Start(p.Terms.Rows, dense.Set{}, guess); !p.Minimise() {
		t.Fatal("no minimum was reached")
	}
	checkPoint(t, p, want...)
}

func checkPoint(t *testing.T, p *linprog.Program, want ...float64) {
	t.Helper()
	for k, v := range want {
		if !(math.Abs(p.Point[k]-v) < 1e-13) {
			t.Fatalf("got %v, want %v", p.Point, want)
		}
	}
}

// certifiedCost returns the cost at the program's point, after checking the conditions of Karush, Kuhn and Tucker there.
func certifiedCost(t *testing.T, p *linprog.Program) float64 {
	t.Helper()
	cost, gradient := dense.Dot(p.Cost, p.Point)+p.Curvature(p.Point)/2, make([]float64, p.Variables)
	if p.Quadratic {
		p.Hessian.MulVec(gradient, p.Point)
	}
	dense.AddScaled(gradient, 1, p.Cost)
	for i := range p.Len() {
		term, y, s := p.Terms.Row(i), p.Multiplier(i), p.Slopes(i)
		value := term[p.Variables] + dense.Dot(p.Point, term)
		if y < s.Below || y > s.Above || math.Abs(value) > 1e-12 && y != s.At(value) || math.IsInf(y, 0) {
			t.Fatalf("term %d has the value %v and the multiplier %v", i, value, y)
		}
		cost += y * value
		dense.AddScaled(gradient, y, term)
	}
	if !(dense.Norm(gradient) < 1e-12) {
		t.Fatalf("the Lagrangian's gradient is %v", gradient)
	}
	return cost
}

// gonumCost solves the program in standard form, with a positive and a negative part for each variable and each term.
func gonumCost(t *testing.T, p *linprog.Program, bound float64) float64 {
	t.Helper()
	n, m := p.Variables, p.Len()-p.FirstPenalty()
	a, b, c := mat.NewDense(n+m, 2*(n+m), nil), make([]float64, n+m), make([]float64, 2*(n+m))
	var basis []int
	// The first part of a variable is its distance from the lower bound, and the second that from the upper.
	for k := range n {
		a.Set(k, 2*k, 1)
		a.Set(k, 2*k+1, 1)
		b[k], basis = 2*bound, append(basis, 2*k+1)
	}
	for i := n; i < n+m; i++ {
		term, s := p.Terms.Row(n+i), p.Slopes(n+i)
		b[i] = -term[n]
		for k := range n {
			a.Set(i, 2*k, term[k])
			b[i] += bound * term[k]
		}
		a.Set(i, 2*i, -1)
		a.Set(i, 2*i+1, 1)
		c[2*i], c[2*i+1] = s.Above, -s.Below
		if basis = append(basis, 2*i); b[i] > 0 {
			basis[i]++
		}
	}
	cost, _, err := lp.Simplex(c, a, b, 1e-11, basis)
	if err != nil {
		t.Fatal(err)
	}
	return cost
}

func TestRandomPrograms(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for i := range 900 {
		n, degenerate, quadratic := 1+random.IntN(5), i%3 > 0, i%3 == 2
		rows := make([][]float64, 2+random.IntN(12))
		for j := range rows {
			for range n + 1 {
				v := random.NormFloat64()
				if degenerate {
					v = math.Round(v)
				}
				rows[j] = append(rows[j], v/8)
			}
		}
		p := newProgram(t, n, 1, rows...)
		p.SetPenalty(0, linprog.Slopes{Above: 3})
		for k := range n {
			p.SetBounds(k, -1, 1)
		}
		if p.Quadratic = quadratic; quadratic {
			p.Hessian.AddOuter(8, rows[0])
			p.Hessian.AddOuter(8, rows[1])
		}
		solve(t, p, nil)
		cost := certifiedCost(t, p)
		if !degenerate {
			if want := gonumCost(t, p, 1); math.Abs(cost-want) > 1e-10 {
				t.Fatalf("program %d: cost %v, want %v", i, cost, want)
			}
		}
		for _, guess := range [][]int{p.Basis(), {0, 1, p.FirstRow()}} {
			if solve(t, p, guess); math.Abs(certifiedCost(t, p)-cost) > 1e-12 {
				t.Fatalf("program %d: a warm start changed the cost", i)
			}
		}
	}
}

func TestMedianAsRowsComeAndGo(t *testing.T) {
	p := newProgram(t, 1, 0, []float64{1, -1}, []float64{1, -4}, []float64{0, 0})
	if p.Start(4, dense.Set{}, nil); !p.Minimise() || p.Unique {
		t.Error("two numbers have many medians")
	}
	p.Put(4, []float64{1, -3})
	if !p.Minimise() || !p.Unique || !p.AtVertex() || p.Value(4) != 0 || p.LeastPivot() != 1 {
		t.Errorf("the basis is %v", p.Basis())
	}
	checkPoint(t, p, 3)
	p.Put(2, []float64{1, -9})
	p.Minimise()
	checkPoint(t, p, 4)
}

func TestFrozenVariableAndBound(t *testing.T) {
	p := newProgram(t, 2, 0, []float64{1, 1, -5})
	p.SetBounds(1, 0, 2)
	p.Start(5, dense.Only(0), nil)
	p.Minimise()
	checkPoint(t, p, 0, 2)
	if k, upper := linprog.Bound(p.Basis()[0]); k != 1 || !upper || p.Multiplier(p.Basis()[0]) != 1 {
		t.Errorf("the basis is %v", p.Basis())
	}
}

func TestNegativeCurvatureLeadsToABound(t *testing.T) {
	p := newProgram(t, 1, 0, []float64{1, -9})
	p.Quadratic, p.Hessian.Data[0] = true, -1
	p.SetBounds(0, -1, 2)
	solve(t, p, nil, 2)
}

func TestUnboundedProgramFails(t *testing.T) {
	p := newProgram(t, 1, 0, []float64{1, -1})
	p.Cost[0] = 2
	if p.Start(3, dense.Set{}, nil); p.Minimise() {
		t.Errorf("got a minimum at %v", p.Point)
	}
}

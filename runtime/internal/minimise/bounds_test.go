package minimise

import (
	"math"
	"math/rand/v2"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

func TestBounds(t *testing.T) {
	for _, c := range []struct{ lower, upper, start, want []float64 }{
		{nil, []float64{inf, 1, inf}, []float64{4, -3, 0}, []float64{1.5, 1, 3.5}},
		{[]float64{-inf, 4, -inf}, nil, []float64{4, 9, 7}, []float64{0, 4, 2}},
		{[]float64{0, 0, 0}, []float64{5, 5, 5}, []float64{5, 0, 5}, []float64{1, 2, 3}},
		{[]float64{0, 0, 0}, []float64{5, 5, 9}, []float64{0, 5, 9}, []float64{1, 2, 3}},
		{[]float64{-9, 3, -9}, []float64{9, 3, 9}, []float64{2, 3, 1}, []float64{0.5, 3, 2.5}},
	} {
		each(t, generalMethods, func(t *testing.T, method string) {
			s := objective(3, func(x point) num {
				for k := range 3 {
					if c.lower != nil && x[k].V < c.lower[k] || c.upper != nil && x[k].V > c.upper[k] {
						t.Fatalf("parameter %d is out of bounds at %v", k, x[k].V)
					}
				}
				return bowl(x)
			})
			s.Lower, s.Upper = c.lower, c.upper
			o := descend(t, s, method, rt.Options{}, c.start...)
			if method == "nelder-mead" {
				// A simplex that a bound has flattened needs a fresh start.
				o.stop = Descend(o.Evaluator, o.x, method, Steps(3), true)
			}
			o.expect(t, 1e-6, c.want...)
		})
	}
}

func TestFixedParameters(t *testing.T) {
	each(t, allMethods, func(t *testing.T, method string) {
		s := objective(3, bowl)
		s.Fixed = []bool{true, false, true}
		o := descend(t, s, method, rt.Options{}, 2, 7, 4)
		if o.expect(t, 1e-6, 2, 1, 4); o.x[0] != 2 || o.x[2] != 4 {
			t.Errorf("a fixed parameter has moved: %v", o.x)
		}
		for _, restart := range []bool{false, true} {
			o.Fixed, o.x[1] = dense.All(3), 7
			if o.stop = Descend(o.Evaluator, o.x, method, 10, restart); o.stop != problem.Settled {
				t.Errorf("stop %d with nothing free", o.stop)
			}
			o.expect(t, 0, 2, 7, 4)
		}
	})
}

// A convex cost is least in a box exactly where no derivative leads into the box.
func TestRandomQuadraticsInABox(t *testing.T) {
	const n = 5
	each(t, []string{"newton", "trust-region", "bfgs", "dfp", "sr1", "cg-pr", "cg-hs"}, func(t *testing.T, method string) {
		random := rand.New(rand.NewPCG(1, 2))
		for trial := range 100 {
			var rows [n + 2][n + 1]float64
			for i := range rows {
				for k := range rows[i] {
					rows[i][k] = random.NormFloat64()
				}
			}
			squares := func(x, g, h []float64) (value float64) {
				clear(g)
				for _, row := range rows {
					r := dense.Dot(x, row[:]) - 3*row[n]
					value += r * r / 2
					dense.AddScaled(g, r, row[:])
					for j := 0; h != nil && j < n; j++ {
						dense.AddScaled(h[j*(j+1)/2:][:j+1], row[j], row[:])
					}
				}
				return value
			}
			p, x, g := plainProblem(squares, n), make([]float64, n), make([]float64, n)
			for k := range x {
				p.Lower[k], p.Upper[k], x[k] = -1, 1, float64(random.IntN(5)-2)/2
			}
			e := problem.New(p, &problem.Settings{}, x, &dense.Arena{}, nil)
			Descend(&e, x, method, Steps(n), false)
			squares(x, g, nil)
			for k, v := range x {
				if !(math.Abs(v) <= 1 && math.Abs(min(max(v-g[k], -1), 1)-v) < 1e-5) {
					t.Fatalf("trial %d ends at %v with the gradient %v", trial, x, g)
				}
			}
		}
	})
}

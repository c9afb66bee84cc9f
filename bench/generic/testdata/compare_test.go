package generic

import (
	"testing"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	rt "github.com/optgen/optgen/runtime"
)

// BenchmarkSolvers runs each solver, as the race does, at the loosest tolerance at
// which 99% of its fits end within 1e-8 of the least sum of squares.
func BenchmarkSolvers(b *testing.B) {
	for _, w := range workloads {
		b.Run("model="+w.name, func(b *testing.B) {
			f := w.draw()
			minima := f.minima()
			for _, c := range solvers {
				b.Run("solver="+c.name, func(b *testing.B) {
					for _, tolerance := range []float64{1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10, 1e-12, 1e-14} {
						r := c.solve(f, rt.Options{Tolerance: tolerance})
						if share, digits := f.accuracy(r, minima); share >= 0.99 {
							timeFits(b, f, r)
							b.ReportMetric(100*share, "%reached")
							b.ReportMetric(digits, "digits")
							return
						}
					}
					b.Fatal("no tolerance is good enough")
				})
			}
		})
	}
}

// timeFits takes the fits in turn.
func timeFits(b *testing.B, f *fits, r run) {
	b.ReportAllocs()
	for i := 0; b.Loop(); {
		r.fit(i)
		if i++; i == f.fits {
			i = 0
		}
	}
}

func TestAllReachTheSameMinimum(t *testing.T) {
	for _, w := range workloads {
		w.fits, w.rows = 8, min(w.rows, 2000)
		f := w.draw()
		minima := f.minima()
		for _, c := range solvers {
			if share, digits := f.accuracy(c.solve(f, rt.Options{Tolerance: 1e-12}), minima); share < 1 || digits < 6 {
				t.Errorf("%s on %s: %.0f%% of the fits reach it, with %.1f digits", c.name, w.name, 100*share, digits)
			}
		}
	}
}

// A wrong Jacobian would slow the generic solvers, and flatter the generated ones.
func TestHandWrittenJacobians(t *testing.T) {
	for _, w := range workloads {
		w.fits, w.rows = 1, min(w.rows, 100)
		f := w.draw()
		p := f.starts[0]
		got, want := mat.NewDense(w.rows, len(p), nil), mat.NewDense(w.rows, len(p), nil)
		w.jacobian(got.RawMatrix().Data, p, f.x)
		fd.Jacobian(want, f.problem(0, 0).Residuals, p, &fd.JacobianSettings{Formula: fd.Central})
		if !mat.EqualApprox(got, want, 1e-6) {
			t.Errorf("%s: the Jacobian differs from central differences", w.name)
		}
	}
}

package generic

import (
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/optgen/optgen/cmd/optgen/benchmark/decayl1"
	"github.com/optgen/optgen/cmd/optgen/benchmark/decayminimax"
	"github.com/optgen/optgen/cmd/optgen/benchmark/decayodr"
	"github.com/optgen/optgen/cmd/optgen/benchmark/spothuber"
	"github.com/optgen/optgen/cmd/optgen/benchmark/spotpoisson"
	rt "github.com/optgen/optgen/runtime"
)

// tolerance is that of every benchmark of generated solvers among themselves.
const tolerance = 1e-8

type variant struct {
	name  string
	solve solver
}

var (
	spotLosses = []variant{
		{"l2", spotWorkload.generated},
		{"poisson", bind((*spotpoisson.Solver).Fit, (*spotpoisson.Solver).FitBatch)},
		{"huber", bind((*spothuber.Solver).Fit, (*spothuber.Solver).FitBatch)},
	}
	decayVariants = []variant{
		{"odr", bind((*decayodr.Solver).Fit, (*decayodr.Solver).FitBatch)},
		{"l1", bind((*decayl1.Solver).Fit, (*decayl1.Solver).FitBatch)},
		{"minimax", bind((*decayminimax.Solver).Fit, (*decayminimax.Solver).FitBatch)},
	}
)

// warm makes every fit once, which grows the work space, and fails unless all converge.
func warm(tb testing.TB, f *fits, solve solver, workers int) run {
	tb.Helper()
	r := solve(f, rt.Options{Tolerance: tolerance, Workers: workers})
	for i := range f.fits {
		if r.fit(i); r.status(i) != rt.Converged {
			tb.Fatalf("fit %d: %s", i, r.status(i))
		}
	}
	return r
}

func reportTimePer(b *testing.B, unit string, perOperation int) {
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(perOperation), "ns/"+unit)
}

// BenchmarkBatch is for benchstat -col /workers. An operation is a whole batch.
func BenchmarkBatch(b *testing.B) {
	for _, w := range workloads {
		b.Run("model="+w.name, func(b *testing.B) {
			w.fits = max(32, 1_000_000/w.rows)
			f := w.draw()
			for workers := 1; workers <= 2; workers++ {
				b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
					r := w.generated(f, rt.Options{Tolerance: tolerance, Workers: workers})
					b.ReportAllocs()
					for b.Loop() {
						if err := r.batch(); err != nil {
							b.Fatal(err)
						}
					}
					reportTimePer(b, "fit", f.fits)
					converged := 0.0
					for i := range f.fits {
						if r.status(i) == rt.Converged {
							converged++
						}
					}
					b.ReportMetric(100*converged/float64(f.fits), "%converged")
				})
			}
		})
	}
}

// BenchmarkSpeedup times a batch on one worker and on two in turn, so that a noisy
// machine treats both alike, and reports the median ratio. The ceiling is that of
// two unrelated batches at once: all that this machine's second core can give.
func BenchmarkSpeedup(b *testing.B) {
	for _, w := range workloads {
		b.Run("model="+w.name, func(b *testing.B) {
			w.fits = max(32, 2_000_000/w.rows)
			f := w.draw()
			seconds := func(workers, batches int) func() float64 {
				var runs []func() error
				for range batches {
					runs = append(runs, w.generated(f, rt.Options{Tolerance: tolerance, Workers: workers}).batch)
				}
				return func() float64 {
					var group sync.WaitGroup
					start := time.Now()
					for _, run := range runs {
						group.Go(func() {
							if err := run(); err != nil {
								b.Error(err)
							}
						})
					}
					group.Wait()
					return time.Since(start).Seconds() / float64(batches)
				}
			}
			one, two, unrelated := seconds(1, 1), seconds(2, 1), seconds(1, 2)
			var speedups, ceilings []float64
			for b.Loop() {
				alone := one()
				speedups, ceilings = append(speedups, alone/two()), append(ceilings, alone/unrelated())
			}
			slices.Sort(speedups)
			slices.Sort(ceilings)
			b.ReportMetric(speedups[len(speedups)/2], "speedup")
			b.ReportMetric(ceilings[len(ceilings)/2], "ceiling")
		})
	}
}

// BenchmarkLongFit is for benchstat -col /workers.
func BenchmarkLongFit(b *testing.B) {
	w := decayWorkload
	w.fits = 1
	for w.rows = 10; w.rows <= 10_000_000; w.rows *= 10 {
		b.Run(fmt.Sprint("rows=", w.rows), func(b *testing.B) {
			f := w.draw()
			for workers := 1; workers <= 2; workers++ {
				b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
					timeFits(b, f, warm(b, f, w.generated, workers))
					reportTimePer(b, "row", f.rows)
				})
			}
		})
	}
}

// BenchmarkLosses is for benchstat -col /loss. All fit the same Poisson counts.
func BenchmarkLosses(b *testing.B) {
	w := spotWorkload
	w.noise = 0
	f := w.draw()
	for _, v := range spotLosses {
		b.Run("loss="+v.name, func(b *testing.B) { timeFits(b, f, warm(b, f, v.solve, 1)) })
	}
}

// BenchmarkRows is for benchstat -col /rows.
func BenchmarkRows(b *testing.B) {
	w := decayWorkload
	w.fits = 8
	for _, v := range decayVariants {
		for w.rows = 1000; w.rows <= 100_000; w.rows *= 10 {
			b.Run(fmt.Sprintf("fit=%s/rows=%d", v.name, w.rows), func(b *testing.B) {
				f := w.draw()
				timeFits(b, f, warm(b, f, v.solve, 1))
				reportTimePer(b, "row", f.rows)
			})
		}
	}
}

func TestVariantsRecoverTheTruth(t *testing.T) {
	counts, decay := spotWorkload, decayWorkload
	counts.fits, counts.noise = 4, 0
	decay.fits, decay.rows = 4, 1000
	for f, variants := range map[*fits][]variant{counts.draw(): spotLosses, decay.draw(): decayVariants} {
		for _, v := range variants {
			r := warm(t, f, v.solve, 1)
			for i, truth := range f.truth {
				// The background is the last parameter, and the least certain.
				n := len(truth) - 1
				if got := r.answer(i); !floats.EqualApprox(got[:n], truth[:n], 0.1) {
					t.Errorf("%s: got %v, want %v", v.name, got, truth)
				}
			}
		}
	}
}

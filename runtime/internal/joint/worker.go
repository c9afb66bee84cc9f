package joint

import (
	"math"
	"sync"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/driver"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/squares"
)

// worker is one goroutine's work space. It works on one set at a time.
type worker struct {
	Worker
	fit   *fit
	arena *dense.Arena
	// e evaluates the set that is bound, and counts its passes.
	e         problem.Evaluator
	memory    []float64
	marked    []bool
	cancelled func() bool
}

// newArena returns a work space for a descent and its verdict, in that many parameters. It allocates if it is outgrown.
func newArena(params, blockResiduals int) *dense.Arena {
	const matrices, vectors, blocks = 26, 80, 3
	side := params + 2
	return newSlab(side * (matrices*side + vectors + blocks*blockResiduals))
}

// sweep calls do for each number below n, on as many workers as the options allow and the work repays. Each call is for about that many rows.
func (f *fit) sweep(n, rows int, do func(w *worker, i int)) {
	// Waking another thread takes as long as this many rows, and a set's overhead as long as the second number.
	const leastRows, rowsForSet = 1 << 14, 256

	options := rt.Options{Workers: choose(n*(rows+rowsForSet) < leastRows, 1, f.Options.Workers)}
	batch := rt.NewBatch(n, rows, &options)
	for len(f.workers) < batch.Workers {
		m := f.Model
		f.workers = append(f.workers, &worker{
			Worker: f.NewWorker(), fit: f, arena: newArena(m.Params, m.BlockRows*m.PerRow), marked: make([]bool, m.Params),
			cancelled: func() bool { return f.ctx.Err() != nil },
		})
	}
	var taking sync.Mutex
	idle := f.workers
	_, _ = batch.Parallel(f.ctx, func() func(lo, hi int) { // the only error is ctx's, which Fit returns
		taking.Lock()
		defer taking.Unlock()
		w := idle[0]
		idle = idle[1:]
		return func(lo, hi int) {
			for i := lo; i < hi; i++ {
				w.arena.Release(0)
				do(w, i)
			}
		}
	})
}

// evaluator makes w.e an Evaluator of p, which is the problem of s.
func (w *worker) evaluator(p *problem.Problem, s *set) *problem.Evaluator {
	if size := problem.MemorySize(p) + squares.MemorySize(p); size > len(w.memory) {
		w.memory = make([]float64, size)
	}
	options := rt.Options{Effort: choose(w.fit.Options.Effort == rt.Quick, rt.Quick, rt.Normal), MaxIterations: w.fit.Options.MaxIterations}
	w.e = problem.New(p, &problem.Settings{Options: options, Evaluations: s.passes, Cancelled: w.cancelled}, s.start, w.arena, w.memory)
	w.e.MaxEvaluations, w.e.Fixed, w.e.CountedElsewhere = w.fit.mostPasses, s.held, s.countedElsewhere
	return &w.e
}

// bind loads s, and returns its Evaluator. Call release when that has been used.
func (w *worker) bind(s *set) *problem.Evaluator {
	p := w.Load(s.index)
	e := w.evaluator(&p, s)
	if e.Correlated && s.residuals > 0 {
		e.FactorCovariance() // inspect has found it sound
	}
	return e
}

// release credits s with the passes that were made.
func (w *worker) release(s *set) { s.passes, s.refused = w.e.Evaluations, s.refused || w.e.Refused }

// marks returns a set of parameters in the form that generated code takes. It is valid until the next call.
func (w *worker) marks(parameters dense.Set) []bool {
	for k := range w.marked {
		w.marked[k] = parameters.Has(k)
	}
	return w.marked
}

// passesLeft returns how many more passes the bound set may have.
func (w *worker) passesLeft() int { return w.e.MaxEvaluations - w.e.Evaluations }

// fitAlone makes an ordinary fit of the bound set from x, with those parameters held, and within the user's limits as well as the options'.
// It keeps one pass of the set's budget back, for the caller to linearise with.
func (w *worker) fitAlone(x []float64, held dense.Set, options rt.Options) problem.Outcome {
	e := &w.e
	options.MaxIterations = w.fit.Options.MaxIterations
	switch left := w.passesLeft() - 1; {
	case left < 1:
		return problem.Outcome{Status: rt.IterationLimit, Cost: math.NaN(), RSS: math.NaN()}
	case e.MaxEvaluations < math.MaxInt && (options.MaxEvaluations == 0 || options.MaxEvaluations > left):
		options.MaxEvaluations = left
	}
	end := w.Fit(options, w.marks(held), x)
	e.Evaluations += end.Evaluations
	return end
}

// descendAndJudge runs the library's least-squares descent and its verdict from x, and leaves the best point in x. It makes no global search.
func descendAndJudge(e *problem.Evaluator, x []float64) driver.Outcome {
	if model := e.Model; model.Global {
		local := *model
		local.Global, e.Model = false, &local
		defer func() { e.Model = model }()
	}
	d := driver.Driver{E: e, X: x, Steps: squares.Steps, Descend: func(steps int, mode driver.Mode) problem.Stop {
		return squares.Descend(e, x, steps, mode == driver.Projecting || mode == driver.Following)
	}}
	return d.Run()
}

package interval

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// A bootstrap interval runs between two percentiles of the fits to many resamples. So it keeps within
// the bounds and constraints, does not depend on how a parameter is expressed, and serves derived values too.

const (
	// defaultResamples finds each end of a 95% interval to about 3% of its distance from the estimate.
	defaultResamples = 2000
	// mostResamples keeps the table of results within memory.
	mostResamples = 1_000_000
)

var (
	errMinimaxBootstrap = errors.New("there is no bootstrap interval under the loss linf, whose fit rests on the extreme residuals, which no resample can exceed")
	errNothingToDraw    = errors.New("a bootstrap needs at least two rows of data to draw from")
)

// resampling stands between the library and a model, and makes the model's data look like others.
type resampling interface {
	// draw begins the next resample. It returns the size of its noise, in units of sigma.
	draw(*rand.Rand) (size float64)
	// eval is the Eval of the resampled problem.
	eval(what problem.Request, lo, n int) bool
}

// resampled returns the problem that r makes of another. The kernels read the data themselves, so it goes row by row.
func resampled(original *problem.Problem, r resampling) *problem.Problem {
	p, model := *original, *original.Model
	model.Pass = problem.NoPass
	p.Model, p.Eval = &model, r.eval
	return &p
}

// resamplings returns a function that makes the resampling that suits the cost, for a worker's problem.
func (s *estimate) resamplings() func(*problem.Problem) resampling {
	switch s.e.Cost {
	case problem.Objective:
		return func(p *problem.Problem) resampling { return newReweighted(p) }
	case problem.Poisson:
		fitted := s.observe()
		return func(p *problem.Problem) resampling { return newRecounted(p, fitted) }
	}
	fitted := s.observe()
	if s.e.Cost == problem.FittedNoise {
		return func(p *problem.Problem) resampling { return newRescattered(p, fitted) }
	}
	noise := s.newNoise(fitted)
	return func(p *problem.Problem) resampling { return newPerturbed(p, fitted, noise) }
}

// replicate is the fit to one resample: its parameters and then its derived values. They are NaN if it has found no point.
type replicate struct {
	values    []float64
	converged bool
}

// Bootstrap returns the intervals of the parameters and the derived values, from that many resamples, or the default number for zero.
func Bootstrap(ctx context.Context, t *Task, resamples int, seed uint64) (*Intervals, error) {
	p := t.NewProblem()
	if p.Model.Cost == problem.LargestSize {
		return nil, errMinimaxBootstrap
	}
	s, err := newEstimate(t, p)
	if err != nil {
		return nil, err
	}
	if simulates := s.e.Cost != problem.Objective && !s.estimatesNoise(); !p.Model.HasData || s.e.Rows < 2 && !simulates {
		return nil, errNothingToDraw
	}
	if resamples, err = Resamples(resamples, t.Level); err != nil {
		return nil, err
	}
	newResampling, replicates := s.resamplings(), make([]replicate, resamples)
	err = t.share(ctx, resamples, func() func(int) {
		w := s.newWorker(ctx, newResampling)
		return func(i int) { replicates[i] = w.replicate(seed, i) }
	})
	if err != nil {
		return nil, err
	}
	return s.summarise(replicates), nil
}

// Resamples returns the number of resamples that a bootstrap makes if it is asked for so many, or an error if they cannot give that level.
func Resamples(asked int, level float64) (int, error) {
	// The lowest of n values has a share of 1/(n + 1) below it. The level's own rounding must not ask for one more.
	least := math.Ceil(2/(1-level)*(1-1e-9)) - 1
	switch resamples := cmp.Or(asked, defaultResamples); {
	case resamples > mostResamples:
		return 0, errors.New("a bootstrap can make at most " + strconv.Itoa(mostResamples) + " resamples")
	case float64(resamples) < least:
		return 0, errors.New("a bootstrap at the level " + strconv.FormatFloat(level, 'g', -1, 64) + " needs at least " + strconv.FormatFloat(least, 'f', 0, 64) + " resamples")
	default:
		return resamples, nil
	}
}

// worker fits resamples, on one goroutine.
type worker struct {
	*estimate
	resampling resampling
	refitter   *refitter
	labels     *labels
	source     *rand.ChaCha8
}

func (s *estimate) newWorker(ctx context.Context, newResampling func(*problem.Problem) resampling) *worker {
	// A refit stops once S would fall by this share of the noise's variance, which leaves it within a thousandth of a standard error.
	const negligible = 1e-6

	original := s.NewProblem()
	w := &worker{estimate: s, resampling: s.withPriors(original, newResampling(original)), labels: s.newLabels(s.newRefitter(ctx, original, 0)), source: new(rand.ChaCha8)}
	w.refitter = s.newRefitter(ctx, resampled(original, w.resampling), rt.If(s.e.Cost == problem.Objective, 0, negligible/float64(s.Rows)))
	return w
}

// replicate fits resample i. Each has a random stream of its own, so the results do not depend on the workers.
func (w *worker) replicate(seed uint64, i int) replicate {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(i))
	w.source.Seed(key)
	w.resampling.draw(rand.New(w.source))

	p, end := &w.refitter.problem, w.refitter.fit(w.X, dense.Set{})
	n, derived := p.Model.Params, p.Model.Derived
	if math.IsInf(end.sum, 1) {
		return replicate{values: slices.Repeat([]float64{math.NaN()}, n+derived)}
	}
	values := w.labels.restore(w.refitter, end)
	if copy(p.X, values); derived > 0 {
		p.Eval(problem.Derived, 0, 0)
	}
	for j := range derived {
		values = append(values, p.Out[j*(n+2)+n])
	}
	return replicate{values, end.converged}
}

package driver

import (
	"math/rand/v2"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/modeltest"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/squares"
	"github.com/optgen/optgen/runtime/internal/verdict"
)

var peakStart = []float64{4, 3, 0.6, 1}

// peakInNoise returns the driver of a fit of a peak to rows that have none.
func peakInNoise(seed uint64) *Driver {
	random, y := rand.New(rand.NewPCG(3, seed)), make([]float64, 25)
	for i := range y {
		y[i] = 1 + 0.2*random.NormFloat64()
	}
	spec := modeltest.Spec{
		Model: problem.Model{Params: 4, Method: "varpro", Linear: []bool{true, false, false, true}, Projects: true, HasData: true, Predictors: []bool{true}},
		Rows:  len(y), Observed: y, Fused: true,
		Row: func(x modeltest.Point, i int) modeltest.Num {
			return x[0].Mul(x[1].Plus(-float64(i) / 4).Div(x[2]).Square().Times(-0.5).Exp()).Add(x[3]).Plus(-y[i])
		},
	}
	e, x := spec.Evaluator(peakStart, rt.Options{}, 0), slices.Clone(peakStart)
	return &Driver{E: e, X: x, Steps: squares.Steps, Descend: func(steps int, mode Mode) problem.Stop {
		return squares.Descend(e, x, steps, mode == Projecting || mode == Following)
	}}
}

// lostFit returns such a driver whose fit is lost in the noise, and that fit.
func lostFit(t *testing.T) (*Driver, best) {
	t.Helper()
	for seed := range uint64(40) {
		d := peakInNoise(seed)
		if end := d.fitFrom(peakStart); end.stakes >= verdict.Noise && end.Status != rt.Converged {
			return d, end
		}
	}
	t.Fatal("no fit is lost in the noise")
	return nil, best{}
}

func TestALostFitIsNoMinimum(t *testing.T) {
	d, end := lostFit(t)
	if end.certain || end.Status == rt.Converged || d.wantsAnother(end.Outcome) {
		t.Errorf("%+v must be a failure, and the last attempt", end.Outcome)
	}
	room := func(o Outcome) best { return best{o, make([]float64, len(peakStart))} }
	// It is not the other minimum, whether it is found after the best one or before.
	b, other := room(Outcome{Status: rt.Converged, Cost: 0.9 * end.Cost, certain: true}), room(undefined)
	if d.fitFound(&b, &other, peakStart, 0); other.Status != rt.BadStart {
		t.Errorf("the other minimum is %+v", other.Outcome)
	}
	b = room(end.Outcome)
	b.Cost *= 2
	if d.fitFound(&b, &other, peakStart, 0); other.Status != rt.BadStart {
		t.Errorf("the other minimum is %+v", other.Outcome)
	}
}

func TestWhichOfTwoAlikeIsKept(t *testing.T) {
	_, end := lostFit(t)
	with := func(status rt.Status, certain bool) Outcome {
		return Outcome{Status: status, Cost: end.Cost, certain: certain}
	}
	ranked := []Outcome{with(rt.IterationLimit, false), end.Outcome, with(rt.Converged, false), with(rt.Converged, true)}
	for i, first := range ranked {
		for j, second := range ranked {
			b := best{Outcome: first}
			if b.consider(second, nil); b.Outcome != ranked[max(i, j)] {
				t.Errorf("of %+v and %+v, %+v is kept", first, second, b.Outcome)
			}
		}
	}
}

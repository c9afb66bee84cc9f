package stack

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"
)

var usual = scene{curves: 40, rows: 37, step: 1, unit: 1}

func (m model[S, D, P, R]) test(t *testing.T) {
	t.Log(m.spec)
	t.Run("units", m.testUnits)
	t.Run("rows", m.testRows)
	t.Run("exact", m.testExact)
	t.Run("options", m.testOptions)
	t.Run("neighbours", m.testNeighbours)
	t.Run("samples", m.testSamples)
	t.Run("schedule", m.testSchedule)
	t.Run("lengths", m.testLengths)
}

func (m model[S, D, P, R]) testUnits(t *testing.T) {
	scenes := []scene{{origin: 1.7e9, step: 60, unit: 1}, {origin: 2000, step: 1, unit: 1}}
	for _, unit := range []float64{1e-100, 1e-42, 1e-19, 1e-12, 1, 1e9, 1e17, 1e37, 1e100} {
		scenes = append(scenes, scene{step: unit, unit: 1}, scene{step: 1, unit: unit})
	}
	for _, sc := range scenes {
		sc.curves, sc.rows = 12, 70
		converged, differing := m.holdToFit(t, new(S), m.make(t, sc))
		if sc.unit == 1 && converged < sc.curves {
			t.Errorf("%+v: only %d fits converge", sc, converged)
		}
		// The lanes add up the rows in another order, so equal bits would mean that they were not used.
		// In the most extreme units the sums of some models overflow even in float64.
		inLanes := (rt.AVX2() || runtime.GOARCH == "arm64") && !m.has("l1") && sc.unit == 1 && 1e-40 < sc.step && sc.step < 1e40
		if inLanes && differing < sc.curves/4 {
			t.Errorf("%+v: only %d fits were made in the lanes", sc, differing)
		}
	}
}

func (m model[S, D, P, R]) testRows(t *testing.T) {
	for _, rows := range []int{1, 2, 3, 9, 15, 63, 64, 65, 67, 130, 600, 2100} {
		if rows < 600 || !testing.Short() && !m.has("l1") {
			m.holdToFit(t, new(S), m.make(t, scene{curves: 5, rows: rows, step: 1, unit: 1}))
		}
	}
}

// Without noise the lanes must find the parameters nearly to their last digits, on an even grid and off it.
func (m model[S, D, P, R]) testExact(t *testing.T) {
	if m.has("loss:") || m.has("max: 1.2") {
		t.Skip("the truth is not the minimum, or the cost has a corner there")
	}
	for _, rows := range []int{24, 64, 201, 2048} {
		s := m.make(t, scene{curves: 16, rows: rows, step: 0.7, unit: 1, exact: true, uneven: rows == 201})
		for c, r := range m.run(t, new(S), s) {
			for field, value := range reflect.ValueOf(s.truths[c]).Fields() {
				got := get[float64](get[P](r, "Params"), field.Name)
				if get[rt.Status](r, "Status") != rt.Converged || !(math.Abs(got/value.Float()-1) < 5e-14) {
					t.Errorf("%d rows: got %+v, want %+v", rows, r, s.truths[c])
				}
			}
		}
	}
}

func (m model[S, D, P, R]) testOptions(t *testing.T) {
	sc := usual
	sc.rough = true
	s := m.make(t, sc)
	for _, options := range []rt.Options{
		{}, {Tolerance: 1e-6}, {StdErr: true}, {Effort: rt.Quick}, {MaxEvaluations: 4}, {MaxEvaluations: 40}, {MaxIterations: 3},
	} {
		m.holdToFit(t, m.solver(options), s)
	}
	for field := range reflect.TypeFor[P]().Fields() {
		held := m.solver(rt.Options{StdErr: true})
		reflect.ValueOf(held).Elem().FieldByName("Fixed").FieldByName(field.Name).SetBool(true)
		m.holdToFit(t, held, m.make(t, usual))
	}
	s.starts = nil
	m.holdToFit(t, new(S), s)
}

func (m model[S, D, P, R]) testNeighbours(t *testing.T) {
	sc := usual
	sc.rough = !m.has("l1")
	s := m.make(t, sc)
	all := m.run(t, m.solver(rt.Options{Workers: 1, Effort: rt.Quick}), s)
	for count := range sc.curves + 1 {
		part, first := s, sc.curves-count
		part.curves, part.observed, part.starts = count, s.observed[first*sc.rows:], s.starts[first:]
		if got := m.run(t, m.solver(rt.Options{Workers: 1 + count%3, Effort: rt.Quick}), part); !same(got, all[first:]) {
			t.Fatalf("the last %d curves alone give\n%+v, not\n%+v", count, got, all[first:])
		}
	}
}

func (m model[S, D, P, R]) testSamples(t *testing.T) {
	for _, rows := range []int{3, 37} {
		sc := usual
		sc.curves, sc.rows = 19, rows
		checkSample(t, m, m.uint8s, sc, 1, 0)
		checkSample(t, m, m.uint16s, sc, 250, 0)
		checkSample(t, m, m.int16s, sc, 100, -3000)
		checkSample(t, m, m.uint32s, sc, 1.6e7, 0)
		checkSample(t, m, m.int32s, sc, 1e6, -3e7)
		checkSample(t, m, m.float32s, sc, 0.01, 0)
	}
}

func checkSample[S, D, P, R any, T uint8 | pixel | int16 | uint32 | int32 | float32](
	t *testing.T, m model[S, D, P, R], fit fitStack[S, D, P, R, T], sc scene, unit, offset float64,
) {
	t.Helper()
	sc.unit = unit
	s := m.make(t, sc)
	samples, exact := make([]T, len(s.observed)), make([]float64, len(s.observed))
	for i, v := range s.observed {
		samples[i] = T(math.Min(v, 255*unit) + offset)
		exact[i] = float64(samples[i])
	}
	s.observed, s.starts, samples = exact, nil, guarded(t, samples)
	solver, got := m.solver(rt.Options{Workers: 1}), make([]R, sc.curves)
	run := func() {
		if err := fit(context.Background(), solver, got, s.d, samples, nil); err != nil {
			t.Fatal(err)
		}
	}
	if allocations := testing.AllocsPerRun(3, run); allocations > 0 {
		t.Errorf("%T, %d rows: %v allocations", samples, sc.rows, allocations)
	}
	if want := m.run(t, solver, s); !same(got, want) {
		t.Errorf("%T gives\n%+v, not\n%+v", samples, got, want)
	}
}

func (m model[S, D, P, R]) testSchedule(t *testing.T) {
	if m.has("l1") {
		t.Skip("too slow for so many curves")
	}
	s := m.make(t, scene{curves: 2501, rows: 64, step: 1, unit: 1})
	for _, workers := range []int{1, 2} {
		var reports []int
		all := m.run(t, m.solver(rt.Options{Workers: workers, Tolerance: 1e-4, Progress: func(done, total int) {
			if reports = append(reports, done); total != s.curves {
				t.Errorf("the total is %d", total)
			}
		}}), s)
		if len(reports) < 2 || !slices.IsSorted(reports) || reports[len(reports)-1] != s.curves {
			t.Errorf("progress: %v", reports)
		}
		ctx, cancel := context.WithCancel(t.Context())
		got := slices.Clone(all)
		solver := m.solver(rt.Options{Workers: workers, Tolerance: 1e-4, Progress: func(int, int) { cancel() }})
		err := m.float64s(ctx, solver, got, s.d, s.observed, s.starts)
		// One worker may be cut short before a run that another has finished, so the fits that are made need not be the first.
		made, want := 0, make([]R, s.curves)
		for i, r := range got {
			if get[rt.Status](r, "Status") != rt.NotRun {
				made, want[i] = made+1, all[i]
			}
		}
		if !errors.Is(err, context.Canceled) || made == 0 || made == s.curves || !same(got, want) {
			t.Errorf("%d workers: cancelling gives %v, after %d fits", workers, err, made)
		}
	}
}

func (m model[S, D, P, R]) testLengths(t *testing.T) {
	s := m.make(t, usual)
	dst := make([]R, s.curves)
	check := func(want error, words string, d D, observed []float64, starts []P) {
		t.Helper()
		err := m.float64s(t.Context(), new(S), dst, d, observed, starts)
		if !errors.Is(err, want) || !strings.Contains(err.Error(), words) || !same(dst, make([]R, s.curves)) {
			t.Errorf("the error is %v, not one about %q", err, words)
		}
	}
	check(rt.ErrBatchLengths, "observed has length 1479", s.d, s.observed[1:], nil)
	check(rt.ErrBatchLengths, "starts has length 39", s.d, s.observed, s.starts[1:])
	check(rt.ErrBatchLengths, "starts has length 0", s.d, s.observed, []P{})
	if m.has("[x, y, s]") {
		ragged := s.d
		set(&ragged, "S", make([]float64, 5))
		check(rt.ErrBadData, "s has 5 rows, but x has 37", ragged, s.observed, nil)
	}
	var empty D
	if err := m.float64s(t.Context(), new(S), dst, empty, nil, nil); err != nil || get[rt.Status](dst[1], "Status") != rt.BadData {
		t.Errorf("curves with no rows give %v and %+v", err, dst[1])
	}
}

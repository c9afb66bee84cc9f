package ode

import (
	"math"
	"slices"
	"testing"
)

// A test states its equations in complex numbers, and gets their derivatives by the complex step: f'(x) = Im f(x + iε)/ε.
const complexStep = 1e-150

const testTolerance = 1e-10

// point is the arguments of a test's formulas.
type point struct {
	t       complex128
	y, p, u []complex128
	sides   []float64
}

// equations is a test's problem. Every state is observed.
type equations struct {
	params  []float64
	initial func(p []complex128) []complex128
	rates   func(x point) []complex128

	from      func(p []complex128) complex128
	columns   [][]float64
	switching func(x point) []complex128
	clocks    int
	timed     bool

	// evaluations counts the calls of System.Rates.
	evaluations int
}

func values(v ...complex128) []complex128 { return v }

func at(initial ...complex128) func([]complex128) []complex128 {
	return func([]complex128) []complex128 { return initial }
}

// stepped returns x + iε·along, where along may be nil.
func stepped(x, along []float64) []complex128 {
	z := make([]complex128, len(x))
	for i := range x {
		if z[i] = complex(x[i], 0); along != nil {
			z[i] += complex(0, complexStep*along[i])
		}
	}
	return z
}

func unit(n, k int) []float64 {
	v := make([]float64, n)
	v[k] = 1
	return v
}

// store writes the real parts, or the derivatives, to every stride-th place of out.
func store(out []float64, stride int, z []complex128, derivative bool) {
	for i := range z {
		if out[i*stride] = real(z[i]); derivative {
			out[i*stride] = imag(z[i]) / complexStep
		}
	}
}

func (e *equations) system() *System {
	n, q := len(e.initial(stepped(e.params, nil))), len(e.params)
	s := &System{States: n, Params: q, Columns: len(e.columns), Constants: q, Clocks: e.clocks, Timed: e.timed}
	for i := range n {
		s.Observed = append(s.Observed, i)
	}
	where := func(a, y, dy, dp []float64, dt float64) point {
		elapsed := complex(a[elapsedAt], complexStep*dt)
		x := point{t: complex(a[originAt], 0) + elapsed, y: stepped(y[:n], dy), p: stepped(a[s.constantsAt():], dp), sides: a[s.sidesAt():]}
		for c := range e.columns {
			x.u = append(x.u, complex(a[columnsAt+2*c], 0)+complex(a[columnsAt+2*c+1], 0)*elapsed)
		}
		return x
	}
	s.Rates = func(a, y, out []float64) {
		e.evaluations++
		store(out, 1, e.rates(where(a, y, nil, nil, 0)), false)
		for k := range q {
			store(out[(k+1)*n:], 1, e.rates(where(a, y, y[(k+1)*n:], unit(q, k), 0)), true)
		}
	}
	s.Jacobian = func(a, y, out []float64) {
		clear(out)
		for j := range n {
			store(out[j:], n, e.rates(where(a, y, unit(n, j), nil, 0)), true)
			for i := range n {
				out[n*n+i] += math.Abs(out[i*n+j] * y[j])
			}
		}
	}
	if e.switching == nil {
		return s
	}
	s.Switches = len(e.switching(point{y: make([]complex128, n), p: stepped(e.params, nil), u: make([]complex128, len(e.columns))}))
	s.Switching = func(a, y, out []float64) {
		rate := make([]float64, n)
		store(rate, 1, e.rates(where(a, y, nil, nil, 0)), false)
		store(out[valueAt:], gradientAt+q, e.switching(where(a, y, nil, nil, 0)), false)
		store(out[slopeAt:], gradientAt+q, e.switching(where(a, y, rate, nil, 1)), true)
		for k := range q {
			store(out[gradientAt+k:], gradientAt+q, e.switching(where(a, y, y[(k+1)*n:], unit(q, k), 0)), true)
		}
	}
	return s
}

// solution is what an integration has written.
type solution struct {
	tracks [][]float64
	params int
}

func (s solution) value(state, row int) float64 { return s.derivative(state, -1, row) }

func (s solution) derivative(state, k, row int) float64 {
	return s.tracks[state*(2+s.params)+1+k][row]
}

func (s solution) estimate(state, row int) float64 {
	return s.derivative(state, s.params, row) * 0x1p-53
}

func (e *equations) solve(times ...float64) solution {
	s, rows := e.system(), len(times)
	n, q := s.States, s.Params
	start := Start{Params: e.params, Constants: e.params, From: make([]float64, 1+q), Initial: make([]float64, s.size())}
	for k := -1; k < q; k++ {
		p := stepped(e.params, nil)
		if k >= 0 {
			p[k] += complex(0, complexStep)
		}
		if store(start.Initial[(k+1)*n:], 1, e.initial(p), k >= 0); e.from != nil {
			store(start.From[k+1:], 1, values(e.from(p)), k >= 0)
		}
	}
	tracks := slices.Collect(slices.Chunk(make([]float64, n*(2+q)*rows), rows))
	var schedule Schedule
	schedule.Arrange(times, e.columns)
	s.Integrate(&schedule, &start, testTolerance, tracks)
	return solution{tracks, q}
}

// matches requires one state to be within its own estimate of a closed form, that estimate to be small, and the sensitivities to be right.
func (e *equations) matches(t *testing.T, state int, exact func(t complex128, p []complex128) complex128, times ...float64) {
	t.Helper()
	got, peak := e.solve(times...), 0.0
	for _, time := range times {
		peak = max(peak, math.Abs(real(exact(complex(time, 0), stepped(e.params, nil)))))
	}
	for row, time := range times {
		want := real(exact(complex(time, 0), stepped(e.params, nil)))
		if value, estimate := got.value(state, row), got.estimate(state, row); !(math.Abs(value-want) <= estimate+1e-15*peak && estimate <= 1e-6*peak) {
			t.Errorf("at %v the state is %v ± %.2g, want %v: off by %.2g", time, value, estimate, want, value-want)
		}
		for k, p := range e.params {
			want := imag(exact(complex(time, 0), stepped(e.params, unit(len(e.params), k)))) / complexStep
			scale := peak
			if p != 0 {
				scale /= math.Abs(p)
			}
			if value := got.derivative(state, k, row); !(math.Abs(value-want) <= 1e-7*(math.Abs(want)+scale)) {
				t.Errorf("at %v the derivative by parameter %d is %v, want %v", time, k, value, want)
			}
		}
	}
}

func (e *equations) tookAtMost(t *testing.T, evaluations int) {
	t.Helper()
	if e.evaluations > evaluations {
		t.Errorf("it took %d evaluations of the rates, want at most %d", e.evaluations, evaluations)
	}
}

func grid(from, to float64, n int) (times []float64) {
	for i := range n {
		times = append(times, from+(to-from)*float64(i)/float64(n-1))
	}
	return times
}

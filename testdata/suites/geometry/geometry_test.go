// Package geometry tests vectors, matrices and rotations. Expected values are the truths of simulations, and costs that the tests add up themselves.
package geometry

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/geometry/byhand"
	"suites/geometry/levels"
	"suites/geometry/plane"
	"suites/geometry/quaternion"
	"suites/geometry/robustauto"
	"suites/geometry/robustbfgs"
	"suites/geometry/turnauto"
	"suites/geometry/turnbfgs"
	"suites/geometry/turnlm"
)

type vector = [3]float64

func length(v vector) float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }

// moved returns p turned by w, by Rodrigues' formula, and then shifted by t.
func moved(p, w, t vector) (q vector) {
	angle := length(w)
	axis := vector{1, 0, 0}
	if angle > 0 {
		axis = vector{w[0] / angle, w[1] / angle, w[2] / angle}
	}
	sin, cos := math.Sincos(angle)
	along := (axis[0]*p[0] + axis[1]*p[1] + axis[2]*p[2]) * (1 - cos)
	for i := range q {
		j, k := (i+1)%3, (i+2)%3
		q[i] = p[i]*cos + (axis[j]*p[k]-axis[k]*p[j])*sin + axis[i]*along + t[i]
	}
	return q
}

// apart returns how far two rotations take the axes from each other.
func apart(a, b vector) (distance float64) {
	for _, axis := range []vector{{1, 0, 0}, {0, 1, 0}} {
		p, q := moved(axis, a, vector{}), moved(axis, b, vector{})
		distance = max(distance, length(vector{p[0] - q[0], p[1] - q[1], p[2] - q[2]}))
	}
	return distance
}

type random struct{ *rand.Rand }

func newRandom(seed uint64) random { return random{rand.New(rand.NewPCG(seed, 24))} }

func (r random) normal(size float64) vector {
	return vector{size * r.NormFloat64(), size * r.NormFloat64(), size * r.NormFloat64()}
}

func (r random) rotation(angle float64) vector {
	v := r.normal(1)
	factor := angle / length(v)
	return vector{v[0] * factor, v[1] * factor, v[2] * factor}
}

func (r random) matches(n int, w, t vector, noise float64) (d turnauto.Data) {
	for range n {
		p, e := r.normal(1), r.normal(noise)
		q := moved(p, w, t)
		d.Px, d.Py, d.Pz = append(d.Px, p[0]), append(d.Py, p[1]), append(d.Pz, p[2])
		d.Qx, d.Qy, d.Qz = append(d.Qx, q[0]+e[0]), append(d.Qy, q[1]+e[1]), append(d.Qz, q[2]+e[2])
	}
	return d
}

func TestEveryAngleIsRecovered(t *testing.T) {
	r := newRandom(1)
	angles := []float64{0, 1e-200, 1e-9, 1e-4, math.Pi - 1e-9, math.Pi, math.Pi, math.Pi}
	for i := range 200 {
		angle := math.Pi * r.Float64()
		if i < 5*len(angles) {
			angle = angles[i%len(angles)]
		}
		w, shift := r.rotation(angle), r.normal(3)
		for _, noise := range []float64{0, 0.01} {
			d := r.matches(30, w, shift, noise)
			judge := func(spec string, got vector, passes int, err error) {
				if err != nil || apart(got, w) > 1e-13+1.5*noise || spec != "byhand" && length(got) > math.Pi || spec != "bfgs" && passes > 60 {
					t.Errorf("%s, noise %g: got %v in %d passes, %v; want %v", spec, noise, got, passes, err, w)
				}
			}
			auto, err := turnauto.Fit(d, turnauto.Start(d))
			judge("auto", auto.Params.W, auto.Evaluations, err)
			lm, err := turnlm.Fit(turnlm.Data(d), turnlm.Params{})
			judge("lm", lm.Params.W, lm.Evaluations, err)
			if angle < 2 {
				hand, err := byhand.Fit(byhand.Data(d), byhand.Params{})
				judge("byhand", hand.Params.W, hand.Evaluations, err)
			}
			if noise > 0 && i%10 == 0 {
				general, err := turnbfgs.Fit(turnbfgs.Data(d), turnbfgs.Params{})
				judge("bfgs", general.Params.W, general.Evaluations, err)
			}
		}
	}
}

// A fit from zero takes no more passes than one from beside zero, which it would if it needed the library's limits.
func TestZeroIsAnOrdinaryStart(t *testing.T) {
	r := newRandom(2)
	d := r.matches(30, r.rotation(0.3), r.normal(1), 0.01)
	for name, fit := range map[string]func(vector) int{
		"rotation": func(w vector) int { res, _ := turnauto.Fit(d, turnauto.Params{W: w}); return res.Evaluations },
		"by hand":  func(w vector) int { res, _ := byhand.Fit(byhand.Data(d), byhand.Params{W: w}); return res.Evaluations },
	} {
		if at, beside := fit(vector{}), fit(vector{1e-3, 1e-3, 1e-3}); at > beside+1 || at > 10 {
			t.Errorf("%s: %d passes from zero, and %d from beside it", name, at, beside)
		}
	}
}

func TestJacobianAgainstDifferences(t *testing.T) {
	r := newRandom(3)
	d := r.matches(1, vector{}, vector{}, 0)
	for _, angle := range []float64{0, 1e-7, 0.5, 1.99, 2.01, 3.99, 4.01, 9} {
		w, jacobian := r.rotation(angle), make([]float64, 3*6)
		turnauto.Jacobian(jacobian, d, turnauto.Params{W: w})
		for k := range 3 {
			up, down := w, w
			up[k], down[k] = w[k]+1e-5, w[k]-1e-5
			p := vector{d.Px[0], d.Py[0], d.Pz[0]}
			for i := range 3 {
				if want := (moved(p, up, vector{})[i] - moved(p, down, vector{})[i]) / 2e-5; !(math.Abs(jacobian[6*i+k]-want) < 1e-9) {
					t.Errorf("angle %g, element %d by w[%d]: got %v, want %v", angle, i, k, jacobian[6*i+k], want)
				}
			}
		}
	}
}

// The result is the same from a start that has turned the long way round, or more than once. So are its errors.
func TestRotationsAreReportedWithinHalfATurn(t *testing.T) {
	r := newRandom(4)
	w := r.rotation(2.5)
	d := r.matches(40, w, r.normal(1), 0.01)
	solver := turnauto.Solver{Options: rt.Options{StdErr: true}}
	want, err := solver.Fit(d, turnauto.Params{W: w})
	check.Fine(t, err)
	for _, angle := range []float64{2.5 - 2*math.Pi, 2.5 + 2*math.Pi, 2.5 - 6*math.Pi} {
		start := turnauto.Params{W: vector{w[0] * angle / 2.5, w[1] * angle / 2.5, w[2] * angle / 2.5}}
		got, err := solver.Fit(d, start)
		check.Fine(t, err)
		batch := make([]turnauto.Result, 3)
		check.Fine(t, solver.FitBatch(t.Context(), batch, []turnauto.Data{d, d, d}, []turnauto.Params{start, {W: w}, start}))
		plain, _ := turnauto.Fit(d, start)
		shared, err := solver.FitShared(t.Context(), []turnauto.Data{d, d}, turnauto.Mask{W: [3]bool{true, true, true}}, []turnauto.Params{start, start})
		check.Fine(t, err)
		for k := range 3 {
			for what, value := range map[string]float64{"Fit": got.Params.W[k], "no errors": plain.Params.W[k], "FitShared": shared.Whole.Params.W[k], "a set": shared.Sets[1].Params.W[k]} {
				check.Near(t, fmt.Sprint(what, " from ", angle), value, want.Params.W[k], 9)
			}
			check.Near(t, "its error", got.StdErr.W[k], want.StdErr.W[k], 5)
			check.Near(t, "the shared error", shared.Whole.StdErr.W[k]*math.Sqrt2, want.StdErr.W[k], 1.5)
		}
		if batch[2] != got {
			t.Errorf("a batch gives %+v, and Fit %+v", batch[2], got)
		}
		check.NoAllocation(t, "Fit", func() { _, _ = solver.Fit(d, start) })
		held := turnauto.Solver{Fixed: turnauto.Mask{W: [3]bool{true}}}
		if res, _ := held.Fit(d, start); res.Params.W[0] != start.W[0] {
			t.Errorf("a held element has moved from %v to %v", start.W[0], res.Params.W[0])
		}
	}

	res, err := quaternion.Fit(quaternion.Data(d), quaternion.Start(quaternion.Data(d)))
	check.Fine(t, err)
	sin, cos := math.Sincos(length(want.Params.W) / 2)
	check.Near(t, "the quaternion's real part", math.Abs(res.Params.Q[0]), cos, 7)
	check.Near(t, "and the rest", length(vector(res.Params.Q[1:])), sin, 7)
}

// Each curve of a stack has its own scale, and its rotation is made principal with its errors.
func TestAStackAgreesWithFit(t *testing.T) {
	const curves, rows = 40, 60
	r := newRandom(5)
	points := r.matches(rows, vector{}, vector{}, 0)
	d, observed := plane.Data{Px: points.Px, Py: points.Py, Pz: points.Pz}, make([]float64, curves*rows)
	for c := range curves {
		w := vector{0.1, 0.2, 2.9 + 0.5*r.Float64()}
		for i := range rows {
			q := moved(vector{d.Px[i], d.Py[i], d.Pz[i]}, w, vector{})
			observed[c*rows+i] = d.Px[i]*d.Px[i]*q[0] + d.Py[i]*q[1] + d.Pz[i]*d.Px[i]*q[2] + 0.1*float64(1+c%4)*r.NormFloat64()
		}
	}
	clear(observed[7*rows:][:rows])
	solver, results, turned := plane.Solver{Options: rt.Options{StdErr: true}}, make([]plane.Result, curves), 0
	check.Fine(t, plane.FitStack(t.Context(), &solver, results, d, observed, nil))
	for c, got := range results {
		d.Y = observed[c*rows:][:rows]
		want, err := solver.Fit(d, plane.Start(d))
		if c == 7 {
			if got.Status != rt.BadData || err == nil || !strings.Contains(err.Error(), "the loss's scale is 0") {
				t.Errorf("an empty curve gives %v, and %v", got.Status, err)
			}
			continue
		}
		check.Fine(t, err)
		check.Near(t, "the cost", got.Cost, want.Cost, 10)
		check.Near(t, "w[2]", got.Params.W[2], want.Params.W[2], 8)
		check.Near(t, "the error of w[0]", got.StdErr.W[0], want.StdErr.W[0], 4)
		if got.Params.W[2] < 0 {
			turned++
		}
	}
	if turned < 5 || turned > curves-5 {
		t.Errorf("%d of the rotations have passed half a turn", turned)
	}
}

func TestTheLossActsOnTheLength(t *testing.T) {
	r := newRandom(6)
	w, shift := r.rotation(1), r.normal(1)
	m := r.matches(50, w, shift, 0.02)
	for i := range 10 {
		m.Qx[i] += 3 * r.NormFloat64()
	}
	m.Qy[20] = math.NaN()
	d := robustauto.Data{Px: m.Px, Py: m.Py, Pz: m.Pz, Qx: m.Qx, Qy: m.Qy, Qz: m.Qz, Last: w, Mixing: [3][3]float64{{1, 0.5, 0}, {0, 1, 0}, {0.25, 0, 2}}, Share: 0.1}
	px := slices.Delete(slices.Clone(m.Px), 20, 21)
	mean, variance := 0.0, 0.0
	for _, v := range px {
		mean += v / 49
	}
	for _, v := range px {
		variance += (v - mean) * (v - mean) / 49
	}
	cost := func(p robustauto.Params) (sum float64) {
		for i := range m.Px {
			q, square := moved(vector{m.Px[i], m.Py[i], m.Pz[i]}, p.W, p.T), 0.0
			for _, row := range d.Mixing {
				gap := row[0]*(q[0]-m.Qx[i]) + row[1]*(q[1]-m.Qy[i]) + row[2]*(q[2]-m.Qz[i])
				square += gap * gap
			}
			if i != 20 {
				sum += 0.01 * variance * math.Log1p(square/(0.01*variance)) / 2
			}
		}
		return sum
	}
	res, err := robustauto.Fit(d, robustauto.Start(d))
	check.Fine(t, err)
	check.Near(t, "the cost", res.Cost, cost(res.Params), 12)
	for k := range 6 {
		up, down := res.Params, res.Params
		for sign, p := range map[float64]*robustauto.Params{1: &up, -1: &down} {
			[]*vector{&p.W, &p.T}[k/3][k%3] += sign * 1e-6
		}
		if slope := (cost(up) - cost(down)) / 2e-6; math.Abs(slope) > 1e-8 {
			t.Errorf("the cost has the slope %g along parameter %d", slope, k)
		}
	}
	other := robustbfgs.Data{Px: m.Px, Py: m.Py, Pz: m.Pz, Qx: m.Qx, Qy: m.Qy, Qz: m.Qz, Last: w, Mixing: d.Mixing, Share: 0.1}
	general, err := robustbfgs.Fit(other, robustbfgs.Start(other))
	check.Fine(t, err)
	check.Near(t, "the cost by BFGS", general.Cost, res.Cost, 11)

	// Two points leave a turn open, so the consensus needs subsets of three.
	d.Last = r.rotation(3)
	thorough, err := (&robustauto.Solver{Options: rt.Options{Effort: rt.Thorough}}).Fit(d, robustauto.Start(d))
	check.Fine(t, err)
	check.Near(t, "the cost of a thorough fit", thorough.Cost, res.Cost, 11)

	d.Share = -1
	if _, err := robustauto.Fit(d, robustauto.Start(d)); !errors.Is(err, rt.ErrBadData) || !strings.Contains(err.Error(), "scale") {
		t.Errorf("a negative scale gives %v", err)
	}
}

func TestAColumnPicksAnElement(t *testing.T) {
	d := levels.Data{X: check.Grid(12, 0, 11)}
	for i, x := range d.X {
		d.Group, d.Y = append(d.Group, float64(1+i%3)), append(d.Y, []float64{10 + 2*x, 20 - 3*x, 30 - x}[i%3])
	}
	res, err := levels.Fit(d, levels.Params{})
	check.Fine(t, err)
	for i, want := range []float64{2, -3, 10, 20, 30} {
		check.Near(t, fmt.Sprint("parameter ", i), slices.Concat(res.Params.Slope[:], res.Params.Level[:])[i], want, 12)
	}
	for _, bad := range []float64{0, 4, 1.5, -1e300} {
		d.Group[7] = bad
		var flaw *rt.DataError
		if _, err := levels.Fit(d, levels.Params{}); !errors.As(err, &flaw) || flaw.Column != "group" || flaw.Row != 7 || !strings.Contains(flaw.Problem, "from 1 to 3") {
			t.Errorf("the group %v gives %v", bad, err)
		}
		predicted := make([]float64, 12)
		if levels.Predict(predicted, d, res.Params); !math.IsNaN(predicted[7]) || math.IsNaN(predicted[8]) {
			t.Errorf("the group %v predicts %v", bad, predicted)
		}
	}
}

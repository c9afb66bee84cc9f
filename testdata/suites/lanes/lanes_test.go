// Package lanes tests that the fast paths agree with the plain ones, and that fits beside them meet no cliff.
package lanes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/lanes/corridor"
	"suites/lanes/decay"
	"suites/lanes/inhibition"
	"suites/lanes/pixels"
)

// spot returns the mean counts of pixels that integrate a Gaussian.
func spot(d pixels.Data, p pixels.Params) []float64 {
	share := func(u float64) float64 {
		return (math.Erf((u+0.5)/(math.Sqrt2*p.W)) - math.Erf((u-0.5)/(math.Sqrt2*p.W))) / 2
	}
	z := make([]float64, len(d.X))
	for i := range z {
		z[i] = p.Base + p.Photons*share(d.X[i]-p.X0)*share(d.Y[i]-p.Y0)
	}
	return z
}

// A stack computes what depends on one axis once for each of its values, in whatever order the pixels come.
func TestAxesOfAGrid(t *testing.T) {
	const curves = 40
	random := rand.New(rand.NewPCG(1, 2))
	for name, place := range map[string]func(i int) (x, y float64){
		"by rows":    func(i int) (x, y float64) { return float64(i % 7), float64(i / 7) },
		"by columns": func(i int) (x, y float64) { return float64(i / 7), float64(i % 7) },
		"shuffled":   func(i int) (x, y float64) { return float64(i * 20 % 49 % 7), float64(i * 20 % 49 / 7) },
		"no grid": func(i int) (x, y float64) {
			return float64(i%7) + 0.2*random.Float64(), float64(i/7) + 0.2*random.Float64()
		},
	} {
		d := pixels.Data{X: make([]float64, 49), Y: make([]float64, 49)}
		for i := range d.X {
			d.X[i], d.Y[i] = place(i)
		}
		var truths []pixels.Params
		var observed []float64
		for c := range curves {
			truth := pixels.Params{Photons: 2000, X0: 2.5 + random.Float64(), Y0: 2.5 + random.Float64(), W: 1 + random.Float64()/2, Base: 8}
			for _, mean := range spot(d, truth) {
				observed = append(observed, mean+float64(c%2)*math.Max(math.Sqrt(mean)*random.NormFloat64(), -mean))
			}
			truths = append(truths, truth)
		}
		solver, results := pixels.Solver{Options: pixels.Options{StdErr: true}}, make([]pixels.Result, curves)
		check.Fine(t, pixels.FitStack(t.Context(), &solver, results, d, observed, nil))
		for c, got := range results {
			d.Z = observed[49*c:][:49]
			alone, err := solver.Fit(d, pixels.Start(d))
			what, want := fmt.Sprint(name, ", curve ", c), []pixels.Params{truths[c], alone.Params}[c%2]
			if check.Fine(t, err); got.Status != rt.Converged {
				t.Fatalf("%s: %v", what, got.Status)
			}
			check.Near(t, what+": x0", got.Params.X0, want.X0, 8)
			check.Near(t, what+": photons", got.Params.Photons, want.Photons, 8)
			check.Near(t, what+": the error of y0", got.StdErr.Y0, alone.StdErr.Y0, 4)
		}
	}
}

// A fit that may make one pass reports its start, apart from the linear parameters.
func TestStartsInTheLanes(t *testing.T) {
	d := pixels.Data{X: make([]float64, 49), Y: make([]float64, 49)}
	for i := range d.X {
		d.X[i], d.Y[i] = float64(i%7), float64(i/7)
	}
	var observed []float64
	for c := range 25 {
		observed = append(observed, spot(d, pixels.Params{Photons: 500, X0: float64(1+c%5) + 0.3, Y0: float64(1+c/5) - 0.3, W: 1, Base: 2})...)
	}
	solver, results := pixels.Solver{Options: pixels.Options{MaxEvaluations: 1}}, make([]pixels.Result, 25)
	check.Fine(t, pixels.FitStack(t.Context(), &solver, results, d, observed, nil))
	for c, got := range results {
		if p := got.Params; p.X0 != float64(1+c%5) || p.Y0 != float64(1+c/5) {
			t.Errorf("curve %d begins at %+v", c, p)
		}
	}
}

// Gauss-Newton alone gains only about a digit in a pass on such data.
func TestNoisyFitsConvergeSuperlinearly(t *testing.T) {
	const fits = 100
	times, passes := check.Grid(32, 0, 6), 0
	for seed := range uint64(fits) {
		d := decay.Data{T: times, Y: check.Noisy(times, 0.3, seed, func(t float64) float64 { return 5*math.Exp(-0.7*t) + 1 })}
		res, err := decay.Fit(d, decay.Start(d))
		check.Fine(t, err)
		passes += res.Evaluations
	}
	if passes > 6.5*fits {
		t.Errorf("%d passes for %d fits", passes, fits)
	}
}

func TestARunawayIsNamedInTensOfPasses(t *testing.T) {
	times := check.Grid(32, 0, 6)
	for _, noise := range []float64{0, 1e-9, 1e-4, 0.1} {
		for seed := range uint64(20) {
			d := decay.Data{T: times, Y: check.Noisy(times, noise, seed, func(t float64) float64 { return 5 - t/2 })}
			res, err := decay.Fit(d, decay.Start(d))
			if res.Evaluations > 200 || noise == 0 && err == nil {
				t.Errorf("noise %g, seed %d: %v after %d passes", noise, seed, res.Status, res.Evaluations)
			}
		}
	}
}

// Two parallel walls say nothing of the way along them.
func TestADirectionThatTheDataLeaveOpen(t *testing.T) {
	const heading, turn, across = 0.4, 0.05, 0.1
	nx, ny := -math.Sin(heading), math.Cos(heading)
	var d corridor.Data
	for i := range 60 {
		along, side := float64(i/2)/3-5, float64(2*(i%2)-1)
		x, y := along*ny+side*nx, -along*nx+side*ny
		d.X, d.Y, d.Nx, d.Ny = append(d.X, x), append(d.Y, y), append(d.Nx, nx), append(d.Ny, ny)
		d.D = append(d.D, nx*(math.Cos(turn)*x-math.Sin(turn)*y)+ny*(math.Sin(turn)*x+math.Cos(turn)*y)+across+1e-4*math.Sin(float64(i*i)))
	}
	for _, effort := range []rt.Effort{rt.Normal, rt.Quick} {
		solver := corridor.Solver{Options: corridor.Options{Effort: effort}}
		res, err := solver.Fit(d, corridor.Params{})
		if check.Fine(t, err); res.Evaluations > 100 {
			t.Errorf("%v: %d passes", effort, res.Evaluations)
		}
		check.Near(t, "the turn", res.Params.Turn, turn, 3)
		check.Near(t, "the way across", nx*res.Params.Tx+ny*res.Params.Ty, across, 3)
	}
}

func TestStandardErrorsInAnyUnits(t *testing.T) {
	x := check.Grid(20, 0.5, 20)
	y := check.Wobbly(x, 0.02, func(x float64) float64 { return 3 * x / (2 + x + x*x/15) })
	solver := inhibition.Solver{Options: inhibition.Options{StdErr: true}}
	want, err := solver.Fit(inhibition.Data{X: x, Y: y}, inhibition.Params{K: 1, Ki: 10})
	check.Fine(t, err)
	for _, unit := range []float64{1e-82, 1e82} {
		d := inhibition.Data{X: check.Map(x, func(v float64) float64 { return unit * v }), Y: y}
		got, err := solver.Fit(d, inhibition.Params{K: unit, Ki: 10 * unit})
		check.Fine(t, err)
		check.Near(t, "the error of k", got.StdErr.K/unit, want.StdErr.K, 6)
		check.Near(t, "the error of ki", got.StdErr.Ki/unit, want.StdErr.Ki, 6)
	}
}

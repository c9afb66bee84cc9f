package tables

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/tables/bell"
	"suites/tables/curve"
	"suites/tables/spot"
	"suites/tables/warp"
)

// In these tests Predict and Residuals, which read a table at one position after another, judge the lookups of a pass.

func sampled(t testing.TB, f func(at []float64) float64, shape []int, coordinates ...[]float64) *rt.Table {
	t.Helper()
	var values []float64
	var fill func(at []float64)
	fill = func(at []float64) {
		if len(at) == len(shape) {
			values = append(values, f(at))
			return
		}
		for i := range shape[len(at)] {
			if len(at) < len(coordinates) {
				fill(append(at, coordinates[len(at)][i]))
			} else {
				fill(append(at, float64(i)))
			}
		}
	}
	fill(nil)
	table, err := rt.NewTable(values, shape, coordinates...)
	check.Fine(t, err)
	return table
}

// astigmatic is wider in x above the focus, at 4, and wider in y below it.
func astigmatic(at []float64) float64 {
	wx, wy := 1.3+0.1*(at[0]-4), 1.3-0.1*(at[0]-4)
	u, v := (at[2]-6)/wx, (at[1]-6)/wy
	return math.Exp(-(u*u+v*v)/2) / (2 * math.Pi * wx * wy)
}

func pixels(side int) (x, y []float64) {
	for i := range side * side {
		x, y = append(x, float64(i%side)), append(y, float64(i/side))
	}
	return x, y
}

func drawCounts(means []float64, random *rand.Rand) []float64 {
	return check.Map(means, func(mean float64) (count float64) {
		for time := random.ExpFloat64(); time < mean; time += random.ExpFloat64() {
			count++
		}
		return count
	})
}

// spots returns some that lie up to so far from the middle.
func spots(d spot.Data, count int, reach float64, random *rand.Rand) (observed []float64, truths []spot.Params) {
	means, within := make([]float64, len(d.X)), func(reach float64) float64 { return 4 + reach*(2*random.Float64()-1) }
	for range count {
		truth := spot.Params{Photons: 2000, X0: within(reach), Y0: within(reach), Z0: within(2), Base: 10}
		spot.Predict(means, d, truth)
		observed, truths = append(observed, drawCounts(means, random)...), append(truths, truth)
	}
	return observed, truths
}

func spotData(t testing.TB) (d spot.Data) {
	d.X, d.Y = pixels(9)
	d.Psf = sampled(t, astigmatic, []int{9, 13, 13})
	return d
}

func TestSpotsOnAnyGrid(t *testing.T) {
	const curves = 19
	random, uneven := rand.New(rand.NewPCG(1, 2)), []float64{0, 1.5, 3, 4, 4.8, 5.4, 6, 6.7, 7.5, 8.5, 10, 12}
	for name, change := range map[string]func(d *spot.Data){
		"even": func(*spot.Data) {},
		"uneven": func(d *spot.Data) {
			d.Psf = sampled(t, astigmatic, []int{3, 12, 12}, []float64{0, 3, 8}, uneven, uneven)
		},
		"fine": func(d *spot.Data) {
			d.Psf = sampled(t, astigmatic, []int{3, 97, 97}, check.Grid(3, 0, 8), check.Grid(97, 0, 12), check.Grid(97, 0, 12))
		},
		"small": func(d *spot.Data) {
			d.Psf = sampled(t, astigmatic, []int{9, 8, 8}, check.Grid(9, 0, 8), check.Grid(8, 2.5, 9.5), check.Grid(8, 2.5, 9.5))
		},
		"shuffled": func(d *spot.Data) {
			random.Shuffle(81, func(i, j int) { d.X[i], d.X[j], d.Y[i], d.Y[j] = d.X[j], d.X[i], d.Y[j], d.Y[i] })
		},
		"scattered": func(d *spot.Data) {
			d.X = check.Map(d.X, func(x float64) float64 { return x + 0.3*random.NormFloat64() })
		},
	} {
		d, s := spotData(t), spot.Solver{Options: spot.Options{StdErr: true, Workers: 1}}
		change(&d)
		observed, _ := spots(d, curves, 1, random)
		stacked, batched, data := make([]spot.Result, curves), make([]spot.Result, curves), make([]spot.Data, curves)
		for i := range data {
			data[i], data[i].N = d, observed[81*i:][:81]
		}
		check.NoAllocation(t, name, func() {
			check.Fine(t, spot.FitStack(t.Context(), &s, stacked, d, observed, nil))
			check.Fine(t, s.FitBatch(t.Context(), batched, data, nil))
		})
		for i, d := range data {
			res, err := s.Fit(d, spot.Start(d))
			if check.Fine(t, err); res != batched[i] {
				t.Errorf("%s: alone %+v, in a batch %+v", name, res, batched[i])
			}
			check.Near(t, name+": z0", stacked[i].Params.Z0, res.Params.Z0, 8)
			check.Near(t, name+": its error", stacked[i].StdErr.Z0, res.StdErr.Z0, 5)
			if p, means := res.Params, make([]float64, 81); i < 3 {
				check.IsLeast(t, name, func(p []float64) (cost float64) {
					spot.Predict(means, d, spot.Params{Photons: p[1], X0: p[0], Y0: p[2], Z0: p[3], Base: p[4]})
					for i, mean := range means {
						cost += mean - d.N[i] - d.N[i]*math.Log(mean/max(d.N[i], 1))
					}
					return cost
				}, []float64{p.X0, p.Photons, p.Y0, p.Z0, p.Base}, res.Cost)
			}
		}
	}
}

func TestSpotIntervalsCover(t *testing.T) {
	d, s := spotData(t), spot.Solver{Options: spot.Options{StdErr: true}}
	check.Covers(t, "z0", 2000, func(random *rand.Rand) bool {
		var truths []spot.Params
		d.N, truths = spots(d, 1, 0.7, random)
		res, err := s.Fit(d, spot.Start(d))
		check.Fine(t, err)
		return math.Abs(res.Params.Z0-truths[0].Z0) <= 1.96*res.StdErr.Z0
	})
}

func TestACurveWithGaps(t *testing.T) {
	knots := check.Map(check.Grid(60, 0, 1), func(u float64) float64 { return 10 * u * (0.5 + u/2) })
	line := sampled(t, func(at []float64) float64 { return 1 / (1 + (at[0]-5)*(at[0]-5)) }, []int{60}, knots)
	ramp := sampled(t, func(at []float64) float64 { return at[0] }, []int{2}, []float64{-1, 11})
	for _, rows := range []int{30, 1500} {
		d, truth := curve.Data{X: check.Grid(rows, -1, 11), Y: make([]float64, rows), Ref: line, Back: ramp}, curve.Params{A: 3, Shift: 0.4, B: 0.2}
		curve.Predict(d.Y, d, truth)
		d.X[3], d.Y[7] = math.NaN(), math.NaN()
		res, err := curve.Fit(d, curve.Start(d))
		check.Fine(t, err)
		stacked := make([]curve.Result, 2)
		check.Fine(t, curve.FitStack(t.Context(), new(curve.Solver), stacked, d, slices.Concat(d.Y, d.Y), nil))
		shared, err := new(curve.Solver).FitShared(t.Context(), []curve.Data{d, {X: d.X[9:], Y: d.Y[9:], Ref: line, Back: ramp}}, curve.Mask{Shift: true}, nil)
		check.Fine(t, err)
		for _, p := range []curve.Params{res.Params, stacked[1].Params, shared.Sets[1].Params} {
			check.Near(t, "shift", p.Shift, truth.Shift, 10)
			check.Near(t, "b", p.B, truth.B, 10)
		}
		stats, err := curve.Stats(d, res.Params)
		check.Fine(t, err)
		check.Near(t, "the peak", stats.Derived.Peak, 3, 3)

		d.Back = nil
		check.Fine(t, curve.FitStack(t.Context(), new(curve.Solver), stacked, d, slices.Concat(d.Y, d.Y), nil))
		if _, err := curve.Fit(d, truth); !errors.Is(err, curve.ErrBadData) || stacked[0].Status != curve.BadData {
			t.Errorf("without a table: %v, and %v in a stack", err, stacked[0].Status)
		}
	}
}

// One call is on a grid and the other is not. The stack holds raw values, which the left side converts.
func TestAWarpedImage(t *testing.T) {
	d, truth := warp.Data{Offset: 100, Gain: 2.5}, warp.Params{Dx: 0.3, Dy: -0.2, Zoom: 1.02, Turn: 0.01}
	d.X, d.Y = pixels(16)
	d.Image = sampled(t, func(at []float64) float64 { return math.Sin(at[0]/2) * math.Cos(at[1]/3) }, []int{17, 20})
	d.Z = make([]float64, 256)
	warp.Predict(d.Z, d, truth)
	d.Z = check.Map(d.Z, func(v float64) float64 { return 100 + 2.5*v })
	res, err := warp.Fit(d, warp.Start(d))
	check.Fine(t, err)
	stacked := make([]warp.Result, 1)
	check.Fine(t, warp.FitStack(t.Context(), new(warp.Solver), stacked, d, d.Z, nil))
	for _, p := range []warp.Params{res.Params, stacked[0].Params} {
		check.Near(t, "dy", p.Dy, truth.Dy, 9)
		check.Near(t, "turn", p.Turn, truth.Turn, 9)
	}
}

func BenchmarkSpots(b *testing.B) {
	const curves = 1024
	d := spotData(b)
	observed, _ := spots(d, curves, 0.7, rand.New(rand.NewPCG(1, 2)))
	for name, tolerance := range map[string]float64{"default": 0, "loose": 1e-6} {
		options := rt.Options{Workers: 1, StdErr: true, Tolerance: tolerance}
		b.Run(name+"/table", func(b *testing.B) {
			s, results := spot.Solver{Options: options}, make([]spot.Result, curves)
			for b.Loop() {
				check.Fine(b, spot.FitStack(b.Context(), &s, results, d, observed, nil))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*curves), "ns/fit")
		})
		b.Run(name+"/gaussian", func(b *testing.B) {
			s, results := bell.Solver{Options: options}, make([]bell.Result, curves)
			for b.Loop() {
				check.Fine(b, bell.FitStack(b.Context(), &s, results, bell.Data{X: d.X, Y: d.Y}, observed, nil))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*curves), "ns/fit")
		})
	}
}

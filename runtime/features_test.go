package runtime_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	rt "github.com/optgen/optgen/runtime"
)

// sampled returns n rows of f, with noise, at x = 0, 1, 2 ... in that order or shuffled.
func sampled(n int, shuffled bool, noise float64, f func(x float64) float64) rt.Rows {
	r, rows := rand.New(rand.NewPCG(1, 2)), rt.Rows{N: n}
	for place, i := range r.Perm(n) {
		if !shuffled {
			i = place
		}
		rows.X, rows.Y = append(rows.X, float64(i)), append(rows.Y, f(float64(i))+noise*r.NormFloat64())
	}
	return rows
}

func wantBetween(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	if !(low <= got && got <= high) {
		t.Errorf("%s is %g, want %g to %g", what, got, low, high)
	}
}

func halfWidthBell(u float64) float64 { return math.Pow(16, -u*u) }

func TestFindsShapesAtAnySizeAndInAnyOrder(t *testing.T) {
	for _, n := range []int{60, 200, 2048, 100000} {
		for _, shuffled := range []bool{false, true} {
			t.Run(fmt.Sprint(n, shuffled), func(t *testing.T) {
				span := float64(n)
				for _, width := range []float64{6, span / 5} {
					p := rt.FindPeak(sampled(n, shuffled, 0.1, func(x float64) float64 { return 7 - 2*halfWidthBell((x-0.4*span)/width) }))
					wantBetween(t, "the peak's place", p.At, 0.4*span-width/2, 0.4*span+width/2)
					wantBetween(t, "its width", p.Width, width/2, 2*width)
					wantBetween(t, "its base", p.Base, 6.7, 7.1)
					wantBetween(t, "its height", p.Height, -2.1, -1)
				}
				for _, period := range []float64{6, span / 3} {
					w := rt.FindWave(sampled(n, shuffled, 0.1, func(x float64) float64 { return 3 + math.Exp(-x/span)*math.Sin(2*math.Pi*x/period) }))
					wantBetween(t, "the frequency", w.Frequency, 1/period-w.Damping/4, 1/period+w.Damping/4)
					wantBetween(t, "the damping", w.Damping*period, 0, 1)
				}
				s := rt.FindStep(sampled(n, shuffled, 0.1, func(x float64) float64 { return rt.Sign(x - 0.3*span) }))
				wantBetween(t, "the step's place", s.At, 0.28*span, 0.32*span)
				d := rt.FindDecays(sampled(n, shuffled, 0.001, func(x float64) float64 { return 1 + math.Exp(-24*x/span) - math.Exp(-3*x/span) }))
				wantBetween(t, "the fast rate", d.Fast*span, 11, 50)
				wantBetween(t, "the slow rate", d.Slow*span, 1.4, 6.5)
			})
		}
	}
}

func TestPeakIsNotTheTallestRowInAnyUnit(t *testing.T) {
	for _, unit := range []float64{1, 1e-250, 1e250} {
		p := rt.FindPeak(sampled(100, false, 0.2*unit, func(x float64) float64 { return unit * (halfWidthBell((x-30)/12) + rt.If(x == 80, 2, 0)) }))
		wantBetween(t, "the peak's place", p.At, 25, 35)
	}
}

func TestFindsSpots(t *testing.T) {
	for _, side := range []int{7, 20, 300} {
		for _, scattered := range []bool{false, true} {
			// The unit of y is a hundredth of that of x.
			r, rows, x0, y0 := rand.New(rand.NewPCG(1, 2)), rt.Rows{N: side * side}, 0.6*float64(side-1), 0.35*float64(side-1)
			for i := range rows.N {
				x, y := float64(i%side)+rt.If(scattered, r.Float64()-0.5, 0), float64(i/side)+rt.If(scattered, r.Float64()-0.5, 0)
				rows.X, rows.Y = append(rows.X, x), append(rows.Y, 100*y)
				rows.Z = append(rows.Z, 5+halfWidthBell(math.Hypot(x-x0, y-y0)/3)+0.05*r.NormFloat64())
			}
			p := rt.FindPeak2D(rows)
			t.Logf("side %d, scattered %v: %+v", side, scattered, p)
			wantBetween(t, "x", p[0].At, x0-1, x0+1)
			wantBetween(t, "y", p[1].At/100, y0-1, y0+1)
			wantBetween(t, "the width along x", p[0].Width, 1.5, 6)
			wantBetween(t, "the width along y", p[1].Width/100, 1.5, 6)
			wantBetween(t, "the height", p[0].Height, 0.3, 1.1)
		}
	}
}

func TestSearchesEndOnAnyRows(t *testing.T) {
	values := []float64{0, 1, 2, math.NaN(), math.Inf(1), math.MaxFloat64, -math.MaxFloat64, 5e-324, 1e-300}
	r := rand.New(rand.NewPCG(3, 4))
	for trial := range 1500 {
		rows, kinds := rt.Rows{N: r.IntN(12)}, 1+r.IntN(len(values))
		if trial%50 == 0 {
			rows.N = 5000
		}
		for range rows.N {
			rows.X, rows.Y, rows.Z = append(rows.X, values[r.IntN(kinds)]), append(rows.Y, values[r.IntN(kinds)]), append(rows.Z, values[r.IntN(kinds)])
		}
		peak, spot, step, wave, decays := rt.FindPeak(rows), rt.FindPeak2D(rows), rt.FindStep(rows), rt.FindWave(rows), rt.FindDecays(rows)
		for _, v := range []float64{peak.At, spot[0].At, step.At, wave.Frequency, decays.Fast} {
			if rows.N == 0 && !math.IsNaN(v) || rows.N > 0 && kinds <= 3 && !rt.Finite(v) {
				t.Errorf("trial %d: %d rows of %v give %v", trial, rows.N, values[:kinds], v)
			}
		}
	}
}

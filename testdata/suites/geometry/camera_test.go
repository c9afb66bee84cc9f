package geometry

import (
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/geometry/camera"
	"suites/geometry/matched"
)

// scene returns 96 matches, of which half are wrong, for a rotation of any angle.
func (r random) scene() (d matched.Data, w vector) {
	w, d.F, d.Pixels = r.rotation(math.Pi*r.Float64()), 800, 1.5
	t := vector{r.Float64() - 0.5, r.Float64() - 0.5, 5 + 2*r.Float64()}
	for i := range 96 {
		p := vector{2*r.Float64() - 1, 2*r.Float64() - 1, 2*r.Float64() - 1}
		q, e := moved(p, w, t), r.normal(0.7)
		u, v := d.F*q[0]/q[2]+e[0], d.F*q[1]/q[2]+e[1]
		if i%2 == 0 {
			u, v = 400*r.Float64()-200, 400*r.Float64()-200
		}
		d.X, d.Y, d.Z, d.U, d.V = append(d.X, p[0]), append(d.Y, p[1]), append(d.Z, p[2]), append(d.U, u), append(d.V, v)
	}
	return d, w
}

func TestConsensusFindsThePose(t *testing.T) {
	const trials = 100
	r, solver := newRandom(7), matched.Solver{Options: rt.Options{Effort: rt.Thorough}}
	found, passes := 0, 0
	for range trials {
		d, w := r.scene()
		res, err := solver.Fit(d, matched.Start(d))
		if passes += res.Evaluations; err == nil && apart(res.Params.W, w) < 0.05 {
			found++
		}
	}
	if found < 99 || passes > 1200*trials {
		t.Errorf("found %d poses in %d, with %d passes each", found, trials, passes/trials)
	}

	d, _ := r.scene()
	solver.Options.OtherMinimum = func(x []float64, _ float64) { t.Errorf("%v is taken for another minimum", x) }
	first, _ := solver.Fit(d, matched.Start(d))
	if again, _ := solver.Fit(d, matched.Start(d)); again != first {
		t.Errorf("one fit gives %+v, and the next %+v", first, again)
	}
	solver.Options.OtherMinimum = nil
	check.NoAllocation(t, "a thorough fit", func() { _, _ = solver.Fit(d, matched.Start(d)) })
	for _, limit := range []int{20, 60, 300} {
		solver.Options.MaxEvaluations = limit
		if res, _ := solver.Fit(d, matched.Start(d)); res.Evaluations > limit {
			t.Errorf("%d passes, with a limit of %d", res.Evaluations, limit)
		}
	}
}

var lens = camera.Params{F: [2]float64{820, 815}, Centre: [2]float64{312, 247}, K: [2]float64{-0.25, 0.1}}

// view returns the corners of a board of 9 by 6, as that lens sees them.
func (r random) view(w, t vector) (d camera.Data) {
	for i := range 54 {
		p := vector{0.025 * float64(i%9-4), 0.025 * (float64(i/9) - 2.5), 0}
		q, e := moved(p, w, t), r.normal(0.3)
		x, y := q[0]/q[2], q[1]/q[2]
		square := x*x + y*y
		stretch := 1 + lens.K[0]*square + lens.K[1]*square*square
		d.X, d.Y = append(d.X, p[0]), append(d.Y, p[1])
		d.U, d.V = append(d.U, lens.F[0]*x*stretch+lens.Centre[0]+e[0]), append(d.V, lens.F[1]*y*stretch+lens.Centre[1]+e[1])
	}
	return d
}

func (r random) views() (all []camera.Data) {
	for range 12 {
		all = append(all, r.view(r.rotation(0.2+0.5*r.Float64()), vector{0.1*r.Float64() - 0.05, 0.1*r.Float64() - 0.05, 0.35 + 0.2*r.Float64()}))
	}
	return all
}

var intrinsics = camera.Mask{F: [2]bool{true, true}, Centre: [2]bool{true, true}, K: [2]bool{true, true}}

// This follows docs/camera.md.
func TestCalibrateAndTrack(t *testing.T) {
	r := newRandom(8)
	calibration, err := new(camera.Solver).FitShared(t.Context(), r.views(), intrinsics, nil)
	check.Fine(t, err)
	got, stdErr := calibration.Whole.Params, calibration.Whole.StdErr
	for i := range 2 {
		if !(math.Abs(got.F[i]-lens.F[i]) < 4*stdErr.F[i] && math.Abs(got.Centre[i]-lens.Centre[i]) < 4*stdErr.Centre[i] && math.Abs(got.K[i]-lens.K[i]) < 4*stdErr.K[i] && stdErr.F[i] < 5) {
			t.Errorf("got %+v ± %+v, want %+v", got, stdErr, lens)
		}
	}

	tracker := camera.Solver{Fixed: intrinsics, Options: camera.Options{Tolerance: 1e-6}}
	last := calibration.Sets[0].Params
	for frame := range 200 {
		// The board spins past half a turn, twice.
		w := vector{0, 0, 0.05 * float64(frame)}
		d := r.view(w, vector{0.01, 0, 0.4})
		res, err := tracker.Fit(d, last)
		if err != nil || apart(res.Params.W, w) > 0.03 || frame > 0 && res.Evaluations > 8 {
			t.Fatalf("frame %d: %+v, %v", frame, res, err)
		}
		check.NoAllocation(t, "tracking", func() { _, _ = tracker.Fit(d, last) })
		last = res.Params
	}
}

func BenchmarkCalibration(b *testing.B) {
	views, solver := newRandom(8).views(), camera.Solver{Options: camera.Options{Workers: 1}}
	for b.Loop() {
		_, err := solver.FitShared(b.Context(), views, intrinsics, nil)
		check.Fine(b, err)
	}
}

func BenchmarkConsensus(b *testing.B) {
	r, scenes := newRandom(7), make([]matched.Data, 64)
	near := make([]matched.Params, len(scenes))
	for i := range scenes {
		scenes[i], near[i].W = r.scene()
		near[i].T = vector{0, 0, 6}
	}
	b.Run("thorough", func(b *testing.B) {
		solver := matched.Solver{Options: rt.Options{Effort: rt.Thorough}}
		for i := 0; b.Loop(); i++ {
			_, _ = solver.Fit(scenes[i%len(scenes)], matched.Start(scenes[i%len(scenes)]))
		}
	})
	b.Run("from-the-true-rotation", func(b *testing.B) {
		var solver matched.Solver
		for i := 0; b.Loop(); i++ {
			_, _ = solver.Fit(scenes[i%len(scenes)], near[i%len(scenes)])
		}
	})
}

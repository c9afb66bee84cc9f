package hotpath

import (
	"math"
	"math/rand/v2"
	"testing"

	"example.com/hotpath/spot"
)

// record returns noisy frames of a wandering spot, and the truth about each.
func record(n int) ([]Frame, []spot.Params) {
	random := rand.New(rand.NewPCG(1, 2))
	frames, truth := make([]Frame, n), make([]spot.Params, n)
	for f := range frames {
		p := spot.Params{Background: 100, Height: 2000, X0: 3 + 4*random.Float64(), Y0: 3 + 4*random.Float64(), Width: 1 + random.Float64()}
		for i := range frames[f] {
			r := math.Hypot(float64(i%Side)-p.X0, float64(i/Side)-p.Y0) / p.Width
			frames[f][i] = uint16(math.Round(p.Background + p.Height*math.Exp(-r*r/2) + 10*random.NormFloat64()))
		}
		truth[f] = p
	}
	return frames, truth
}

func join(frames []Frame) (recording []uint16) {
	for i := range frames {
		recording = append(recording, frames[i][:]...)
	}
	return recording
}

func TestSpotsAreFound(t *testing.T) {
	frames, truth := record(500)
	l := NewLocator(0)
	batch := make([]spot.Result, len(frames))
	if err := l.LocateAll(t.Context(), batch, join(frames)); err != nil {
		t.Fatal(err)
	}
	for i, want := range truth {
		r, err := l.Locate(&frames[i])
		// The noise moves a position by 0.004 pixels, as a standard deviation.
		if p := r.Params; err != nil || !(max(math.Abs(p.X0-want.X0), math.Abs(p.Y0-want.Y0), math.Abs(p.Width-want.Width)) < 0.025) {
			t.Errorf("frame %d: got %+v (error %v), want %+v", i, p, err, want)
		}
		if p := batch[i].Params; batch[i].Status != spot.Converged || !(math.Hypot(p.X0-r.Params.X0, p.Y0-r.Params.Y0) < 1e-5) {
			t.Errorf("frame %d: the stack gave %+v, and the single fit %+v", i, batch[i], r)
		}
	}
}

func TestNothingIsAllocated(t *testing.T) {
	frames, _ := record(100)
	l := NewLocator(1) // more workers would allocate their goroutines
	batch := make([]spot.Result, len(frames))
	ctx, recording := t.Context(), join(frames)
	allocations := testing.AllocsPerRun(5, func() {
		for i := range frames {
			if _, err := l.Locate(&frames[i]); err != nil {
				t.Fatal(err)
			}
		}
		if err := l.LocateAll(ctx, batch, recording); err != nil {
			t.Fatal(err)
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations, want none", allocations)
	}
}

func BenchmarkLocate(b *testing.B) {
	frames, _ := record(100)
	l := NewLocator(1)
	for i := 0; b.Loop(); i++ {
		if _, err := l.Locate(&frames[i%len(frames)]); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkLocateAll(b *testing.B) {
	frames, _ := record(1000)
	l, recording, dst := NewLocator(1), join(frames), make([]spot.Result, len(frames))
	for b.Loop() {
		if err := l.LocateAll(b.Context(), dst, recording); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(frames)), "ns/frame")
}

package solver

import "github.com/optgen/optgen/runtime/solve"

// A dynamic model has tracks: values that depend on the earlier rows, with their derivatives. They are computed for
// all the rows whenever the parameters change. The fit's own copy of the Data points to them, so that kernels and
// routines read them as they do the columns.

// loadTracks readies the tracks of a fit that has its own copy of the Data, and its memory, for that many rows.
func (f *fit) loadTracks(rows int) {
	f.memory.tracks.Reserve(f.d.tracks[:], rows)
	if convolves {
		f.loadSignals(rows)
	}
	if integrates {
		f.loadSchedule(rows)
	}
}

// track fills the tracks at x in that detail, unless they have it.
func (f *fit) track(x *vector, detail solve.Detail) {
	if integrates && detail != 0 && !f.rough {
		detail = solve.TrackErrors // the steps depend on the sensitivities, and a point must have one value
	}
	if !f.memory.tracks.Stale(x[:], detail) {
		return
	}
	if convolves {
		f.convolve(x, detail)
	}
	if integrates {
		f.integrate(x)
	}
}

// borrowTracks readies the tracks for a request, in a function that has no Solver. The caller must put the result back in spareSolvers.
func (l *link) borrowTracks(what solve.Request) *Solver {
	s, columns := spareSolvers.Get().(*Solver), l.d.columns()
	l.memory = &s.memory
	if rows, _ := solve.Extent(&model, what, columns[:]); rows > 0 {
		l.loadTracks(rows)
		l.track(&l.x, solve.DetailOf(what))
	}
	return s
}

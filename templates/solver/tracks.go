package solver

import (
	"github.com/optgen/optgen/runtime/library"
	"github.com/optgen/optgen/runtime/library/dynamic"
)

// A dynamic model has tracks: values that depend on the earlier rows, with their derivatives. They are computed for
// all the rows whenever the parameters change. The fit's own copy of the Data points to them, so that kernels and
// routines read them as they do the columns.

// loadTracks readies the tracks of a fit that has its own copy of the Data, and its memory, for that many rows.
func (f *fit) loadTracks(rows int) {
	f.memory.tracks.Reserve(f.d.tracks[:numTracks], rows)
	if convolves {
		f.loadSignals(rows)
	}
	if integrates {
		f.loadSchedule(rows)
	}
}

// track fills the tracks at x in that detail, unless they have it.
func (f *fit) track(x *vector, detail dynamic.Detail) {
	if detail == 0 {
		return
	}
	if !f.prepared {
		f.prepare()
	}
	if integrates && !f.rough {
		detail = dynamic.Errors // the steps depend on the sensitivities, and a point must have one value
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
func (l *link) borrowTracks(what library.Request) *Solver {
	s, problem := spareSolvers.Get().(*Solver), l.problem(nil)
	l.memory, l.prepared = &s.memory, true
	if rows := problem.Rows(what); rows > 0 {
		l.loadTracks(rows)
		l.track(&l.x, dynamic.DetailOf(what))
	}
	return s
}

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
	if integrates && detail != 0 {
		detail = dynamic.Errors // the steps depend on the sensitivities, so less would save little
	}
	if !f.beginTracks(x, detail, dynamic.FullAccuracy) {
		return
	}
	if integrates {
		group := system.Group(false)
		f.integrate(group, x, detail, dynamic.FullAccuracy)
		group.Finish()
	}
}

// beginTracks reports whether the tracks must be filled, and if so fills all but those of the states.
func (f *fit) beginTracks(x *vector, detail dynamic.Detail, accuracy float64) (stale bool) {
	if detail != 0 && !f.prepared {
		f.prepare()
	}
	stale = f.memory.tracks.Stale(x[:], detail, accuracy)
	if convolves && stale {
		f.convolve(x, detail)
	}
	return stale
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

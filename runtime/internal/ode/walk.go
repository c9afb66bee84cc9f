package ode

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/library/slot"
)

const (
	// An integration gives up after baseAttempts steps and attemptsPerRow more for each row. An
	// oscillation takes about 15 for each period, so that is far more than the rows could resolve.
	baseAttempts   = 10_000
	attemptsPerRow = 100
	// The rates of a Timed system may hide a brief pulse. A step then passes few enough rows to have a stage near each.
	mostRowsInStep = 4
	// The solution's error is taken as this many times the tolerance of one step, since the steps' errors add up,
	// and the interpolant is an order less accurate.
	accumulation = 10
)

// walk is where an integration stands among the rows. It goes forwards from the start, and then backwards from there.
type walk struct {
	table timetable
	start Start
	// written has the tracks but for those of the errors.
	tracks, written [][]float64
	// estimates says that the tracks of the errors are wanted.
	estimates bool
	additions additions

	// way is 1 or -1, or 0 once all the rows are written. The walk began at the entry first, and ends before beyond.
	way, first, beyond int
	// entry is the next to be written, and kink the next at which a column may change its slope.
	entry, kink int
}

func newWalk(s *System) walk {
	numbers := len(s.Observed) * (1 + s.Params)
	return walk{
		start:  Start{Params: make([]float64, s.Params), From: make([]float64, 1+s.Params), Initial: make([]float64, s.size())},
		tracks: make([][]float64, numbers+len(s.Observed)), written: make([][]float64, numbers),
	}
}

// load readies an integration. It copies what may lie on the caller's stack.
func (in *integrator) load(schedule *Schedule, start *Start, tracks [][]float64) {
	in.table, in.liveReach = schedule.view(), liveReach(in.tolerance)
	copy(in.tracks, tracks)
	for o := range in.Observed {
		copy(in.written[o*(1+in.Params):], tracks[o*(2+in.Params):][:1+in.Params])
	}
	copy(in.start.Params, start.Params)
	copy(in.start.From, start.From)
	copy(in.start.Initial, start.Initial)
	copy(in.arguments[in.constantsAt():], start.Constants)
	in.additions.arrange(in.start.From)
	if !rt.Finite(in.start.From[0]) {
		in.table.times = nil
	}
	in.clearRows(len(in.table.times), len(in.table.rows), 1)
	first, _ := slices.BinarySearch(in.table.times, in.start.From[0])
	in.turn(first, 1)
}

// turn begins the walk over the entries from first on, in steps of way.
func (in *integrator) turn(first, way int) {
	in.way, in.first, in.beyond, in.entry = way, first, len(in.table.times), first
	if way < 0 {
		in.beyond = -1
	}
	if first == in.beyond {
		in.endWalk()
		return
	}
	for i := range in.floors {
		in.floors[i] = hiddenFloor
	}
	for _, i := range in.Observed {
		in.floors[i] = floor
	}
	in.beginWalk()
}

// beginWalk goes to the start. It is repeated whenever a state has lost its floor.
func (in *integrator) beginWalk() {
	times, last, from := in.table.times, in.beyond-in.way, in.start.From[0]
	ahead := in.first
	for ahead != last && times[ahead] == from {
		ahead += in.way
	}
	if times[ahead] == from {
		in.setColumns(-1, ahead, from)
	} else {
		in.setColumns(ahead-in.way, ahead, from)
	}
	in.begin(times[last] - from)
	in.attempts = baseAttempts + attemptsPerRow*len(times)
	in.entry, in.kink = in.first, in.table.nextKink(in.Columns, ahead, in.way)
	in.additions.rewind(in.way)
}

// endWalk gives NaN to the rows that it has not reached, and turns round or ends the integration.
func (in *integrator) endWalk() {
	in.clearRows(in.entry, in.beyond, in.way)
	if in.recovered = false; in.way > 0 {
		in.turn(in.first-1, -1)
		return
	}
	in.lanes.vacate()
	in.way = 0
}

// proceed goes on until an attempt at a step waits in a lane, and reports whether one does. Otherwise all the rows are written.
func (in *integrator) proceed() bool {
	for in.way != 0 {
		switch {
		case in.recovered:
			in.beginWalk()
		case !in.attend() || !in.propose(in.nextStop()):
			in.endWalk()
		case in.step.length <= 0:
			in.step.open = false
		case in.enterLanes():
			return true
		case !in.tryInLoops():
			in.endWalk()
		}
	}
	return false
}

// attend does what is due at the present time. The rows there see the solution before any addition. It reports whether the walk goes on.
func (in *integrator) attend() bool {
	times := in.table.times
	for ; in.entry != in.beyond && in.until(times[in.entry]) <= in.elapsed; in.entry += in.way {
		in.writePresent(int(in.table.rows[in.entry]))
	}
	if in.entry == in.beyond {
		return false
	}
	if (in.entry-in.kink)*in.way > 0 {
		in.moveOrigin(times[in.kink])
		in.setColumns(in.entry-in.way, in.entry, times[in.kink])
		in.kink = in.table.nextKink(in.Columns, in.entry, in.way)
	}
	for a := &in.additions; a.next < len(a.events) && in.until(a.events[a.next].time) <= in.elapsed; a.next++ {
		if !in.add(a.events[a.next]) {
			return false
		}
	}
	return true
}

// nextStop returns the time that the next step must not pass.
func (in *integrator) nextStop() float64 {
	entry := in.kink
	if in.stiff {
		entry = in.entry // the implicit methods have no interpolant of their own order
	} else if in.Timed && (in.kink-in.entry)*in.way >= mostRowsInStep {
		entry = in.entry + in.way*(mostRowsInStep-1)
	}
	if a := &in.additions; a.next < len(a.events) {
		return smaller(in.table.times[entry], a.events[a.next].time)
	}
	return in.table.times[entry]
}

// setColumns gives the rates the columns' lines between two neighbouring entries, with their values at the origin t.
func (in *integrator) setColumns(from, to int, t float64) {
	for c := range in.Columns {
		in.arguments[columnsAt+2*c], in.arguments[columnsAt+2*c+1] = in.table.line(c, from, to, t)
	}
}

// writePresent writes the solution to a row.
func (in *integrator) writePresent(row int) {
	for o, state := range in.Observed {
		for j, track := range in.written[o*(1+in.Params):][:1+in.Params] {
			track[row] = in.present(state, j)
		}
	}
	if in.estimates {
		in.writeErrors(row)
	}
}

// isInStep reports whether the last step has passed over an entry that is not yet written.
func (in *integrator) isInStep(entry int) bool {
	return entry != in.beyond && in.until(in.table.times[entry]) < in.elapsed
}

// writeRowsInStep interpolates at such entries.
func (in *integrator) writeRowsInStep() {
	polynomials := in.lanes.polynomials
	if in.lanes.blocks == nil {
		polynomials = in.interpolate()
	}
	for perStep := 1 / in.last; in.isInStep(in.entry); in.entry += in.way {
		row, share := int(in.table.rows[in.entry]), 1-(in.elapsed-in.until(in.table.times[in.entry]))*perStep
		both := share * (1 - share)
		for p, track := range in.written[:len(polynomials)] {
			c, l := polynomials[p].c, polynomials[p].lane%slot.Lanes
			track[row] = c[0][l] + share*c[1][l] + both*(c[2][l]+share*c[3][l]+both*(c[4][l]+share*c[5][l]+both*(c[6][l]+share*c[7][l])))
		}
		if in.estimates {
			in.writeErrors(row)
		}
	}
}

// writeErrors estimates those of a row that has been written. The steps' errors act like small changes of the parameters,
// so a solution that is sensitive to those amplifies them: the estimate is in proportion to |y| + Σ|pₖ·∂y/∂pₖ|. A parameter
// such as a timestamp is large only by its choice of zero, so the sum counts for no more than the state's peak in each step.
func (in *integrator) writeErrors(row int) {
	tracks := in.tracks
	for _, state := range in.Observed {
		peak, amplified := in.peak(state), 0.0
		for k, p := range in.start.Params {
			amplified += math.Abs(p * tracks[1+k][row])
		}
		size := larger(math.Abs(tracks[0][row]), in.floors[state]*peak) + smaller(in.steps*peak, amplified)
		tracks[1+in.Params][row] = size * in.tolerance * (accumulation / (dense.Epsilon / 2))
		tracks = tracks[2+in.Params:]
	}
}

// clearRows writes NaN for the entries from one up to another, in steps of way.
func (in *integrator) clearRows(from, to, way int) {
	for ; from != to; from += way {
		for _, track := range in.tracks {
			track[int(in.table.rows[from])] = math.NaN()
		}
	}
}

package ode

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

const (
	// An integration gives up after baseAttempts steps and attemptsPerRow more for each row. An
	// oscillation takes about 15 for each period, so that is far more than the rows could resolve.
	baseAttempts   = 10_000
	attemptsPerRow = 100
	// A rate that uses the time may hide a brief pulse. A step then passes few enough rows to have a stage near each.
	mostRowsInStep = 4
	// The solution's error is taken as this many times the tolerance of one step, since the steps' errors add up,
	// and the interpolant is an order less accurate.
	accumulation = 10
)

// Integrate follows the solution from the start to each row, forwards or backwards, with that relative tolerance in
// each step. A row that it cannot reach gets NaN: the solution has blown up, or left the rates' domain, or takes too many steps.
//
// Each observed state has 2 + Params tracks: its value, its derivative by each parameter, and an estimate of the value's error in units of the roundoff.
func (s *System) Integrate(schedule *Schedule, start *Start, tolerance float64, tracks [][]float64) {
	table := schedule.view()
	in, ok := s.spare.Get().(*integrator)
	if !ok {
		in = newIntegrator(s)
	}
	in.tolerance, in.liveReach = tolerance, liveReach(tolerance)
	from, times := start.From[0], table.times
	first, _ := slices.BinarySearch(times, from)
	if !rt.Finite(from) {
		first, times = 0, nil
	}
	for _, row := range table.rows[len(times):] {
		in.clearRow(tracks, row)
	}
	if first < len(times) {
		in.follow(&table, start, tracks, first, 1)
	}
	if first > 0 {
		in.follow(&table, start, tracks, first-1, -1)
	}
	s.spare.Put(in)
}

// follow writes the entries of the schedule from first on, in steps of way.
func (in *integrator) follow(table *timetable, start *Start, tracks [][]float64, first, way int) {
	for i := range in.floors {
		in.floors[i] = floor
	}
	reached := in.walk(table, start, tracks, first, way)
	// Each repetition takes the floor from one more state.
	for in.recovered {
		reached = in.walk(table, start, tracks, first, way)
	}
	for j := reached; j != table.last(way)+way; j += way {
		in.clearRow(tracks, table.rows[j])
	}
}

// walk is one attempt at follow. It returns the first entry that it has not written.
func (in *integrator) walk(table *timetable, start *Start, tracks [][]float64, j, way int) int {
	times, last, from := table.times, table.last(way), start.From[0]
	beyond := j
	for beyond != last && times[beyond] == from {
		beyond += way
	}
	if times[beyond] == from {
		in.setColumns(table, -1, beyond, from)
	} else {
		in.setColumns(table, beyond-way, beyond, from)
	}
	in.begin(start, times[last]-from)
	in.attempts = baseAttempts + attemptsPerRow*len(times)
	for kink := table.nextKink(in.Columns, beyond, way); ; {
		for ; j != last+way && in.until(times[j]) <= in.elapsed; j += way {
			in.writeRow(tracks, table.rows[j], in.observe())
		}
		if j == last+way {
			return j
		}
		if (j-kink)*way > 0 {
			in.moveOrigin(times[kink])
			in.setColumns(table, j-way, j, times[kink])
			kink = table.nextKink(in.Columns, j, way)
		}
		stop := kink
		if in.stiff {
			stop = j // the implicit method has no interpolant of its own order
		} else if in.Timed && (kink-j)*way >= mostRowsInStep {
			stop = j + way*(mostRowsInStep-1)
		}
		if !in.step(times[stop]) || in.recovered {
			return j
		}
		if in.last == 0 || in.until(times[j]) >= in.elapsed {
			continue
		}
		in.interpolate(in.polynomials)
		for perStep := 1 / in.last; in.until(times[j]) < in.elapsed; j += way {
			share := 1 - (in.elapsed-in.until(times[j]))*perStep
			for c := range in.polynomials {
				in.observed[c] = in.polynomials[c].at(share)
			}
			in.writeRow(tracks, table.rows[j], in.observed)
		}
	}
}

// setColumns gives the rates the columns' lines between two neighbouring entries, with their values at the origin t.
func (in *integrator) setColumns(table *timetable, from, to int, t float64) {
	for c := range in.Columns {
		in.arguments[columnsAt+2*c], in.arguments[columnsAt+2*c+1] = table.line(c, from, to, t)
	}
}

// observe returns each observed state, followed by its sensitivities.
func (in *integrator) observe() []float64 {
	observed := in.observed[:0]
	for _, state := range in.Observed {
		for i := state; i < len(in.y); i += in.States {
			observed = append(observed, in.y[i])
		}
	}
	return observed
}

// writeRow writes what observe returns, and the errors. The steps' errors act like small changes of the parameters,
// so a solution that is sensitive to those amplifies them: the estimate is in proportion to |y| + Σ|pₖ·∂y/∂pₖ|. A parameter
// such as a timestamp is large only by its choice of zero, so the sum counts for no more than the state's peak in each step.
func (in *integrator) writeRow(tracks [][]float64, row float64, observed []float64) {
	at := int(row)
	for _, state := range in.Observed {
		size, amplified := larger(math.Abs(observed[0]), in.floors[state]*in.peaks[state]), 0.0
		tracks[0][at] = observed[0]
		for k, p := range in.params {
			tracks[1+k][at] = observed[1+k]
			amplified += math.Abs(p * observed[1+k])
		}
		if most := in.steps * in.peaks[state]; amplified < most {
			size += amplified
		} else {
			size += most
		}
		tracks[1+in.Params][at] = size * in.tolerance * (accumulation / (dense.Epsilon / 2))
		tracks, observed = tracks[2+in.Params:], observed[1+in.Params:]
	}
}

func (in *integrator) clearRow(tracks [][]float64, row float64) {
	for c := range len(in.Observed) * (2 + in.Params) {
		tracks[c][int(row)] = math.NaN()
	}
}

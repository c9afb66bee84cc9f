package ode

import (
	"cmp"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
)

// Schedule has the rows in the order of their times, with the columns that the rates read. It depends on the data alone.
// At rows of the same time a column jumps from the first one's value to the last one's. If the rows' times never rise, they are read from the end.
type Schedule struct {
	// Held is the number of columns, at the end of them all, that keep each row's value until the next row.
	Held int
	// memory has the parts of a timetable. Of the rows, the first finite have a finite time.
	memory              []float64
	rows, finite, lines int
	// cut counts the latest of those that Cut has taken off.
	cut int
}

// timetable is a view of a Schedule.
type timetable struct {
	// rows has the index of each row, as a number. Those whose time is not finite come last, and have no entry in times.
	rows, times []float64
	// columns has one column after another, each with room for all the rows.
	columns []float64
	// lines is the number of those that are not held.
	lines int
}

func (s *Schedule) view() timetable {
	return timetable{s.memory[:s.rows], s.memory[s.rows:][:s.finite-s.cut], s.memory[2*s.rows:], s.lines}
}

// Arrange makes the schedule that of these rows. A value of a column that is not finite is replaced by the line between its
// finite neighbours, or by the nearest if it has only one. In a held column it is replaced by the last before it, or by zero.
// It allocates only if the rows take more memory than ever before.
func (s *Schedule) Arrange(times []float64, columns [][]float64) {
	if size := len(times) * (2 + len(columns)); size > len(s.memory) {
		s.memory = make([]float64, size)
	}
	s.rows, s.finite, s.lines, s.cut = len(times), 0, len(columns)-s.Held, 0
	order, sorted, falling := s.memory[:s.rows], true, true
	key := func(row float64) float64 { return rt.If(rt.Finite(times[int(row)]), times[int(row)], math.Inf(1)) }
	for i := range order {
		order[i] = float64(i)
		sorted = sorted && rt.Finite(times[i]) && (i == 0 || times[i-1] <= times[i])
		falling = falling && (i == 0 || times[i-1] >= times[i])
	}
	if ties := rt.If(falling, -1, 1); !sorted {
		slices.SortFunc(order, func(a, b float64) int { return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(ties*a, ties*b)) })
	}
	for ; s.finite < s.rows && rt.Finite(times[int(order[s.finite])]); s.finite++ {
		s.memory[s.rows+s.finite] = times[int(order[s.finite])]
	}
	table := s.view()
	for c, column := range columns {
		values := table.column(c)
		for j := range values {
			values[j] = column[int(order[j])]
		}
		if c < s.lines {
			fillGaps(values, table.times)
		} else {
			holdThroughGaps(values)
		}
	}
}

// Cut ends the integrations after about that share of the rows, and returns the time of the last. The later rows get NaN.
func (s *Schedule) Cut(share float64) (end float64) {
	if s.cut = 0; s.finite == 0 {
		return math.NaN()
	}
	times := s.view().times
	kept := max(int(math.Ceil(share*float64(s.finite))), 1)
	for kept < s.finite && times[kept] == times[kept-1] {
		kept++
	}
	s.cut = s.finite - kept
	return times[kept-1]
}

func (s *timetable) column(c int) []float64 { return s.columns[c*len(s.rows):][:len(s.times)] }

func fillGaps(values, times []float64) {
	last := -1
	for j, value := range values {
		if !rt.Finite(value) {
			continue
		}
		for gap := last + 1; gap < j; gap++ {
			if values[gap] = value; last >= 0 && times[last] < times[j] {
				values[gap] = values[last] + (value-values[last])*(times[gap]-times[last])/(times[j]-times[last])
			}
		}
		last = j
	}
	for gap := last + 1; last >= 0 && gap < len(values); gap++ {
		values[gap] = values[last]
	}
}

func holdThroughGaps(values []float64) {
	last := 0.0
	for j, value := range values {
		if rt.Finite(value) {
			last = value
		}
		values[j] = last
	}
}

// line returns the slope of column c between the neighbouring entries from and to, and its value at time t. Beyond the rows it is level.
func (s *timetable) line(c, from, to int, t float64) (value, slope float64) {
	values := s.column(c)
	if from < 0 || from >= len(values) {
		return values[to], 0
	}
	if c >= s.lines {
		return values[min(from, to)], 0
	}
	slope = (values[to] - values[from]) / (s.times[to] - s.times[from])
	return values[from] + slope*(t-s.times[from]), slope
}

// nextKink returns the first entry from j on, in steps of way, at which a column may change its slope or jump, or else the last entry.
// Only a level column is sure to go straight on.
func (s *timetable) nextKink(columns, j, way int) int {
	last := s.last(way)
	for ; columns > 0 && j != last; j += way {
		for c := range columns {
			values, before := s.column(c), j-way
			if values[j+way] != values[j] || before >= 0 && before < len(values) && values[before] != values[j] {
				return j
			}
		}
	}
	return last
}

// last returns the entry at which a walk in steps of way ends.
func (s *timetable) last(way int) int { return max(0, way*(len(s.times)-1)) }

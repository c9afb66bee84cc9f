package ode

import (
	"cmp"
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
)

// Schedule has the rows in the order of their times, with the columns that the rates read. It depends on the data alone.
// Rows of the same time keep their order, so that a column jumps there from the first one's value to the last one's.
type Schedule struct {
	// rows has the index of each row, as a number. Those whose time is not finite come last, and have no entry in times.
	rows, times []float64
	// columns has one column after another, each with room for all the rows.
	columns []float64
}

// ScheduleSize returns the memory that a Schedule needs.
func (s *System) ScheduleSize(rows int) int { return rows * (2 + s.Columns) }

// Schedule returns the view of memory that Arrange has filled.
func (s *System) Schedule(memory []float64, rows int) Schedule {
	times := memory[rows : 2*rows]
	for len(times) > 0 && !rt.Finite(times[len(times)-1]) {
		times = times[:len(times)-1]
	}
	return Schedule{memory[:rows], times, memory[2*rows : s.ScheduleSize(rows)]}
}

// Arrange fills memory with the schedule of these rows. A value of a column that is not finite is
// replaced by the line between its finite neighbours, or by the nearest if it has only one.
func (s *System) Arrange(memory, times []float64, columns [][]float64) {
	rows := len(times)
	order, sorted := memory[:rows], true
	key := func(row float64) float64 { return rt.If(rt.Finite(times[int(row)]), times[int(row)], math.Inf(1)) }
	for i := range order {
		order[i] = float64(i)
		sorted = sorted && (i == 0 || key(order[i-1]) <= key(order[i]))
	}
	if !sorted {
		slices.SortFunc(order, func(a, b float64) int { return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(a, b)) })
	}
	for j, row := range order {
		memory[rows+j] = times[int(row)]
	}
	schedule := s.Schedule(memory, rows)
	for c, column := range columns {
		values := schedule.column(c)
		for j := range values {
			values[j] = column[int(order[j])]
		}
		fillGaps(values, schedule.times)
	}
}

func (s *Schedule) column(c int) []float64 { return s.columns[c*len(s.rows):][:len(s.times)] }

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

// line returns the slope of column c between the neighbouring entries from and to, and its value at time t. Beyond the rows it is level.
func (s *Schedule) line(c, from, to int, t float64) (value, slope float64) {
	values := s.column(c)
	if from < 0 || from >= len(values) {
		return values[to], 0
	}
	slope = (values[to] - values[from]) / (s.times[to] - s.times[from])
	return values[from] + slope*(t-s.times[from]), slope
}

// nextKink returns the first entry from j on, in steps of way, at which a column may change its slope or jump, or else the last entry.
// Only a level column is sure to go straight on.
func (s *Schedule) nextKink(columns, j, way int) int {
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
func (s *Schedule) last(way int) int { return max(0, way*(len(s.times)-1)) }

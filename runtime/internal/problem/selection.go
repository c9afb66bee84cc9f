package problem

import "math/bits"

// The methods number only the rows that are fitted. This file finds them among the rows of the data.

// selection is a window on the rows of the data. It moves forwards, so a pass asks for each row once.
type selection struct {
	first, width int    // of the window, in rows of the data
	selected     uint64 // has a bit for each row of the window
	before       int    // the fitted rows before the window
}

func (e *Evaluator) countSelected() int {
	for e.selection.first < e.problem.Rows {
		e.advanceWindow()
	}
	return e.selection.before
}

func (e *Evaluator) advanceWindow() {
	s, p := &e.selection, &e.problem
	s.first, s.before = s.first+s.width, s.before+bits.OnesCount64(s.selected)
	s.width, s.selected = min(64, e.BlockRows, p.Rows-s.first), 0
	p.Eval(Selection, s.first, s.width)
	for i, selected := range p.Out[:s.width] {
		if selected != 0 {
			s.selected |= 1 << i
		}
	}
}

// locate returns the row of the data that is fitted row i, and how many fitted rows
// follow from there without a gap, up to most. It may overwrite Out.
func (e *Evaluator) locate(i, most int) (row, n int) {
	if !e.Selects {
		return i, min(most, e.Rows-i)
	}
	s := &e.selection
	if i < s.before {
		*s = selection{}
	}
	for i >= s.before+bits.OnesCount64(s.selected) {
		e.advanceWindow()
	}
	rest := s.selected
	for range i - s.before {
		rest &= rest - 1
	}
	skipped := bits.TrailingZeros64(rest)
	return s.first + skipped, min(most, bits.TrailingZeros64(^(rest >> skipped)))
}

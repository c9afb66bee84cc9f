package polyhedral

import (
	"math"

	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/linprog"
)

// A minimax program is solved by exchange, as in Remez's method. It has only a pool of the
// residuals, each with a sign. The largest of all joins the pool until none is above those in it.

// poolSize is several times the size of a basis, so that a residual which leaves the pool is seldom needed again.
func poolSize(params int) int { return 8*params + 32 }

// exchange is solve under minimax, once the parameters' bounds are set.
func (m *model) exchange(frozen dense.Set, guess []int) bool {
	p, level, arena := &m.program, len(m.x), m.e.Arena
	defer arena.Release(arena.Mark())
	p.Cost[level] = 1
	p.SetBounds(level, -m.cost, math.Inf(1))
	for j := range m.constraints.Rows {
		term := p.Terms.Row(p.FirstPenalty() + j)
		copy(term, m.constraints.Row(j))
		term[level], term[level+1] = 0, term[level]
	}

	// The pool begins with the last basis, and the largest residual.
	previous, first := arena.Clone(m.pool), p.FirstRow()
	count := first
	for place, i := range guess {
		if i >= first {
			m.enterPool(p.Terms.Row(count), count, previous[i-first])
			guess[place] = count
			count++
		}
	}
	clear(p.Point)
	if number := m.largestOutside(count); number != 0 {
		m.enterPool(p.Terms.Row(count), count, number)
		count++
	}
	p.Start(count, frozen, guess)

	term := arena.Vector(p.Terms.Cols)
	for range linprog.PivotsPerVariable * p.Variables {
		if !p.Minimise() {
			return false
		}
		number := m.largestOutside(p.Len())
		if number == 0 {
			return true
		}
		i := m.vacancy()
		m.enterPool(term, i, number)
		p.Put(i, term)
	}
	return false
}

// source returns the residual that the program's term i stands for, and with which sign.
func (m *model) source(i int) (residual int, sign float64) {
	i -= m.program.FirstRow()
	if !m.minimax {
		return i, 1
	}
	return int(math.Abs(m.pool[i])) - 1, math.Copysign(1, m.pool[i])
}

// enterPool lets term i stand for the residual with that signed number, and sets term to its excess over the level.
func (m *model) enterPool(term []float64, i int, number float64) {
	m.pool[i-m.program.FirstRow()] = number
	residual, sign := m.source(i)
	level := len(m.x)
	copy(term, m.residuals.Row(residual))
	dense.Scale(term, sign)
	term[level], term[level+1] = -1, term[level]-m.cost
}

// vacancy returns a free place in the pool, or else that of the smallest residual.
func (m *model) vacancy() int {
	p := &m.program
	if p.Len() < p.Terms.Rows {
		return p.Len()
	}
	lowest := p.FirstRow()
	for i := lowest; i < p.Len(); i++ {
		if p.Value(i) < p.Value(lowest) {
			lowest = i
		}
	}
	return lowest
}

// largestOutside returns the signed number of the largest residual at the program's point, or
// zero if it is within rounding error of one that the first count terms stand for.
func (m *model) largestOutside(count int) (number float64) {
	p, n, largest := &m.program, len(m.x), 0.0
	u := p.Point[:n]
	for i := p.FirstRow(); i < count; i++ {
		residual, sign := m.source(i)
		equation := m.residuals.Row(residual)
		largest = max(largest, sign*(equation[n]+dense.Dot(u, equation)))
	}
	largest += 2 * dense.Epsilon * (m.cost + dense.Norm(p.Point))
	data, stride := m.residuals.Data, m.residuals.Cols
	for i := range m.residuals.Rows {
		equation := data[i*stride:][:n+1]
		if r := equation[n] + dense.Dot(u, equation); math.Abs(r) > largest {
			largest, number = math.Abs(r), math.Copysign(float64(i+1), r)
		}
	}
	return number
}

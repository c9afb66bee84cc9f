package interval

import (
	"math"
	"slices"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
)

// Many models give the same curve when two like terms change places, or a width changes its sign. A refit may end
// at such a twin of the point that is meant, and a few of those would stretch an interval over both terms.
// So a refit is replaced by any twin of it that is nearer to the estimate. Two rates thus keep their order.
//
// Nothing is assumed about the model. The parameters that are moved are held, the others are fitted
// again, and the result is a twin only if it has the same cost.

// move is a change of labels. It exchanges each parameter in from with the one at the same place in to, or if to is empty, negates it.
type move struct {
	from, to []int
	// tested says that the move has been tried on the estimate, and isSymmetry that it gave a twin.
	tested, isSymmetry bool
}

// labels has the moves that may be symmetries of the model.
type labels struct {
	*estimate
	original *refitter
	moves    []move
}

// newLabels lists the exchanges of whole terms and of single parameters, and the changes of sign, for
// the parameters that shape a term. The amplitudes need none, since they follow in the refit.
func (s *estimate) newLabels(original *refitter) *labels {
	l := &labels{estimate: s, original: original}
	var shaping []int
	terms := make([][]int, len(s.X))
	for _, guess := range s.e.Guesses {
		if k := guess.Param; s.Roles[k] != rt.Fixed && !slices.Contains(shaping, k) {
			shaping, terms[guess.Term] = append(shaping, k), append(terms[guess.Term], k)
		}
	}
	for i, term := range terms {
		slices.Sort(term)
		for _, other := range terms[:i] {
			if len(term) > 1 && len(other) == len(term) {
				l.moves = append(l.moves, move{from: term, to: other})
			}
		}
	}
	for i, k := range shaping {
		for _, j := range shaping[:i] {
			l.moves = append(l.moves, move{from: []int{k}, to: []int{j}})
		}
		l.moves = append(l.moves, move{from: []int{k}})
	}
	return l
}

// restore returns the twin of a refit by r that has the estimate's labels.
func (l *labels) restore(r *refitter, end ending) []float64 {
	// Like a bubble sort, this needs at most a round for each term.
	for round, changed := 0, true; changed && round < len(end.x); round++ {
		changed = false
		for i := range l.moves {
			if m := &l.moves[i]; l.bringsNearer(m, end.x) && l.isSymmetry(m) {
				if twin, ok := m.twin(r, end); ok {
					end, changed = twin, true
				}
			}
		}
	}
	return end.x
}

// bringsNearer reports whether the move shortens the distance from x to the estimate. Two parameters
// that are exchanged are measured in one unit: that of their standard errors, or else of their sizes.
func (l *labels) bringsNearer(m *move, x []float64) bool {
	if len(m.to) == 0 {
		return sign(x[m.from[0]])*sign(l.X[m.from[0]]) < 0
	}
	agreement := 0.0
	for i, k := range m.from {
		j := m.to[i]
		unit := math.Hypot(l.StdErr[k], l.StdErr[j])
		if !(unit > 0) {
			unit = math.Hypot(l.X[k], l.X[j]) + dense.Tiny
		}
		agreement += (x[k] - x[j]) / unit * ((l.X[k] - l.X[j]) / unit)
	}
	return agreement < 0
}

// isSymmetry tries the move on the estimate, once. That spares the resamples a refit for each move that is none.
func (l *labels) isSymmetry(m *move) bool {
	if !m.tested {
		_, m.isSymmetry = m.twin(l.original, l.original.fit(l.X, dense.All(len(l.X))))
		m.tested = true
	}
	return m.isSymmetry
}

// twin makes the move from end, and reports whether that has given the same cost.
func (m *move) twin(r *refitter, end ending) (ending, bool) {
	// Two refits of one minimum agree to their tolerance, which is below this share.
	const sameCost = 1e-6

	var held dense.Set
	x := slices.Clone(end.x)
	for i, k := range m.from {
		if held.Put(k, true); len(m.to) == 0 {
			x[k] = -x[k]
		} else {
			held.Put(m.to[i], true)
			x[k], x[m.to[i]] = x[m.to[i]], x[k]
		}
	}
	twin := r.fit(x, held)
	return twin, twin.sum <= end.sum+sameCost*math.Abs(end.sum)
}

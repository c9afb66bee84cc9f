package dense

import "math"

// NonNegativeLeastSquares finds the weights that make b + Σ weights[i]*vectors.Row(i)
// shortest, and sets rest to that vector. The first `signed` weights may have either
// sign, and the others must not be negative. The vectors should have unit length or none.
// Those with a weight that is not zero are linearly independent.
//
// It is Lawson and Hanson's active-set method.
func NonNegativeLeastSquares(arena *Arena, weights, rest []float64, vectors Matrix, signed int, b []float64) {
	// A cosine under this, between a vector and what is left of b, is rounding error.
	const leastCosine = 64 * Epsilon

	defer arena.Release(arena.Mark())
	n := len(b)
	s := passiveSet{arena: arena, vectors: vectors, b: b, signed: signed, weights: weights}
	refused := arena.Vector(vectors.Rows) // 1 for a vector that did not help since the last one that did
	clear(weights)
	copy(rest, b)
	// Each round shortens the rest, so no passive set recurs. The limit is for rounding's sake.
	for range 3*vectors.Rows + 3*n {
		entering, steepest := -1, leastCosine*Norm(rest)
		for i := range vectors.Rows {
			descent := -Dot(rest, vectors.Row(i))
			if i < signed {
				descent = math.Abs(descent)
			}
			if weights[i] == 0 && refused[i] == 0 && descent > steepest {
				entering, steepest = i, descent
			}
		}
		if entering < 0 || s.count == n {
			return
		}
		if !s.admit(entering) {
			refused[entering] = 1
			continue
		}
		clear(refused)
		vectors.Combine(rest, weights)
		AddScaled(rest, 1, b)
	}
}

// passiveSet is the vectors whose weights are not held at zero.
type passiveSet struct {
	arena      *Arena
	vectors    Matrix
	b, weights []float64
	signed     int
	members    [MaxSize + 1]int
	count      int
}

// admit adds a vector and solves for the weights, dropping each vector whose weight
// would turn negative. It fails, and changes nothing, if the new vector is of no use.
func (s *passiveSet) admit(entering int) bool {
	defer s.arena.Release(s.arena.Mark())
	target := s.arena.Vector(s.count + 1)
	s.members[s.count] = entering
	s.count++
	if !s.solve(target) || entering >= s.signed && !(target[s.count-1] > 0) {
		s.count--
		return false
	}
	for {
		share, leaving := 1.0, -1
		for place, i := range s.members[:s.count] {
			if from, to := s.weights[i], target[place]; i >= s.signed && to <= 0 && from/(from-to) <= share {
				share, leaving = from/(from-to), place
			}
		}
		for place, i := range s.members[:s.count] {
			s.weights[i] += share * (target[place] - s.weights[i])
		}
		if leaving < 0 {
			return true
		}
		s.weights[s.members[leaving]] = 0
		s.count--
		copy(s.members[leaving:s.count], s.members[leaving+1:])
		s.solve(target[:s.count])
	}
}

// solve sets the members' weights without regard to sign, and reports whether the last is independent of the others.
func (s *passiveSet) solve(weights []float64) bool {
	// A unit vector with less than this outside the others' span depends on them but for rounding.
	const leastPivot = 1e-13

	defer s.arena.Release(s.arena.Mark())
	t, equations := s.arena.Triangle(s.count), s.arena.Matrix(len(s.b), s.count+1)
	for k, v := range s.b {
		row := equations.Row(k)
		for place, i := range s.members[:s.count] {
			row[place] = s.vectors.At(i, k)
		}
		row[s.count] = v
	}
	t.Fold(equations)
	t.BackSubstitute(weights)
	return s.count == 0 || t.At(s.count-1, s.count-1) > leastPivot
}

package dense

import "math/bits"

// MaxSize is the most variables that a Set can hold.
const MaxSize = 128

// Set is a set of variables, by index. It is a value: assignment copies it.
type Set struct{ low, high uint64 }

// All returns the set of the first n variables.
func All(n int) Set {
	if n <= 64 {
		return Set{low: 1<<uint(n) - 1}
	}
	return Set{^uint64(0), 1<<uint(n-64) - 1}
}

// Only returns the set of variable k alone.
func Only(k int) Set { return Set{1 << uint(k), 1 << uint(k-64)} }

// SetOf returns the set of the variables that are marked.
func SetOf(marked []bool) (s Set) {
	for k, in := range marked {
		s.Put(k, in)
	}
	return s
}

// Has reports whether k is in the set.
func (s Set) Has(k int) bool { return (s.low>>uint(k)|s.high>>uint(k-64))&1 != 0 }

// Put adds k to the set if in is true, and otherwise removes it.
func (s *Set) Put(k int, in bool) {
	if in {
		*s = s.Union(Only(k))
	} else {
		*s = s.Without(Only(k))
	}
}

// Union returns the variables that are in either set.
func (s Set) Union(t Set) Set { return Set{s.low | t.low, s.high | t.high} }

// Intersect returns the variables that are in both sets.
func (s Set) Intersect(t Set) Set { return Set{s.low & t.low, s.high & t.high} }

// Without returns the variables of s that are not in t.
func (s Set) Without(t Set) Set { return Set{s.low &^ t.low, s.high &^ t.high} }

// Len returns the number of variables in the set.
func (s Set) Len() int { return bits.OnesCount64(s.low) + bits.OnesCount64(s.high) }

// Empty reports whether the set has no variable.
func (s Set) Empty() bool { return s == Set{} }

package search

import (
	"math"
	"math/rand/v2"

	rt "github.com/optgen/optgen/runtime"
)

// random draws the search's numbers. Every search begins with the zero value, so it is deterministic.
type random struct{ source rand.PCG }

// uniform returns a number from 0 up to 1.
func (r *random) uniform() float64 { return float64(r.source.Uint64()>>11) / (1 << 53) }

func (r *random) below(n int) int { return int(r.uniform() * float64(n)) }

func (r *random) oneIn(n int) bool { return r.below(n) == 0 }

func (r *random) sign() float64 { return rt.If(r.oneIn(2), -1, 1) }

// between returns a number between two positive ones, evenly by ratio.
func (r *random) between(low, high float64) float64 {
	return low * math.Exp(r.uniform()*math.Log(high/low))
}

// size returns a number of either sign: mostly within a decade of 1, and otherwise within three.
func (r *random) size() float64 {
	if r.oneIn(4) {
		return r.sign() * r.between(1e-3, 1e3)
	}
	return r.sign() * r.between(0.1, 10)
}

// offset returns a distance from one row, in units of that to another: mostly among the rows, and sometimes beyond them.
func (r *random) offset() float64 {
	if r.oneIn(4) {
		return -r.between(0.01, 30)
	}
	return r.between(0.01, 1)
}

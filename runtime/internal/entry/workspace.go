package entry

import (
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/dense"
	"github.com/optgen/optgen/runtime/internal/driver"
	"github.com/optgen/optgen/runtime/internal/problem"
	"github.com/optgen/optgen/runtime/internal/search"
	"github.com/optgen/optgen/runtime/internal/stats"
)

// The work space lies on the stack. A small problem gets one small array. A large one gets a list of
// the largest arrays that Go keeps there, each in a frame of its own.
//
// Each entry point has its own function for that. One for all would have to call back
// with the memory, which would move it to the heap, or choose among the families, which would link them all.

// smallStack takes a fraction of a microsecond to clear, and serves up to about six parameters.
type smallStack [4096]float64

// largeStack is one chunk.
type largeStack [dense.ChunkSize]float64

// chunksForFit is chunksFor with room for a thorough search.
func chunksForFit(p *problem.Problem, s *problem.Settings) int {
	if s.Options.Effort == rt.Thorough {
		return chunksFor(p) + 1 + search.Memory(p.Model)/dense.ChunkSize
	}
	return chunksFor(p)
}

// chunksFor returns the number of large arrays that the problem needs, or zero if a small one will do.
func chunksFor(p *problem.Problem) int {
	// The deepest call is a descent along a valley inside the verdict. It holds about so many square matrices, vectors,
	// blocks of equations, and copies of the constraints' and the priors' equations. A test holds these counts to the truth.
	const matrices, vectors, blocks, constraintCopies, priorCopies = 26, 80, 3, 12, 2

	m := p.Model
	side := m.Params + 2
	largest := side * max(side, m.BlockRows*m.PerRow, 2*len(m.Equalities)+side, len(m.Priors))
	need := side * (matrices*side + vectors + blocks*m.BlockRows*m.PerRow + constraintCopies*len(m.Equalities) + priorCopies*len(m.Priors))
	if m.Cost == problem.FittedNoise {
		need += side * m.BlockRows * m.PerRow
	}
	if need <= len(smallStack{}) {
		return 0
	}
	// The end of a chunk is lost when the next piece does not fit there.
	return 1 + need/max(dense.ChunkSize-largest, dense.ChunkSize/2)
}

//go:noinline
func squaresOnChunks(p *problem.Problem, s *problem.Settings, x []float64, handed driver.Outcome, chunks int, list *dense.Chunk) problem.Outcome {
	var memory largeStack
	chunk := dense.Chunk{Memory: memory[:], Next: list}
	if chunks > 1 {
		return squaresOnChunks(p, s, x, handed, chunks-1, &chunk)
	}
	return runSquares(p, s, x, handed, &dense.Arena{Chunks: &chunk})
}

//go:noinline
func minimiseOnChunks(p *problem.Problem, s *problem.Settings, x []float64, chunks int, list *dense.Chunk) problem.Outcome {
	var memory largeStack
	chunk := dense.Chunk{Memory: memory[:], Next: list}
	if chunks > 1 {
		return minimiseOnChunks(p, s, x, chunks-1, &chunk)
	}
	return runMinimiser(p, s, x, &dense.Arena{Chunks: &chunk})
}

//go:noinline
func polyhedralOnChunks(p *problem.Problem, s *problem.Settings, x []float64, chunks int, list *dense.Chunk) problem.Outcome {
	var memory largeStack
	chunk := dense.Chunk{Memory: memory[:], Next: list}
	if chunks > 1 {
		return polyhedralOnChunks(p, s, x, chunks-1, &chunk)
	}
	return runPolyhedral(p, s, x, &dense.Arena{Chunks: &chunk})
}

//go:noinline
func describeOnChunks(p *problem.Problem, settings *problem.Settings, x []float64, s *stats.Statistics, d *stats.Diagnoses, chunks int, list *dense.Chunk) (int, error) {
	var memory largeStack
	chunk := dense.Chunk{Memory: memory[:], Next: list}
	if chunks > 1 {
		return describeOnChunks(p, settings, x, s, d, chunks-1, &chunk)
	}
	return describe(p, settings, x, s, d, &dense.Arena{Chunks: &chunk})
}

//go:noinline
func evaluateOnChunks(p *problem.Problem, what problem.Request, lo int, chunks int, list *dense.Chunk) {
	var memory largeStack
	chunk := dense.Chunk{Memory: memory[:], Next: list}
	if chunks > 1 {
		evaluateOnChunks(p, what, lo, chunks-1, &chunk)
		return
	}
	problem.Evaluate(p, what, lo, &dense.Arena{Chunks: &chunk})
}

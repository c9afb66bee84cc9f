package dense

// ChunkSize is the length of the largest array of float64s that Go keeps on a stack.
const ChunkSize = 128 << 10 / 8

// Chunk is one of a list of arrays that an Arena hands out.
type Chunk struct {
	Memory []float64
	Next   *Chunk
}

// Arena hands out memory and takes it back, last in and first out:
//
//	defer arena.Release(arena.Mark())
//	v := arena.Vector(n)
//
// When its chunks are used up it allocates. The zero value always does.
type Arena struct {
	Chunks *Chunk
	used   int // counted from the start of the first chunk
}

// Mark returns the state to which Release goes back.
func (a *Arena) Mark() int { return a.used }

// Release takes back all that was handed out since the mark.
func (a *Arena) Release(mark int) { a.used = mark }

// Vector returns n zeros.
func (a *Arena) Vector(n int) []float64 {
	first := 0
	for c := a.Chunks; c != nil; c = c.Next {
		if from := max(a.used-first, 0); from+n <= len(c.Memory) {
			a.used = first + from + n
			v := c.Memory[from : from+n : from+n]
			clear(v)
			return v
		}
		first += len(c.Memory)
	}
	return make([]float64, n)
}

// Clone returns a copy of v.
func (a *Arena) Clone(v []float64) []float64 {
	clone := a.Vector(len(v))
	copy(clone, v)
	return clone
}

// Matrix returns a matrix of zeros.
func (a *Arena) Matrix(rows, cols int) Matrix { return Matrix{rows, cols, a.Vector(rows * cols)} }

// Triangle returns a least-squares problem in n variables that has no equations yet.
func (a *Arena) Triangle(n int) Triangle { return Triangle{a.Matrix(n, n+1)} }

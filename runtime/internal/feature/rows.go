package feature

// Rows are N rows: those of the columns X, Y and, for an image, Z, or else those that At returns.
type Rows struct {
	N       int
	X, Y, Z []float64
	At      func(i int) (x, y, z float64)
}

// buffer holds the columns of a few computed rows.
type buffer struct{ x, y, z [16]float64 }

// block returns the columns of some rows that begin at from, so that a loop over them makes no call.
func (r *Rows) block(from int, b *buffer) (x, y, z []float64) {
	if r.At == nil {
		return r.X[from:r.N], r.Y[from:r.N], r.Z[min(from, len(r.Z)):]
	}
	n := min(len(b.x), r.N-from)
	for i := range n {
		b.x[i], b.y[i], b.z[i] = r.At(from + i)
	}
	return b.x[:n], b.y[:n], b.z[:n]
}

// row returns one row.
func (r *Rows) row(i int) (x, y, z float64) {
	switch {
	case r.At != nil:
		return r.At(i)
	case r.Z != nil:
		z = r.Z[i]
	}
	return r.X[i], r.Y[i], z
}

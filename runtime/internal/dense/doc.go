// Package dense is the linear algebra of small dense problems: QR and Cholesky
// factorisations, singular values, eigenvalues and non-negative least squares.
//
// Nothing here allocates. Matrices and vectors come from an Arena, whose memory
// lies on the caller's stack. It stays there only while no slice that points into
// it is stored through a pointer, because Go then moves it to the heap. So structs
// that hold such slices are made by composite literals and returned by value, and
// are changed only by copying numbers into them. Plain assignment would alias.
package dense

// Epsilon is the spacing of float64s at 1.
const Epsilon = 0x1p-52

// Tiny and Huge bound the numbers that are treated as ordinary. The factor of 1e18
// to the ends of float64's range leaves room for a rounding error or a sum.
const (
	Tiny = 1e-290
	Huge = 1e290
)

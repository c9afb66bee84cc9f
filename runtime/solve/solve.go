// Package solve is the face of the library for packages in the second generated format. Those that the generator
// writes today use package library instead.
//
// Programs do not need it. Nothing here is ever changed or removed, so packages that were generated earlier
// get every fix to the library by an update of this module.
package solve

import "github.com/optgen/optgen/runtime/internal/entry"

// Squares fits a sum of squares, or of a smooth loss, by a least-squares method. It goes
// on from x, which is the start or a point that has been reached from there, and leaves the best point in x.
func Squares(p *Problem, s *Settings, x []float64) Outcome { return entry.Squares(p, s, x) }

// Minimise is Squares for any smooth or piecewise smooth cost, by a general minimiser.
func Minimise(p *Problem, s *Settings, x []float64) Outcome { return entry.Minimise(p, s, x) }

// Polyhedral is Squares for the sum or the largest of the residuals' sizes, by linear programs.
func Polyhedral(p *Problem, s *Settings, x []float64) Outcome { return entry.Polyhedral(p, s, x) }

// Reserve returns memory that is long enough for p.Memory. It allocates only if the memory that it is given is too short.
func Reserve(p *Problem, memory []float64) []float64 { return entry.Reserve(p, memory) }

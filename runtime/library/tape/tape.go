// Package tape is the part of the library's face for formulas that are too long to compile.
package tape

import "github.com/optgen/optgen/runtime/internal/tape"

// Each field and method is documented where it is declared.
type (
	// Tape evaluates and differentiates such formulas.
	Tape = tape.Tape
	// Text is a Tape as the generator writes it.
	Text = tape.Text
)

// New returns the tape of a text, which it reads when it is first used.
func New(text *Text) *Tape { return tape.New(text) }

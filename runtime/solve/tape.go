package solve

import "github.com/optgen/optgen/runtime/internal/tape"

// Tape evaluates and differentiates formulas that are too long to compile.
type Tape = tape.Tape

// TapeText is a Tape as the generator writes it.
type TapeText = tape.Text

// NewTape returns the tape of a text, which it reads when it is first used.
func NewTape(text *TapeText) *Tape { return tape.New(text) }

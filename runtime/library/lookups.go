package library

import "github.com/optgen/optgen/runtime/internal/lookup"

// Each of these is documented where it is declared.
type (
	// Lookups reads a model's tables for all the rows before a pass.
	Lookups = lookup.Lookups
	// TableCall describes a call of a table.
	TableCall = lookup.Call
)

// The Keys of a TableCall that are no column.
const (
	NoColumn       = lookup.NoColumn
	SeveralColumns = lookup.SeveralColumns
)

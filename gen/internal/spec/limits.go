package spec

// MaxSize is the most bytes that a spec may have.
const MaxSize = 1 << 20

// The other limits on a spec. Package expr has those on formulas and parameters.
const (
	maxNesting    = 16          // lists and mappings inside each other
	maxEntries    = 25_000      // keys and list items
	maxExpansion  = 2 * MaxSize // characters and values, with every alias written out
	maxColumns    = 256
	maxInputs     = 256
	maxFunctions  = 256
	maxPriors     = 150 // whose equations must fit in one piece of the library's work space
	maxCorrelated = 32  // rows of a prior's covariance matrix, whose factorisation is written out
	maxReported   = 200 // errors
)

package vector

// Target describes a processor's vector unit.
type Target struct {
	Precision *Precision
	Lanes     int // a power of two, at least 2
	Registers int // of vectors, at least 8
	// Masks is the number of mask registers. With none, a mask is a vector whose lanes have all their bits set or clear.
	Masks int
	// Groups is the number of groups of rows whose costly functions are interleaved, to hide their latency.
	Groups int

	HasMulSub     bool
	SelectsBySign bool
	// Scales says that the target has Scale, Exponent, Mantissa and Lookup, which shorten exp and log.
	// Their results then differ in the last bit from those of other targets. It needs vectors of 64 bytes.
	Scales bool
	// MinPicksSecond says that Min and Max give y if x is NaN. Otherwise they give NaN.
	MinPicksSecond bool

	// Shape returns what the target asks of an operation's operands.
	Shape func(Op) Shape
}

// Shape restricts the operands of an instruction. The zero value asks for
// arguments in registers, and allows any register for the result.
type Shape struct {
	// InMemory has the arguments of which one may be Memory, a Constant or a Table.
	InMemory Args
	// Overwrites has the arguments of which one must be in the register of the result.
	Overwrites Args
}

// Args is a set of an operation's arguments.
type Args uint8

// The first three arguments.
const (
	X Args = 1 << iota
	Y
	Z
)

func (s Args) has(i int) bool { return s>>i&1 != 0 }

// Bytes returns the size of a vector.
func (t *Target) Bytes() int { return t.Lanes * t.Precision.Bytes }

// Layout has the sizes that the assembly shares with the Go code.
type Layout struct {
	SlotBytes int // from one slot of the State to the next
	BlockRows int // a multiple of every target's lanes
}

package vector

import "fmt"

// Op is an operation on every lane of its arguments, which are called x, y and z below.
type Op uint8

// The operations. A target needs those under "Optional" only if it sets the field named there.
const (
	// These three are operands, and never instructions.
	opConstant Op = iota
	opTable
	opVariable

	Move // x, where x and the result may each be a register or memory, but not both memory

	Add
	Sub
	Mul
	Div
	Sqrt
	MulAdd    // z + x*y, rounded once
	NegMulAdd // z - x*y, rounded once
	Min       // the lesser, or NaN if y is; see Target.MinPicksSecond for a NaN in x
	Max       // the greater, likewise

	And // of bits, or of masks
	Or
	Xor
	AddBits    // of the lanes as integers
	ShiftLeft  // by N bits
	ShiftRight // by N bits, with zeros entering

	Less // the mask of x < y
	LessEq
	Equal
	NotEqual  // true for NaN
	NotLessEq // true for NaN
	Select    // y where the mask x holds, and z elsewhere

	Load          // the vector at At
	LoadWhere     // the same where x, a RowMask, holds; the other lanes touch no memory and may be anything
	LoadPlaced    // the vector N bytes into the State, and as many more as the integer at At says
	Broadcast     // the number at At, in every lane
	Store         // the first N lanes of x, to At; N is a power of two
	StoreNaNIfAny // a NaN, to At, if the mask x holds in any lane
	RowCount      // the number of the kernel's rows, in every lane
	FirstRow      // the index of the first of them, likewise
	RowMask       // the lanes whose rows exist, in a loop's Rest

	EvenLanes // x0 y0 x2 y2 ...
	OddLanes  // x1 y1 x3 y3 ...
	EvenPairs // of x and then of y, the pairs of lanes with even numbers; not needed with two lanes
	OddPairs

	// Optional.
	AndNot       // y without the bits of x; unless Masks
	Keep         // y where the mask x holds, and zero elsewhere; Masks
	MulAddWhere  // MulAdd where a fourth argument, a mask, holds, and z elsewhere; Masks
	MulSub       // x*y - z, rounded once; HasMulSub
	SelectBySign // y where x has its sign bit set, and z elsewhere; SelectsBySign
	Negative     // the mask of x's sign bits; unless SelectsBySign
	Scale        // x*2^floor(y); Scales
	Exponent     // floor(log2(|x|)); Scales
	Mantissa     // x times the power of two that puts it in [0.75, 1.5): 1 for 0 and +Inf, NaN below 0; Scales
	Lookup       // the lane of y and z, taken as one table, that the low bits of x number; Scales

	opAssign // makes y the value of the variable x
)

var opNames = [...]string{
	"constant", "table", "variable", "Move", "Add", "Sub", "Mul", "Div", "Sqrt", "MulAdd", "NegMulAdd", "Min", "Max",
	"And", "Or", "Xor", "AddBits", "ShiftLeft", "ShiftRight", "Less", "LessEq", "Equal", "NotEqual", "NotLessEq", "Select",
	"Load", "LoadWhere", "LoadPlaced", "Broadcast", "Store", "StoreNaNIfAny", "RowCount", "FirstRow", "RowMask",
	"EvenLanes", "OddLanes", "EvenPairs", "OddPairs", "AndNot", "Keep", "MulAddWhere", "MulSub", "SelectBySign", "Negative",
	"Scale", "Exponent", "Mantissa", "Lookup", "assign",
}

func (op Op) String() string { return opNames[op] }

// stores reports whether the operation writes memory and has no result.
func (op Op) stores() bool { return op == Store || op == StoreNaNIfAny }

// Base is what an address is counted from.
type Base uint8

// The bases.
const (
	State  Base = iota + 1 // the kernel's State
	Frame                  // the function's own memory, aligned to a vector
	Cache                  // the kernel's cache
	Column                 // the kernel's first row in a column of the Data
)

// Address is a place in memory.
type Address struct {
	Base   Base
	Column int  // which, if the Base is Column
	Offset int  // in bytes
	AtRow  bool // the bytes of the rows that the loop has passed are added
}

func (a Address) String() string {
	text := [...]string{State: "state", Frame: "frame", Cache: "cache", Column: fmt.Sprint("column", a.Column)}[a.Base]
	if a.AtRow {
		text += "+row"
	}
	return fmt.Sprintf("[%s+%d]", text, a.Offset)
}

// Kind says where an operand is.
type Kind uint8

// The kinds of operand.
const (
	Register     Kind = iota + 1 // the vector register Number
	MaskRegister                 // the mask register Number
	Memory                       // the vector, or the mask, at At
	Constant                     // Bits in every lane
	Table                        // Lanes
)

// Operand is an argument or the result of an instruction.
type Operand struct {
	Kind   Kind
	Number int
	At     Address
	Bits   uint64
	Lanes  []uint64
}

// InRegister reports whether the operand is a register of either kind.
func (o Operand) InRegister() bool { return o.Kind == Register || o.Kind == MaskRegister }

// Is reports whether both operands are the same register.
func (o Operand) Is(other Operand) bool {
	return o.InRegister() && o.Kind == other.Kind && o.Number == other.Number
}

func (o Operand) String() string {
	switch o.Kind {
	case Register:
		return fmt.Sprint("v", o.Number)
	case MaskRegister:
		return fmt.Sprint("m", o.Number)
	case Memory:
		return o.At.String()
	case Constant:
		return fmt.Sprintf("%#x", o.Bits)
	case Table:
		return fmt.Sprintf("%#x", o.Lanes)
	}
	return "_"
}

// Instruction is an operation whose operands have their places, as the target's Shape allows.
type Instruction struct {
	Op   Op
	To   Operand // zero for a store
	Args []Operand
	At   Address
	N    int
}

func (in Instruction) String() string {
	return in.To.String() + " = " + spell(in.Op, in.Args, in.At, in.N)
}

func spell[T any](op Op, args []T, at Address, n int) string {
	text := op.String()
	for _, arg := range args {
		text += fmt.Sprint(" ", arg)
	}
	if at.Base != 0 {
		text += " " + at.String()
	}
	if n != 0 {
		text += fmt.Sprint(" ", n)
	}
	return text
}

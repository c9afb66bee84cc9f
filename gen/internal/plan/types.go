package plan

// Type is the type of a Variable or a Table. It is a Basic, a Named, an Array, a Slice, a Pointer or a Record.
type Type interface{ isType() }

// Basic is the type of a single value.
type Basic uint8

// The basic types.
const (
	FloatType Basic = iota
	IntType
	BoolType
	TextType
)

type (
	// Named is a type that the templates or the model declare.
	Named string
	// Array has as many elements as the Constant named Len says.
	Array struct {
		Len  string
		Elem Type
	}
	// Slice has as many elements as its caller gives it.
	Slice struct{ Elem Type }
	// Pointer refers to a value of the caller's.
	Pointer struct{ To Type }
	// Record has named fields.
	Record []Variable
)

func (Basic) isType()   {}
func (Named) isType()   {}
func (Array) isType()   {}
func (Slice) isType()   {}
func (Pointer) isType() {}
func (Record) isType()  {}

// The templates' types that the plan uses.
const (
	vectorType   Named = "vector"   // a number for each parameter
	maskType     Named = "mask"     // a truth for each parameter
	triangleType Named = "triangle" // the lower triangle of a matrix over the parameters
	equationType Named = "equation" // a function's gradient, its value and its rounding error
	sumsType     Named = "sums"     // the results of a pass
)

// floats returns the type of as many numbers as the named Constant says.
func floats(length string) Type { return Array{length, FloatType} }

// Value is the value of a Constant or a Table. It is a Float, an Int, a Bool, a Text or a List.
type Value interface{ isValue() }

type (
	// Float is a number, which in a Table may be infinite.
	Float float64
	// Int is a count or an index.
	Int int
	// Bool is a truth.
	Bool bool
	// Text is a string.
	Text string
	// List has the elements of an array, or the fields of a record.
	List []Value
)

func (Float) isValue() {}
func (Int) isValue()   {}
func (Bool) isValue()  {}
func (Text) isValue()  {}
func (List) isValue()  {}

// listOf returns the list of item(0) to item(n-1).
func listOf[V Value](n int, item func(i int) V) List {
	list := make(List, n)
	for i := range list {
		list[i] = item(i)
	}
	return list
}

// Constant is a fact about the model that the templates read. The generator
// removes the code that its value turns off.
type Constant struct {
	Name, Doc string
	Value     Value
}

// Table is an array of facts that the templates read.
type Table struct {
	Name, Doc string
	Type      Type
	Items     List
}

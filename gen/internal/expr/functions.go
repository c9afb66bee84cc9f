package expr

import (
	"maps"
	"slices"
)

// Func holds all that the generator knows about a function. The built-in ones are
// in function_table.go and special.go. Code asks a Func's fields, and never judges it by its name.
type Func struct {
	Name  string
	Arity int
	// Go is the function's name in generated code: in package Import if that is
	// set, and otherwise qualified by math or rt, or built into the language.
	Go, Import string

	// Cost is the time of a call. In the table it defaults to PolynomialCost.
	Cost       Cost
	Smoothness Smoothness
	// Propagates says that the result is NaN or infinite whenever the first argument is.
	Propagates bool
	// Compounds says that it is log(1 + x) for x ≥ 0, so that a sum of its values is one logarithm of a product.
	Compounds bool
	// Vector names the vector layer's form of the function, and is empty if it has none.
	Vector VectorForm
	// Fast is the quicker form that the Go kernels use in their loops.
	Fast FastForm
	// Guess serves the search for starts.
	Guess Guess
	// Family is set if one evaluation gives this function and others.
	Family *Family
	// Table is set if the function reads one.
	Table *Table
	// Summary is set if the function summarises the rows.
	Summary *Summariser

	// A function has a value by eval, is defined by others through rewrite, or has a syntax of its own.
	eval    func(args []float64) float64
	rewrite func(g *Graph, args []*Node) *Node
	read    func(r *reading, name, open token) operand
	// complex gives its value if an argument is complex. Without it the arguments must be real.
	complex func(g *Graph, args []number) number
	// absorb returns a better form of a call with these arguments, or nil.
	absorb func(g *Graph, args []*Node) *Node

	// partial returns the derivative of the call f by its argument i.
	partial func(g *Graph, f *Node, i int) *Node
	// change takes its place for a part of an analytic function of z, whose parts are the arguments. It returns what a change dz does.
	change func(g *Graph, z, dz number) *Node
	// picksFirst, for a function that returns one of its two arguments, gives the
	// truth of its being the first. Such a function takes any longer list too.
	picksFirst func(g *Graph, a, b *Node) *Node
	// rounding bounds the error of the call itself, in roundoffs, if that is well above its size.
	rounding func(g *Graph, call *Node) *Node
	// exact says that the result is an argument but for its sign, so that errors pass through unchanged.
	exact bool
	// derivativeOf names the function of which this gives a derivative, whose order, or place in the Family, is the last argument.
	derivativeOf string
	wide         wideForm

	// yields marks a function that is newer than the first release, whose name a spec may have taken for its own.
	yields bool

	// standsFor is the formula that a hidden function of a factor and another argument has replaced, as a format.
	standsFor string
	hidden    bool     // made by derivatives and kernels, not offered to formulas
	aliases   []string // its names in other languages, for suggestions
	// usage is advice for a wrong number of arguments, and usageWithTwo for two in particular.
	usage, usageWithTwo string
}

// Cost is an operation's time in a vector kernel, in units of one multiplication.
type Cost float64

// The costs of the kinds of operation.
const (
	ProductCost    Cost = 1
	DivisionCost   Cost = 8
	PolynomialCost Cost = 22
)

// Smoothness says what can jump as a function's arguments change.
type Smoothness uint8

// The degrees of smoothness.
const (
	Smooth        Smoothness = iota
	Kinked                   // the derivative can jump
	Discontinuous            // the value can jump
)

// VectorForm is the name by which the vector layer knows a function.
type VectorForm string

// FastForm is a quicker way to a function's value, which is as good for sums.
type FastForm uint8

// The fast forms.
const (
	NoFastForm FastForm = iota
	FastExp
	FastSin // a sine and a cosine of one argument are computed together
	FastCos
)

// Summariser says how generated code summarises the rows with the runtime's Summary.
type Summariser struct {
	Arity int
	// Ranks says that it takes the runtime's Median instead, and with it several passes.
	Ranks bool
	// Search, if set, names the runtime's function that it takes instead.
	// Search2D is the one for a further coordinate, if the summary can take one.
	Search, Search2D string
	// Result is the method that gives the value, or the field of a search's result.
	Result string
	// Add is the method that must take each row, if the plain Add does not keep enough.
	Add string
}

// builtins has the table's entries by name.
var builtins = map[string]*Func{}

// The functions that algebraic identities are about.
var (
	Exp = entry("exp")
	Log = entry("log")
	Min = entry("min")
	Max = entry("max")
)

// entry returns the place of a built-in function, which init fills.
func entry(name string) *Func {
	if builtins[name] == nil {
		builtins[name] = new(Func)
	}
	return builtins[name]
}

// The table is filled by init because its entries refer to each other.
func init() {
	for _, f := range slices.Concat(functionTable(), functionsOfRoots(), analyticParts(), specialFunctions()) {
		if f.Cost == 0 {
			f.Cost = PolynomialCost
		}
		*entry(f.Name) = f
	}
}

// offered returns the function of the formula language that has the name, or nil.
func offered(name string) *Func {
	if f := builtins[name]; f != nil && !f.hidden {
		return f
	}
	return nil
}

// FunctionNames returns the name of every function of the formula language, sorted.
func FunctionNames() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(builtins)), func(name string) bool { return offered(name) == nil })
}

// Reserved reports whether a spec may not give that name to a function of its own.
func Reserved(name string) bool {
	f := offered(name)
	return f != nil && !f.yields
}

// Builtin returns the function of numbers that formulas know by that name, or nil.
func Builtin(name string) *Func {
	if f := offered(name); f != nil && f.Arity > 0 {
		return f
	}
	return nil
}

// BuiltinNames returns the names that Builtin knows, sorted.
func BuiltinNames() []string {
	return slices.DeleteFunc(FunctionNames(), func(name string) bool { return Builtin(name) == nil })
}

// Cost returns the time of n's own operation.
func (n *Node) Cost() Cost {
	switch n.Op {
	case Neg:
		return 0
	case Div:
		return DivisionCost
	case Pow:
		return PolynomialCost
	case Call:
		return n.Func.Cost
	default:
		return ProductCost
	}
}

// LacksVectorForm returns, in the words of a message, the function that n's own
// operation needs and the vector layer lacks, or "".
func (n *Node) LacksVectorForm() string {
	switch f := n.Func; {
	case n.Op != Call:
	case f.Vector == "" && f.derivativeOf != "":
		return f.derivativeOf
	case f.Vector == "":
		return f.Name
	case f.Family != nil && !n.InFamily():
		return "the third derivative of " + f.derivativeOf
	case f.Family == nil && f.derivativeOf != "" && !n.Args[1].Is(1):
		return "the second derivative of " + f.derivativeOf
	}
	return ""
}

package spec

import "slices"

// Method holds all that the generator knows about a method.
type Method struct {
	Name   string
	Family Family
	// Order is that of the highest derivative that an iteration evaluates.
	Order Order
	// SearchesLine says that the spec's line_search applies.
	SearchesLine bool
	// FastPath says that a fit may begin with the generated, branch-free iteration.
	FastPath bool
	// Projects says that the linear parameters are solved for directly.
	Projects bool
	// OneVariable says that the method takes only one free parameter.
	OneVariable bool

	hidden  bool     // only auto picks it
	aliases []string // its names in other tools, for suggestions
}

// Family is the kind of cost that a method works on.
type Family uint8

// The families of methods.
const (
	AnyFamily    Family = iota // the planner picks one
	LeastSquares               // it needs residuals
	Minimiser                  // it treats the cost as a general function
	Polyhedral                 // the sum or the largest of the residuals' sizes
)

// Order is the order of a derivative.
type Order uint8

// The orders of derivative.
const (
	Values Order = iota
	Gradients
	Hessians
)

var methodTable = []*Method{
	{Name: "auto", Family: AnyFamily, Order: Gradients, FastPath: true},

	{Name: "lm", Family: LeastSquares, Order: Gradients, FastPath: true, aliases: []string{"levenberg-marquardt"}},
	{Name: "gn", Family: LeastSquares, Order: Gradients, SearchesLine: true, aliases: []string{"gauss-newton"}},
	{Name: "varpro", Family: LeastSquares, Order: Gradients, FastPath: true, Projects: true},
	{Name: "dogleg", Family: LeastSquares, Order: Gradients},
	{Name: "hybrid", Family: LeastSquares, Order: Gradients},
	{Name: "secant-lm", Family: LeastSquares, Order: Values},
	{Name: "secant-dogleg", Family: LeastSquares, Order: Values},
	{Name: "direct", Family: LeastSquares, Order: Gradients, FastPath: true, Projects: true, hidden: true},

	{Name: "newton", Family: Minimiser, Order: Hessians},
	{Name: "trust-region", Family: Minimiser, Order: Hessians},
	{Name: "bfgs", Family: Minimiser, Order: Gradients, SearchesLine: true},
	{Name: "dfp", Family: Minimiser, Order: Gradients, SearchesLine: true},
	{Name: "sr1", Family: Minimiser, Order: Gradients, SearchesLine: true},
	{Name: "cg-fr", Family: Minimiser, Order: Gradients, SearchesLine: true},
	{Name: "cg-pr", Family: Minimiser, Order: Gradients, SearchesLine: true},
	{Name: "cg-hs", Family: Minimiser, Order: Gradients, SearchesLine: true},
	{Name: "steepest", Family: Minimiser, Order: Gradients, SearchesLine: true},
	{Name: "nelder-mead", Family: Minimiser, Order: Values},
	{Name: "hooke-jeeves", Family: Minimiser, Order: Values},
	{Name: "golden", Family: Minimiser, Order: Values, OneVariable: true},

	{Name: "linear-programs", Family: Polyhedral, Order: Gradients, hidden: true},
}

// Auto, and the methods among which it picks.
var (
	Auto           = methodNamed("auto")
	LM             = methodNamed("lm")
	Varpro         = methodNamed("varpro")
	Direct         = methodNamed("direct")
	Newton         = methodNamed("newton")
	BFGS           = methodNamed("bfgs")
	NelderMead     = methodNamed("nelder-mead")
	Golden         = methodNamed("golden")
	LinearPrograms = methodNamed("linear-programs")
)

// String returns the method's name.
func (m *Method) String() string { return m.Name }

// methodNamed returns the table's entry, which must exist.
func methodNamed(name string) *Method {
	return methodTable[slices.IndexFunc(methodTable, func(m *Method) bool { return m.Name == name })]
}

// MethodNames lists the values of `method`.
func MethodNames() (names []string) {
	for _, m := range methodTable {
		if !m.hidden {
			names = append(names, m.Name)
		}
	}
	return names
}

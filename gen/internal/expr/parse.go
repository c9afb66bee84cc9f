package expr

// Limits on what is parsed.
const (
	MaxDepth = 500     // brackets, signs and powers inside each other
	MaxNodes = 250_000 // in the graph, once functions, vectors, poly and spline are expanded

	maxFaults = 100 // in one formula
)

// Parser reads formulas into Graph.
type Parser struct {
	Graph *Graph
	// Picks and Rotations have those of all the formulas so far.
	Picks     []Pick
	Rotations []Rotation

	sound     map[*Node]bool // nodes known to hold no NaN, infinity or division by zero
	terms     int            // that those have expanded to, repeats included
	exhausted bool
}

// Exhausted reports whether a formula has been refused for passing MaxNodes, as all later ones would be.
func (p *Parser) Exhausted() bool { return p.exhausted }

// Scope tells the parser what the user's names mean in one formula.
type Scope struct {
	// Lookup returns the meaning of a name, or false if the user has not declared it.
	Lookup func(Mention) (Binding, bool)
	// Names returns the names to suggest for one that is unknown.
	Names func() []string
	// Funcs has the user's functions, with nil for one whose definition is faulty.
	Funcs map[string]*Func
	// Macros has the functions under `let`.
	Macros map[string]*Macro
	// Summaries says whether column summaries are allowed.
	Summaries bool
	// Tracks says whether expconv is.
	Tracks bool
}

// Mention is a use of a name.
type Mention struct {
	Name      string
	InSummary bool
	OnLeft    bool // of a model's ~
}

// Binding is the meaning of a name. Without Nodes it makes the formula fail:
// with Refusal as the message, or silently if the fault is reported elsewhere.
type Binding struct {
	Nodes    []*Node // one for each element
	Imag     []*Node // nil, or the imaginary part of each, which is nil for a real one
	Shape    Shape
	Mentions Mentions // of the formula that the name stands for
	Refusal  string
}

// Mentions is what a formula's text refers to, even where simplification removes it.
type Mentions struct {
	Deps   Deps
	Params ParamSet
}

// Union returns what either refers to.
func (m Mentions) Union(other Mentions) Mentions {
	return Mentions{m.Deps | other.Deps, m.Params.Union(other.Params)}
}

// Fault is an error in a formula.
type Fault struct {
	Offset  int // in characters from the start of the text
	Message string
}

// Parsed is the outcome of parsing. Node is nil if it failed.
type Parsed struct {
	Node *Node // the formula, or its right side, or the first of the Nodes of its Value
	// Value is set for a formula that may be complex or have a shape. Observed is a model's left side, which has the same shape.
	Value, Observed Binding
	Spread          Binding // of a prior, whose mean is the Value
	Left            *Node   // of a constraint
	Equality        bool    // a constraint is Left == Node rather than Left <= Node
	Mentions        Mentions
	Faults          []Fault
}

// Formula parses a formula whose value is a real number.
func (p *Parser) Formula(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) { r.result.Node = r.number(r.expression()) })
}

// Reals parses a formula that may have any shape, but is real.
func (p *Parser) Reals(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) { r.setValue(r.real(r.expression(), "a real number is needed here")) })
}

// Definition parses a formula that may be complex, and have any shape.
func (p *Parser) Definition(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) { r.setValue(r.numeric(r.expression())) })
}

func (r *reading) setValue(x operand) {
	value := x.binding()
	value.Mentions = r.result.Mentions
	r.result.Node, r.result.Value = value.Nodes[0], value
}

// Condition parses a formula whose value is a truth.
func (p *Parser) Condition(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) {
		// What follows may show that an operator was mistyped, which is then the only fault.
		if x := r.expression(); r.peek().kind == endToken {
			r.result.Node = r.truth(x)
		}
	})
}

// Model parses "left ~ right".
func (p *Parser) Model(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) {
		for _, t := range r.tokens {
			r.onLeft = r.onLeft || t.text == "~"
		}
		left := r.numeric(r.sum())
		r.onLeft = false
		switch t := r.peek(); {
		case t.text == "=" || t.text == "==":
			r.faultf(t.start, "write a model with ~ in place of %s, as in y ~ a*x + b", r.next().text)
		case t.kind == endToken:
			r.stopf(r.tokens[0].start, "a model needs the form left ~ right, as in y ~ a*x + b")
		case !r.accept("~"):
			r.unexpected("~")
		}
		right := r.numeric(r.expression())
		// A column that went with any shape would hide a forgotten total. A constant, as in 0 ~ v, hides nothing.
		if left.shape.IsNumber() && left.elements[0].re.Op == Const {
			left = r.each(left.start, func(sides []number) number { return sides[0] }, left, right)
		}
		if what, offset := right.subject("the right side"); left.shape != right.shape && !r.failed {
			advice := "the two sides must have one shape"
			if left.shape.IsNumber() {
				advice = right.adviceOnShape()
			}
			r.faultf(offset, "%s is %s, but the left side is %s; %s", what, right.shape, left.shape, advice)
		}
		r.result.Observed = left.binding()
		r.setValue(right)
	})
}

// Prior parses "left ~ normal(mean, spread)", all of which are real.
func (p *Parser) Prior(text string, scope Scope) Parsed {
	const form, advice = "left ~ normal(mean, spread), as in log(k) ~ normal(0, 0.3)", "a prior is real"
	return p.parse(text, scope, func(r *reading) {
		r.onLeft = true
		left := r.real(r.sum(), advice)
		if r.onLeft = false; !r.accept("~") {
			r.stopf(r.peek().start, "a prior needs the form %s", form)
		}
		name := r.peek()
		if !r.accept("normal") || r.peek().text != "(" {
			r.stopf(name.start, "the only distribution is normal: write %s", form)
			return
		}
		args := r.arguments(r.next())
		if !r.counts(name, 2, len(args), "; they are the mean, and the standard deviation or a covariance matrix") {
			return
		}
		mean, spread := r.real(args[0], advice), r.real(args[1], advice)
		agrees := func(x operand, otherwise string, also Shape) {
			if what, offset := x.subject(otherwise); !r.failed && !x.shape.IsNumber() && x.shape != left.shape && x.shape != also {
				r.faultf(offset, "%s is %s, but the left side is %s", what, x.shape, left.shape)
			}
		}
		var covariance Shape
		if left.shape.IsVector() {
			covariance = Shape{left.shape.Rows, left.shape.Rows}
		}
		agrees(mean, "the mean", Shape{})
		agrees(spread, "the spread", covariance)
		r.result.Observed, r.result.Spread = left.binding(), spread.binding()
		r.setValue(mean)
	})
}

// Constraint parses "left == right", "left <= right" or "left >= right". The last comes back with its sides exchanged.
func (p *Parser) Constraint(text string, scope Scope) Parsed {
	return p.parse(text, scope, func(r *reading) {
		left := r.number(r.sum())
		relation := r.peek()
		switch {
		case r.accept("==", "<=", ">="):
		case r.accept("=", "<", ">"):
			r.faultf(relation.start, "write %s= in a constraint, in place of %[1]s", relation.text)
		case relation.kind == endToken || relation.text == "!=" || relation.text == "~":
			r.stopf(relation.start, "a constraint needs ==, <= or >=")
		default:
			r.unexpected("==, <= or >=")
		}
		right := r.number(r.sum())
		if t := r.peek(); isComparison(t) || t.text == "&&" {
			r.stopf(t.start, "a constraint has one comparison; write each as an item of the list")
		}
		if relation.text == ">=" {
			left, right = right, left
		}
		r.result.Left, r.result.Node, r.result.Equality = left, right, relation.text == "=="
	})
}

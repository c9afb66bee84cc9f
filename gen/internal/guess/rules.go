package guess

import (
	"cmp"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/runtime/library"
)

// analysis goes from the roots down to each occurrence of one parameter, and carries along what is asked of each node.
type analysis struct {
	roots  []*expr.Node
	linear expr.ParamSet
	texts  map[textKey]string

	param    int
	unknown  expr.ParamSet // the parameters that have no value yet
	visits   int
	guesses  []library.Guess
	weakness int // of the guesses
}

// kind says what a rule asks of a node.
type kind uint8

const (
	value    kind = iota // to have a value, in the first row
	argument             // to be about 1 in size, or to change by about 1 between the rows
	phase                // to advance at a frequency of the residuals
)

// rule asks something of factor·n^power, where n is the node that it has been carried to.
type rule struct {
	kind   kind
	target string    // for a value
	factor [2]string // in each of the two rows
	power  float64
	// weakness counts the doubtful steps: taking a size from the observations, and ignoring a term that should be settled first.
	weakness int
}

// weakest is the weakness of having no rule.
const weakest = 3

func newRule(k kind, target string, weakness int) rule {
	return rule{kind: k, target: target, factor: [2]string{"1", "1"}, power: 1, weakness: weakness}
}

func (r rule) varies() bool { return r.factor[0] != r.factor[1] }

// solved returns the guesses of the node's value.
func (r rule) solved() []library.Guess {
	from := func(target, factor string) library.Guess {
		if r.power == -1 {
			return library.Guess{Formula: over(factor, target)}
		}
		return library.Guess{Formula: timesPower("1", over(target, factor), 1/r.power)}
	}
	switch {
	case r.kind == value:
		return []library.Guess{from(r.target, r.factor[0])}
	case r.kind == phase && r.varies():
		g := from("frequency", "1")
		g.Axis = r.factor[0]
		return []library.Guess{g}
	case r.kind == phase:
		return []library.Guess{from("angle", r.factor[0])}
	case r.varies():
		return []library.Guess{from("size", r.factor[1]), from("size", join(r.factor[0], r.factor[1], "-"))}
	}
	return []library.Guess{from("size", r.factor[0])}
}

// guessesFor returns the least weak guesses for parameter k that use no unknown parameter.
func (a *analysis) guessesFor(k int, unknown expr.ParamSet) ([]library.Guess, int) {
	a.param, a.unknown, a.visits, a.guesses, a.weakness = k, unknown, 0, []library.Guess{{}}, weakest
	for _, root := range a.roots {
		a.visit(root, nil, 1)
	}
	return a.guesses, a.weakness
}

func (a *analysis) known(n *expr.Node) bool {
	return !n.Params.Meets(a.unknown) && !n.On(expr.OnVars|expr.OnSummary)
}

// visit carries the rules down from n. A sum gives rules of that weakness.
func (a *analysis) visit(n *expr.Node, rules []rule, weakness int) {
	// A formula that shares its parts can have exponentially many paths.
	const mostVisits = 400
	if !n.Params.Has(a.param) || a.visits > mostVisits {
		return
	}
	a.visits++
	rules = rules[:min(len(rules), mostGuesses)]
	switch n.Op {
	case expr.Param:
		a.record(rules)
	case expr.Neg, expr.Add, expr.Sub:
		a.visitSum(flatten(n, false, nil), rules, weakness)
	case expr.Less, expr.LessEq:
		a.visitSum(flatten(n.Args[1], true, flatten(n.Args[0], false, nil)), nil, 0)
	case expr.Mul, expr.Chain, expr.Div:
		a.visitProduct(n, rules)
	case expr.Pow:
		a.visitPower(n.Args[0], n.Args[1], rules)
	case expr.Call:
		a.visitCall(n, rules)
	default:
		for _, arg := range n.Args {
			a.visit(arg, rules, 0)
		}
	}
}

func (a *analysis) record(rules []rule) {
	for _, r := range rules {
		for _, g := range r.solved() {
			if len(g.Formula)+len(g.Axis) > longestText {
				continue
			}
			if r.weakness < a.weakness {
				a.guesses, a.weakness = nil, r.weakness
			}
			if r.weakness == a.weakness && a.weakness < weakest && len(a.guesses) < mostGuesses && !slices.Contains(a.guesses, g) {
				a.guesses = append(a.guesses, g)
			}
		}
	}
}

// visitSum asks of each term that it cancel the known ones somewhere among the rows, or be of their size.
func (a *analysis) visitSum(terms []term, inherited []rule, weakness int) {
	var rest [2]string
	pending := false // a term that varies with the rows awaits another guess
	for _, t := range terms {
		if !a.known(t.Node) {
			pending = pending || t.On(expr.OnRows) && !t.Params.Has(a.param) && !t.Params.Meets(a.linear)
			continue
		}
		for i, row := range [...]string{firstRow, secondRow} {
			rest[i] = addTerm(rest[i], a.text(t.Node, row), t.negative)
		}
	}
	waves := slices.ContainsFunc(inherited, func(r rule) bool { return r.kind == phase })
	for _, t := range terms {
		if !t.Params.Has(a.param) {
			continue
		}
		var rules []rule
		if rest[0] != rest[1] && !waves {
			rules = append(rules, newRule(value, negated(join(rest[0], rest[1], "near")), weakness))
		}
		if rest[0] != "" && rest[0] != "0" && !waves {
			rules = append(rules, newRule(value, times(rest[0], "size"), weakness))
		}
		for _, r := range inherited {
			if r.kind == value && rest[0] != "" {
				r = newRule(value, join(r.solved()[0].Formula, rest[0], "-"), r.weakness)
			}
			rules = append(rules, r)
		}
		for i := range rules {
			r := &rules[i]
			if t.negative && r.kind == value {
				r.target = negated(r.target)
			}
			if pending && !t.On(expr.OnRows) && rest[0] == rest[1] {
				r.weakness++
			}
		}
		a.visit(t.Node, rules, 0)
	}
}

func addTerm(sum, term string, negative bool) string {
	switch {
	case sum == "" && negative:
		return negated(term)
	case sum == "":
		return term
	case negative:
		return join(sum, term, "-")
	}
	return join(sum, term, "+")
}

// visitProduct moves a known operand into the rules' factors. An unknown one could make up for anything, so it ends them.
func (a *analysis) visitProduct(n *expr.Node, rules []rule) {
	if n.Op != expr.Div && n.Args[0] == n.Args[1] {
		a.visit(n.Args[0], raised(rules, 2), 0)
		return
	}
	powers := [2]float64{1, 1}
	if n.Op == expr.Div {
		powers[1] = -1
	}
	for i, operand := range n.Args {
		var passed []rule
		if other := n.Args[1-i]; a.known(other) {
			for _, r := range rules {
				for j, row := range [...]string{firstRow, secondRow} {
					r.factor[j] = timesPower(r.factor[j], a.text(other, row), r.power*powers[1-i])
				}
				passed = append(passed, r)
			}
		}
		a.visit(operand, raised(passed, powers[i]), 0)
	}
}

func (a *analysis) visitPower(base, exponent *expr.Node, rules []rule) {
	switch {
	case exponent.Op == expr.Const:
		a.visit(base, raised(rules, exponent.Value), 0)
	case a.known(exponent):
		a.visit(base, inverted(rules, join("1", a.text(exponent, firstRow), "/ root")), 0)
	case a.known(base) && !base.On(expr.OnRows):
		a.visitExponent(exponent, inverted(rules, join("abs log", a.text(base, firstRow), "log /")))
	default:
		a.visit(base, nil, 0)
		a.visitExponent(exponent, nil)
	}
}

// visitExponent also serves a parameter that is the logarithm of what the rules are about.
func (a *analysis) visitExponent(exponent *expr.Node, rules []rule) {
	own := newRule(argument, "", 0)
	if !exponent.On(expr.OnRows) && len(rules) > 0 {
		own.weakness = weakest - 1
	}
	a.visit(exponent, append([]rule{own}, rules...), 0)
}

func (a *analysis) visitCall(n *expr.Node, rules []rule) {
	switch f := n.Func.Guess; {
	case f.Periodic:
		a.visit(n.Args[0], raised([]rule{newRule(phase, "", 0)}, cmp.Or(f.Power, 1)), 0)
	case f.Power != 0 && !f.Compares:
		a.visit(n.Args[0], raised(rules, f.Power), 0)
	case f.Compares:
		a.visitSum(flatten(n.Args[1], true, flatten(n.Args[0], false, nil)), nil, 0)
		rules = raised(rules, cmp.Or(f.Power, 1))
		a.visit(n.Args[0], rules, 0)
		a.visit(n.Args[1], rules, 0)
	case f.Inverse != "":
		a.visitExponent(n.Args[0], inverted(rules, f.Inverse))
	default:
		for _, arg := range n.Args {
			a.visit(arg, []rule{newRule(argument, "", 0)}, 0)
		}
	}
}

// raised carries the rules from a power to its base.
func raised(rules []rule, power float64) []rule {
	rules = slices.Clone(rules)
	for i := range rules {
		rules[i].power *= power
	}
	return rules
}

// inverted carries the rules from a function to its argument. A frequency does not pass.
func inverted(rules []rule, inverse string) (passed []rule) {
	for _, r := range rules {
		for _, g := range r.solved() {
			if g.Axis == "" {
				passed = append(passed, newRule(value, join(g.Formula, inverse), r.weakness))
			}
		}
	}
	return passed
}

package expr

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// lookup returns the meaning of a name, with no nodes if it has none that may be used here.
func (r *reading) lookup(t token) Binding {
	b, ok := r.meaning(Mention{Name: t.text, InSummary: r.summaries > 0, OnLeft: r.onLeft})
	switch {
	case len(b.Nodes) > 0:
		return b
	case isPi(t.text) && !ok:
		return Binding{Nodes: []*Node{r.Graph.Const(math.Pi)}}
	case !ok:
		r.faultf(t.start, "%s", r.unknownName(t.text))
	case b.Refusal != "":
		r.faultf(t.start, "%s", b.Refusal)
	}
	r.failed = true
	return Binding{}
}

// meaning looks a name up, first among the arguments of the function that is being read.
func (r *reading) meaning(m Mention) (Binding, bool) {
	if b, ok := r.locals[m.Name]; ok {
		return b, true
	}
	return r.scope.Lookup(m)
}

func isPi(name string) bool { return name == "pi" || name == "π" }

func (r *reading) unknownName(name string) string {
	if r.isFunction(name) {
		return fmt.Sprintf("%s is a function: write %[1]s(...)", name)
	}
	message, names := fmt.Sprintf("unknown name %q", name), append(slices.Sorted(maps.Keys(r.locals)), r.scope.Names()...)
	if meant := Suggest(name, append([]string{"pi"}, names...)); meant != "" {
		return fmt.Sprintf("%s; did you mean %q?", message, meant)
	}
	const mostListed = 12
	switch {
	case name == "i" || name == "j":
		return message + "; write 1i for the imaginary unit"
	case name == "e":
		return message + "; write exp(x) for e^x"
	case len(names) > 0 && len(names) <= mostListed:
		return message + "; the names here are " + strings.Join(names, ", ")
	}
	return message
}

// mention notes that the text refers to the nodes of b.
func (r *reading) mention(b Binding, nodes ...*Node) {
	all := r.result.Mentions.Union(b.Mentions)
	for _, n := range nodes {
		all = all.Union(Mentions{n.Deps, n.Params})
	}
	r.result.Mentions = all
}

// name reads a name, and any indices after it.
func (r *reading) name() operand {
	t := r.next()
	b := r.lookup(t)
	if len(b.Nodes) == 0 {
		return r.indexed(r.faulty(t.start))
	}
	x := r.indexed(b.operand(t))
	r.mention(b, x.binding().Nodes...)
	return x
}

// vector reads the name of a whole vector, and returns its elements or nil.
func (r *reading) vector(function string) []number {
	t := r.peek()
	if t.kind != nameToken || !strings.Contains(",)", r.tokens[r.place+1].text) {
		r.stopf(t.start, "the second argument of %s must be the name of a parameter with a size", function)
		return nil
	}
	b := r.lookup(r.next())
	if len(b.Nodes) > 0 && !b.Shape.IsVector() {
		r.faultf(t.start, "%s is %s; %s needs a vector, such as a parameter with a size", t.text, b.Shape, function)
		return nil
	}
	r.mention(b, b.Nodes...)
	r.terms += len(b.Nodes)
	return b.operand(t).elements
}

// checkUnread reports the unknown names that follow a syntax error.
func (r *reading) checkUnread() {
	if !r.stopped {
		return
	}
	for i := r.place + 1; i < len(r.tokens) && len(r.result.Faults) < maxFaults; i++ {
		t := r.tokens[i]
		if t.kind != nameToken || r.tokens[i+1].text == "(" || r.tokens[i-1].kind == badToken {
			continue
		}
		_, known := r.meaning(Mention{Name: t.text})
		if !known && !isPi(t.text) && t.text != naturalEnds && t.text != "and" && t.text != "or" {
			r.result.Faults = append(r.result.Faults, Fault{t.start, r.unknownName(t.text)})
		}
	}
}

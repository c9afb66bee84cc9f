package expr

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
	"testing"
)

// TestMain makes the property tests repeatable. Flags on the command line still win.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "5000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}

// fixture is a parser with the parameters a, b and rate, the columns x and y, and the vector c.
type fixture struct {
	Parser
	names map[string]Binding
	funcs map[string]*Func
}

func newFixture(size int) *fixture {
	g := &Graph{}
	f := &fixture{Parser: Parser{Graph: g}, names: map[string]Binding{}}
	for _, n := range []*Node{g.Param(0, "a"), g.Param(1, "b"), g.Param(2, "rate"), g.Column(0, "x"), g.Column(1, "y")} {
		f.names[n.Name] = Binding{Nodes: []*Node{n}}
	}
	c := Binding{Shape: Shape{Rows: size}}
	for i := range size {
		c.Nodes = append(c.Nodes, g.Param(3+i, fmt.Sprintf("c[%d]", i)))
	}
	f.names["c"] = c
	f.funcs = map[string]*Func{"bessel": External("bessel", 2, "example.com/special", "Bessel", nil)}
	return f
}

func (f *fixture) scope(summaries bool) Scope {
	return Scope{
		Lookup: func(m Mention) (Binding, bool) {
			b, ok := f.names[m.Name]
			return b, ok
		},
		Names:     func() []string { return slices.Sorted(maps.Keys(f.names)) },
		Funcs:     f.funcs,
		Summaries: summaries,
	}
}

func (f *fixture) leaf(name string) *Node { return f.names[name].Nodes[0] }

// must returns a formula that has to be valid.
func (f *fixture) must(t *testing.T, text string) *Node {
	t.Helper()
	parsed := f.Formula(text, f.scope(true))
	if parsed.Node == nil {
		t.Fatalf("%s: %v", text, parsed.Faults)
	}
	return parsed.Node
}

// point gives the leaves their values, by name.
type point map[string]float64

func (p point) eval(n *Node) float64 {
	return Eval(n, func(leaf *Node) float64 { return p[leaf.Name] })
}

func (p point) with(name string, v float64) point {
	q := maps.Clone(p)
	q[name] = v
	return q
}

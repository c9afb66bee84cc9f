package expr

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestValues(t *testing.T) {
	p := point{"a": 2, "b": 3, "x": 5, "y": -7, "c[0]": 1, "c[1]": 10, "c[2]": 100}
	for text, want := range map[string]float64{
		"a + b*x": 17, "(a + b)*x": 25, "a - b - x": -6, "x/a/a": 1.25, "x/a*b": 7.5,
		"-a^2": -4, "(-a)^2": 4, "-a**2": -4, "a^b^a": 512, "a**b^a": 512, "a^-a": 0.25, "a^-a^2": 0.0625,
		"a^-1*b": 1.5, "a*-b": -6, "a - -b": 5, "+a": 2, "- -a": 2, "x/a^2": 1.25, "a\n+\tb\u00a0": 5,
		"1e3": 1000, "1E+3": 1000, "25e-2": 0.25, ".5": 0.5, "5.": 5, "5.e1": 50, "010": 10, "1_000.5": 1000.5,
		"0e999": 0, "5e-324": 5e-324, "pi": math.Pi, "π": math.Pi,
		"min(a, b)": 2, "max(y, x, a, b)": 5, "min(max(a, b), x)": 3, "pow(a, b)": 8, "abs (y)": 7,
		"if(a < b, 1, 0)": 1, "if(a > b, 1, 0)": 0, "if(a <= 2, 1, 0)": 1, "if(a >= 2, 1, 0)": 1, "if(a > 2, 1, 0)": 0,
		"if(a == 2, 1, 0)": 1, "if(a != 2, 1, 0)": 0, "if(a + 2 > b, 1, 0)": 1, "if(((a < b)), 1, 0)": 1,
		"if(a < b || x < 0 && y > 0, 1, 0)": 1, "if((a < b || x < 0) && y > 0, 1, 0)": 0,
		"if(1 < 2, a, log(-1))": 2, "exp(-1/0) + a": 2,
		"c[2] - c[0]": 99, "c[3 - 2]": 10, "poly(x, c)": 2551, "poly(a + 1, c)": 931,
	} {
		if got := p.eval(newFixture(3).must(t, text)); got != want {
			t.Errorf("%q = %v, want %v", text, got, want)
		}
	}
}

func TestUsersNamesAreFree(t *testing.T) {
	for _, name := range []string{"pi", "e", "exp", "max", "if", "on", "null", "τ", "poly", "natural", "and", "_x1", "速度", "E1"} {
		f := newFixture(2)
		f.names[name] = Binding{Nodes: []*Node{f.Graph.Input(0, name)}}
		text := strings.ReplaceAll("if(@ > 0, max(@, 1)*exp(@ - 4), 0) + poly(@, c) + spline(@, c, [0, 1], natural)", "@", name)
		if got := (point{name: 4, "c[1]": 10}).eval(f.must(t, text)); got != 84 {
			t.Errorf("%s = %v, want 84", text, got)
		}
	}
}

func TestIsName(t *testing.T) {
	for name, want := range map[string]bool{
		"x": true, "half_life": true, "τ2": true, "": false, "2x": false, "a-b": false, "a b": false, "x₀": false,
		strings.Repeat("τ", MaxNameLength): true, strings.Repeat("x", MaxNameLength+1): false,
	} {
		if IsName(name) != want {
			t.Errorf("IsName(%q) is not %v", name, want)
		}
	}
}

func TestSummaries(t *testing.T) {
	f := newFixture(1)
	g, x, y := f.Graph, f.leaf("x"), f.leaf("y")
	for text, want := range map[string]*Node{
		"max(y)":              g.Summary("max", y),
		"max(max(x, y))":      g.Summary("max", g.Call("max", x, y)),
		"max(max(y), 1)":      g.Call("max", g.Summary("max", y), g.Const(1)),
		"argmin(x, abs(y))":   g.Summary("argmin", x, g.Call("abs", y)),
		"sum(x*(y - min(y)))": g.Summary("sum", g.Mul(x, g.Sub(y, g.Summary("min", y)))),
	} {
		if got := f.must(t, text); got != want {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

func TestScopeLearnsWhereANameIs(t *testing.T) {
	f := newFixture(1)
	var got []Mention
	scope := f.scope(true)
	scope.Lookup = func(m Mention) (Binding, bool) {
		got = append(got, m)
		return f.names[m.Name], true
	}
	f.Model("log(y) ~ max(x) + max(a, b)", scope)
	want := []Mention{{Name: "y", OnLeft: true}, {Name: "x", InSummary: true}, {Name: "a"}, {Name: "b"}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMentionsSurviveSimplification(t *testing.T) {
	f := newFixture(3)
	got := f.Formula("a - a + 0*x*c[1]", f.scope(false))
	if want := (Mentions{OnParams | OnRows, ParamSet{}.With(0).With(4)}); !got.Node.Is(0) || got.Mentions != want {
		t.Errorf("got %v mentioning %v, want 0 mentioning %v", got.Node, got.Mentions, want)
	}
}

func TestConstraintSides(t *testing.T) {
	f := newFixture(1)
	a, b := f.leaf("a"), f.leaf("b")
	for text, want := range map[string]Parsed{
		"a == b": {Left: a, Node: b, Equality: true}, "a <= b": {Left: a, Node: b}, "a >= b": {Left: b, Node: a},
	} {
		if got := f.Constraint(text, f.scope(false)); got.Left != want.Left || got.Node != want.Node || got.Equality != want.Equality {
			t.Errorf("%s is %v, want %v", text, got, want)
		}
	}
}

// checkFaults parses text without its marks. Each @ marks a fault, whose message has the next of the wanted parts.
func checkFaults(t *testing.T, parse func(string, Scope) Parsed, scope Scope, marked string, want []string) {
	t.Helper()
	var offsets []int
	for i, r := range []rune(marked) {
		if r == '@' {
			offsets = append(offsets, i-len(offsets))
		}
	}
	got := parse(strings.ReplaceAll(marked, "@", ""), scope)
	slices.SortStableFunc(got.Faults, func(a, b Fault) int { return a.Offset - b.Offset })
	ok := got.Node == nil && len(got.Faults) == len(want)
	for i := 0; ok && i < len(want); i++ {
		ok = got.Faults[i].Offset == offsets[i] && strings.Contains(got.Faults[i].Message, want[i])
	}
	if !ok {
		t.Errorf("%.80s: got %v, want %q at %v", marked, got.Faults, want, offsets)
	}
}

var faultyFormulas = [][]string{
	{"@", "empty"},
	{"a +@ ", "ends where a value"},
	{"a + @* b", `found "*"`},
	{"exp@(a*(x + 1)", "never closed"},
	{"a@) + b", "closes nothing"},
	{"(a@] + b", "expected )"},
	{"@a*[x + 1]", "group with ("},
	{"2@x", "missing operator between 2 and x"},
	{"2@(x + 1)", "missing operator"},
	{"a @x", "missing operator"},
	{"@a(x + 1)", "a*(...)"},
	{"@c(1)", "c[0]"},
	{"@exp + 1", "exp is a function"},
	{"@e^x", "exp(x)"},
	{"@rat*x + @Rate*@X", `did you mean "rate"`, `did you mean "rate"`, `did you mean "x"`},
	{"@τ + @q", "the names here are a, b, c, rate, x, y", `"q"`},
	{"2@x + @rat", "missing operator", `"rate"`},
	{"@ln(@z)", `did you mean "log"`, `"z"`},
	{"@sqr(x)", "x^2"},
	{"@Exp(x) + @sqtr(x) + @besel(a, x)", `"exp"`, `"sqrt"`, `"bessel"`},
	{"@finitelog(x)", "unknown function"},
	{"@exp()", "1 argument, not 0"},
	{"@log(x, 2)", "log(x)/log(base)"},
	{"@hypot(x)", "2 arguments, not 1"},
	{"@bessel(x)", "2 arguments, not 1"},
	{"@if(x > 0, 1)", "if(condition, a, b)"},
	{"@max(x)", "two or more"},
	{"@mean(x)", "only in a start"},
	{"@x > 0", "not a number"},
	{"a*@(x > 0)", "if(condition, 1, 0)"},
	{"exp(@x > 0)", "not a number"},
	{"if(x > 0, @y > 0, 1)", "not a number"},
	{"if(@x, 1, 0)", "expected a comparison"},
	{"if(x > 0 && @y, 1, 0)", "expected a comparison"},
	{"if(@z, 1, 0)", "unknown name"},
	{"if(0 < x @< 1, 1, 0)", "do not chain"},
	{"if(x @= 0, 1, 0)", "=="},
	{"if(x > 0 @and y > 0, 1, 0)", "&&"},
	{"if(x > 0 @& y > 0, 1, 0)", "&&"},
	{"y @~ a*x", "two sides of model"},
	{"a @− b", "(U+2212); write a minus as -"},
	{"a@×b", "product with *"},
	{"x@²", "x^2"},
	{"a@\u200b + b", "U+200B"},
	{"@“a”", "typographic"},
	{"1@,5", "decimal point"},
	{"@0x10", "not a decimal number"},
	{"@1.2.3", "not a number"},
	{"@1.0D+03", "exponent"},
	{"@1e999", "too large"},
	{"@1e-999", "too small"},
	{"@.inf", "not a finite number"},
	{"a@.b", "no dots"},
	{"@" + strings.Repeat("n", MaxNameLength+1), "at most 128 characters"},
	{"a*@log(-1)", "log(-1) is not a number"},
	{"a - 2*@log(1 - 1)", "log(1 - 1) is infinite"},
	{"x + @1e200*1e200", "is infinite"},
	{"1 + @a/(b - b)", "divides by zero"},
	{"@c + 1", "is a vector"},
	{"a@[0]", "a is a number, so it has no elements"},
	{"c[@4] + c[@-1]", "from 0 to 3", "no c[-1]"},
	{"c[@0.5] + c[@a]", "whole number", "whole number"},
	{"@poly(x)", "poly(x, c)"},
	{"poly(x, @a)", "poly needs a vector"},
	{"poly(x, @c[0])", "parameter with a size"},
	{"@spline(x, c)", "3 or 4 arguments"},
	{"spline(x, c, @0, 1)", "list of knots"},
	{"spline(x, c, @[0])", "at least 2 knots"},
	{"spline(x, @c, [0, 1, 2])", "3 knots needs 5 coefficients, but c has size 4"},
	{"spline_d1(x, @c, [0, 1], natural)", "2 knots needs 2 coefficients"},
	{"spline(x, c, [0, 1], @periodic)", "only end condition is natural"},
	{"spline(x, c, [0, 9, @1, 2, @2])", "1 follows 9", "2 follows 2"},
	{"spline(x, c, [@a, @1/0])", "finite constant", "finite constant"},
	{"spline(x, c, @[0" + strings.Repeat(", 1", MaxParams) + "])", "at most 100 knots"},
}

func TestFaults(t *testing.T) {
	for _, row := range faultyFormulas {
		f := newFixture(4)
		checkFaults(t, f.Formula, f.scope(false), row[0], row[1:])
	}
	f := newFixture(4)
	for _, row := range [][]string{
		{"@a*x + b", "left ~ right"},
		{"y @= @rat*x", "~ in place of =", `"rate"`},
		{"y ~ a @~ b", "unexpected ~"},
		{"@~ a*x", `found "~"`},
		{"y ~@", "ends where"},
	} {
		checkFaults(t, f.Model, f.scope(false), row[0], row[1:])
	}
	for _, row := range [][]string{
		{"a + b@", "needs ==, <= or >="},
		{"a @!= b", "needs ==, <= or >="},
		{"a @< b", "write <="},
		{"a @= b", "write =="},
		{"0 <= a @<= 1", "one comparison"},
		{"a @≤ 1", "write <="},
	} {
		checkFaults(t, f.Constraint, f.scope(false), row[0], row[1:])
	}
	checkFaults(t, f.Formula, f.scope(true), "@argmax(y) + @mean(x, y)", []string{"2 arguments", "1 argument"})
}

func TestDepthIsLimitedButLengthIsNot(t *testing.T) {
	for _, form := range [][2]string{{"(", ")"}, {"sin(", ")"}, {"-", ""}, {"a^", ""}, {"if(x > 0, 1, ", ")"}} {
		nested := func(n int) string { return strings.Repeat(form[0], n) + "x" + strings.Repeat(form[1], n) }
		f := newFixture(1)
		f.must(t, nested(MaxDepth))
		if got := f.Formula(nested(MaxDepth+1), f.scope(false)); len(got.Faults) != 1 || !strings.Contains(got.Faults[0].Message, "nested") {
			t.Errorf("too many %q: got %v", form[0], got.Faults)
		}
	}
	if got := (point{"a": 1, "x": 2}).eval(newFixture(1).must(t, "a"+strings.Repeat(" + x", 20_000))); got != 40_001 {
		t.Errorf("a long sum is %v, want 40001", got)
	}
}

func TestSuggest(t *testing.T) {
	known := []string{"k", "K", "x0", "rate", "amplitude", "half_life", "\u03bc", "width1", "width2"}
	for name, want := range map[string]string{
		"rat": "rate", "rtae": "rate", "RATE": "rate", "amp": "amplitude", "halflife": "half_life", "xo": "x0",
		"\u00b5": "\u03bc", "widht2": "width2", "q": "", "offset": "", "": "",
	} {
		if got := Suggest(name, known); got != want {
			t.Errorf("Suggest(%q) = %q, want %q", name, got, want)
		}
	}
}

// FuzzParse checks that any text gives either a sound formula or faults that lie inside it.
func FuzzParse(f *testing.F) {
	for _, row := range faultyFormulas {
		f.Add(strings.ReplaceAll(row[0], "@", ""))
	}
	f.Add("y ~ if(x > 0 || x <= a, spline_d2(x, c, [0, 1, 2, 4], natural), poly(max(x), c)^-c[1])")
	f.Fuzz(func(t *testing.T, text string) {
		p := newFixture(4)
		for _, parse := range []func(string, Scope) Parsed{p.Formula, p.Model, p.Constraint} {
			got := parse(text, p.scope(len(text)%2 == 0))
			if (got.Node == nil) != (len(got.Faults) > 0) {
				t.Fatalf("%q gives the node %v and the faults %v", text, got.Node, got.Faults)
			}
			for _, fault := range got.Faults {
				if fault.Offset < 0 || fault.Offset > len([]rune(text)) || strings.Contains(fault.Message, "\n") {
					t.Fatalf("%q gives %q at %d", text, fault.Message, fault.Offset)
				}
			}
			if got.Node != nil && (got.Node.IsTruth() || isUnknown(got.Node)) {
				t.Fatalf("%q gives %v", text, got.Node)
			}
		}
	})
}

package spec

import (
	"fmt"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
)

// repeat joins n copies of a format, which may use the numbers i+1 as %[1]d and i as %[2]d.
func repeat(format string, n int) string {
	var all strings.Builder
	for i := range n {
		fmt.Fprintf(&all, format, i+1, i)
	}
	return all.String()
}

// letChain has n names, each of which uses the one before twice.
func letChain(n int) string {
	return fmt.Sprintf("parameters: {u0: 1}\nresidual: u%d\nlet:\n", n) + repeat("  u%[1]d: u%[2]d*sin(u%[2]d)\n", n)
}

func TestLimits(t *testing.T) {
	const vector = "parameters: {c: {size: 100}}\nresiduals:\n"
	for name, c := range map[string]struct{ text, want string }{
		"size":           {smallSpec + strings.Repeat("#", MaxSize), "at most 1048576 bytes"},
		"brackets":       {"data: " + strings.Repeat("[", 50_000) + strings.Repeat("]", 50_000), "nested at most 16 deep"},
		"braces":         {"data: " + strings.Repeat("{a: ", 10_000) + strings.Repeat("}", 10_000), "nested at most 16 deep"},
		"dashes":         {strings.Repeat("- ", 100_000), "nested at most 16 deep"},
		"dashes in flow": {"[" + strings.Repeat("- ", 100_000) + "]", "reads as a list"},
		"indentation":    {repeat("%[1]*[2]d:\n", 100), "nested at most 16 deep"},
		"keys":           {repeat("k%[1]d:\n", maxEntries+1), "at most 25000 keys"},
		"tokens":         {strings.Repeat("&a ", 5*maxEntries), "at most 25000 keys"},
		"keys in a list": {"data: [\n" + repeat(" 'k%[1]d': ''\n", 1000) + "]", "expected a comma"},
		"long key":       {strings.Repeat("k", 1000) + ": 1", "a key may have at most 128"},
		"documents":      {strings.Repeat("a: 1\n---\n", 1000), "one YAML document"},
		"alias bomb":     {"a0: &a0 [x]\n" + repeat("a%[1]d: &a%[1]d [*a%[2]d, *a%[2]d]\n", 80), "aliases may expand"},
		"merge bomb":     {"a0: &a0 {x: 1}\n" + repeat("a%[1]d: &a%[1]d {<<: [*a%[2]d, *a%[2]d]}\n", 80), "aliases may expand"},
		"alias cycle":    {"data: &a [*a]", "no anchor"},
		"columns":        {smallSpec + "data:\n" + repeat("- x%[1]d\n", maxColumns+1), "data may have at most 256"},
		"inputs":         {smallSpec + "inputs:\n" + repeat("- x%[1]d\n", maxInputs+1), "inputs may have at most 256"},
		"functions":      {smallSpec + "functions:\n" + repeat("  f%[1]d: {import: math, name: J0}\n", maxFunctions+1), "functions may have at most 256"},
		"parameters":     {"residual: p1" + repeat(" + p%[1]d", 150) + "\nparameters:\n" + repeat("  p%[1]d:\n", 150), "at most 100 parameters"},
		"elements":       {"parameters: {a: 1, c: {size: 100}}\nresidual: poly(a, c)", "at most 100 parameters"},
		"depth":          {"parameters: {a: 1}\nresidual: " + strings.Repeat("(", 100_000), "nested more than 500 deep"},
		"repeated sums":  {vector + strings.Repeat("- poly(2, c)\n", 3000), "more than 250000 operations"},
		"operations":     {vector + repeat("- poly(%[1]d, c)\n", 2000), "more than 250000 operations"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Parse("spec.yaml", []byte(c.text), "")
			if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "\n") {
				t.Errorf("got %.300v, want one error with %q", err, c.want)
			}
		})
	}
}

func TestErrorsAreCapped(t *testing.T) {
	_, err := Parse("spec.yaml", []byte(smallSpec+"let:\n"+repeat("  u%[1]d: v%[1]d\n", 1000)), "")
	if err == nil || strings.Count(err.Error(), "\n") != maxReported || !strings.HasSuffix(err.Error(), "too many errors") {
		t.Errorf("got %.300v", err)
	}
}

func TestLargeSpecsWithinTheLimits(t *testing.T) {
	for name, c := range map[string]struct {
		text  string
		nodes int
	}{
		"let chain":   {letChain(5000), 1 + 2*5000},
		"parameters":  {"residual: 0" + repeat(" + p%[1]d", expr.MaxParams) + "\nparameters:\n" + repeat("  p%[1]d:\n", expr.MaxParams), 2*expr.MaxParams - 1},
		"blank lines": {"description: |\n  text" + strings.Repeat("\n", 200_000) + smallSpec, 1},
		"angles":      {"description: a" + strings.Repeat("<", 200_000) + "\n" + smallSpec, 1},
	} {
		if m, err := Parse("spec.yaml", []byte(c.text), ""); err != nil {
			t.Errorf("%s: %.300v", name, err)
		} else if got := len(expr.Sorted(m.Residuals...)); got != c.nodes {
			t.Errorf("%s: %d nodes, want %d", name, got, c.nodes)
		}
	}
}

func TestLongMappingsKeepTheirOrderAndPlaces(t *testing.T) {
	for _, n := range []int{chunkKeys - 1, chunkKeys, chunkKeys + 1, 2*chunkKeys + 1} {
		for _, indent := range []string{" ", "    "} {
			text := "let:\n" + repeat(indent+"u%[1]d:\n"+indent+" u%[2]d + 1\n", n) + "parameters: {u0: 1}\nresidual: u1"
			m, err := Parse("spec.yaml", []byte(text), "")
			if err != nil || len(m.Lets) != n || m.Keys["let"] != (Pos{2, len(indent) + 1}) {
				t.Fatalf("%d names: got %+v, %v", n, m, err)
			}
			for i, f := range m.Lets {
				if want := (Pos{2 + 2*i, len(indent) + 1}); f.Name != fmt.Sprint("u", i+1) || f.Pos != want {
					t.Errorf("name %d of %d is %s at %v", i+1, n, f.Name, f.Pos)
				}
			}
		}
	}
}

func BenchmarkLetChain(b *testing.B) {
	for _, n := range []int{1000, 4000, 16_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			src := []byte(letChain(n))
			for b.Loop() {
				if _, err := Parse("spec.yaml", src, ""); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

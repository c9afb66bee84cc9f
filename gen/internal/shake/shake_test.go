package shake

import (
	"go/format"
	"strings"
	"testing"
)

func formatted(t *testing.T, text string) string {
	t.Helper()
	out, err := format.Source([]byte(text))
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return strings.Join(strings.Fields(string(out)), " ")
}

func TestFold(t *testing.T) {
	constants := map[string]string{"on": "true", "off": "false", "method": `"lm"`}
	for before, after := range map[string]string{
		"if on {\na()\n} else {\nb()\n}":                         "a()",
		"// why\nif off {\na()\n}\nb()":                          "b()",
		"if off {\na()\n} else if x && on {\nb()\n}":             "if x {\nb()\n}",
		"if x {\na()\n} else if off {\nb()\n} else {\nc()\n}":    "if x {\na()\n} else {\nc()\n}",
		"if !off || x {\nreturn\n}\na()":                         "return",
		"y := x && (off || method != \"lm\")":                    "y := false",
		"switch {\ncase off:\na()\ncase on:\nb()\n}":             "b()",
		"switch {\ncase x:\na()\ncase on:\nb()\ndefault:\n}":     "switch {\ncase x:\na()\ndefault:\nb()\n}",
		"switch method {\ncase \"gn\":\na()\ndefault:\nb()\n}":   "b()",
		"switch method {\ncase \"gn\", \"lm\":\na()\n}\nc()":     "a()\nc()",
		"for x {\nif on {\ncontinue\n}\na()\n}":                  "for x {\ncontinue\n}",
		"if v := a(); v > 0 && on {\nb()\n}":                     "if v := a(); v > 0 {\nb()\n}",
		"switch method {\ncase \"gn\":\na()\n}\nc()":             "c()",
		"if x {\na()\n} else if on {\nb()\n} else {\nc()\n}":     "if x {\na()\n} else {\nb()\n}",
		"if x {\na()\n} else if method == \"gn\" {\nb()\n}\nc()": "if x {\na()\n}\nc()",
	} {
		wrap := func(body string) string { return "package p\n\nfunc f() {\n" + body + "\n}\n" }
		got, err := Fold([]Source{{"f.go", wrap(before)}}, constants)
		if err != nil || formatted(t, got[0].Text) != formatted(t, wrap(after)) {
			t.Errorf("%s\nfolds to\n%s%v", before, got, err)
		}
	}
}

func TestPrune(t *testing.T) {
	bodies, missing, err := Prune([]Source{{"a.go", `package p

import "math"

// T stays.
type T struct {
	held  int
	spare int //optgen:optional
	taken int //optgen:optional
}

func (t T) Get() float64 { shadowed := 1; return math.Abs(t.inner() + shadowed + outside) }
func (t T) inner() int   { return t.taken + second }

// unused goes.
func (t T) unused() { shadowed() }
func shadowed()     {}

const (
	first = iota
	second
)

var (
	// dropped goes.
	dropped = 1
	root    = 2
)
`}, {"b.go", "package p\n\n// All of this goes.\n\nfunc nothing() {}\n"}}, "root")
	if err != nil || len(bodies) != 1 || !missing["outside"] {
		t.Fatal(bodies, missing, err)
	}
	want := `// T stays.
type T struct {
held int
taken int
}
func (t T) Get() float64 { shadowed := 1; return math.Abs(t.inner() + shadowed + outside) }
func (t T) inner() int { return t.taken + second }
const (
first = iota
second
)
var (
root = 2
)`
	if formatted(t, bodies[0].Text) != formatted(t, want) {
		t.Error(bodies[0].Text)
	}
}

package gen

import (
	"fmt"
	"strings"
	"testing"

	"github.com/optgen/optgen/specs"
)

// polynomials is a spec of 200 operations for each of n residuals, which all have 100 parameters.
func polynomials(n int) []byte {
	src := []byte("parameters: {c: {size: 100}}\nresiduals:\n")
	for i := range n {
		src = fmt.Appendf(src, "- poly(%g, c) - %d\n", 1+float64(i)/1000, i)
	}
	return src
}

// links is a spec of about five operations for each of n links, with 3 parameters.
func links(n int) []byte {
	src := fmt.Appendf(nil, "data: [x, y]\nparameters: {a: 1, b: 0.5, c: 0.1}\nmodel: y ~ u%d\nlet:\n  u0: a*x\n", n)
	for i := range n {
		src = fmt.Appendf(src, "  u%d: u%d + c*sin(b*u%[2]d + %[2]d)\n", i+1, i)
	}
	return src
}

// These serve BenchmarkLargeSpec, which is in the external test package.
var Polynomials, Links = polynomials, links

// The suite tabled checks what such code computes.
func TestLongFormulasAddNoStatements(t *testing.T) {
	var statements []int
	for _, n := range []int{400, 800} {
		m, err := Load("long.yaml", links(n), Options{})
		if err != nil {
			t.Fatal(err)
		}
		files, err := m.Files()
		if err != nil || hasFile(files, "kernel_amd64.s") || !strings.Contains(m.Explain(), "from tables") {
			t.Fatalf("%d links are compiled, or %v", n, err)
		}
		statements = append(statements, strings.Count(string(files[0].Content), "\n\t"))
	}
	if statements[1] > statements[0]+statements[0]/10 {
		t.Errorf("twice the formulas take %d statements in place of %d", statements[1], statements[0])
	}
}

func TestLongFormulasTakeAFewBytesForEachOperation(t *testing.T) {
	const residuals, operations = 100, 100 * 200
	m, err := Load("dense.yaml", polynomials(residuals), Options{})
	if err != nil {
		t.Fatal(err)
	}
	files, err := m.Files()
	if err != nil {
		t.Fatal(err)
	}
	if size := len(files[0].Content); size > 12*operations {
		t.Errorf("%d operations take %d bytes", operations, size)
	}
}

func TestTooManyDerivativesToWriteOutAreRefused(t *testing.T) {
	src := []byte("data: [x, y]\nparameters: {c: {size: 100}}\nsigma_x: {x: 1}\nmodel: y ~ 0")
	for i := range 20 {
		src = fmt.Appendf(src, " + sin(poly(x + %d, c))", i)
	}
	_, err := Load("dense.yaml", src, Options{})
	if err == nil || !strings.HasPrefix(err.Error(), "dense.yaml:2:13: the formulas are too large: with sigma_x they may have 150000 operations") {
		t.Errorf("got %v", err)
	}
}

func TestTargetsAndStackLeaveCodeOut(t *testing.T) {
	src, _ := specs.Source("decay")
	for keys, want := range map[string]struct {
		mostLines int
		assembly  string
	}{
		"":                                {10_000, "kernel_amd64.s stack_amd64.s kernel_arm64.s stack_arm64.s"},
		"targets: [neon]":                 {10_000, "kernel_arm64.s stack_arm64.s"},
		"targets: [avx512]\nstack: false": {3200, "kernel_amd64.s"},
		"targets: [avx2]\nstack: false":   {3200, "kernel_amd64.s"},
		"targets: [neon]\nstack: false":   {3200, "kernel_arm64.s"},
		"targets: []":                     {1600, ""},
	} {
		m, err := Load("decay.yaml", fmt.Append(nil, string(src), keys), Options{})
		if err != nil {
			t.Fatal(err)
		}
		files, err := m.Files()
		if err != nil {
			t.Fatal(err)
		}
		var assembly []string
		lines, attributes := 0, string(files[len(files)-1].Content)
		for _, f := range files {
			if lines += strings.Count(string(f.Content), "\n"); strings.HasSuffix(f.Name, ".s") {
				assembly = append(assembly, f.Name)
			}
			if f.Name != attributesName && !strings.Contains(attributes, "/"+f.Name+" linguist-generated") {
				t.Errorf("%s is not marked as generated in\n%s", f.Name, attributes)
			}
		}
		if lines > want.mostLines || strings.Join(assembly, " ") != want.assembly {
			t.Errorf("%q gives %d lines and %v, want %+v", keys, lines, assembly, want)
		}
	}
}

package gen

import (
	"fmt"
	"strings"
	"testing"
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

func TestTooManyDerivativesAreRefused(t *testing.T) {
	_, err := Load("dense.yaml", polynomials(1200), Options{})
	if err == nil || !strings.HasPrefix(err.Error(), "dense.yaml:1:13: the formulas are too large for 100 parameters") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkLargeSpec(b *testing.B) {
	for name, src := range map[string][]byte{"polynomials": polynomials(80), "links": links(3200)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				m, err := Load("large.yaml", src, Options{})
				if err == nil {
					_, err = m.Files()
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

package gen_test

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/optgen/optgen/gen"
)

// polynomials returns a spec of about 200 operations for each term, in 100 parameters.
func polynomials(terms int) string {
	var text strings.Builder
	text.WriteString("data: [x, y]\nparameters: {c: {size: 100}}\nmodel: y ~ 0")
	for i := range terms {
		fmt.Fprintf(&text, " + poly(x/%d, c)", i+2)
	}
	return text.String()
}

// sines returns a spec of about 5 operations for each link of a chain, in 3 parameters.
func sines(links int) string {
	const inLine = 20
	var text strings.Builder
	text.WriteString("data: [x, y]\nparameters: {a: 1, b: 1, c: 1}\nlet:\n  link(u): a*sin(b*u + c) + x\n  u0: x\n")
	for i := range links / inLine {
		fmt.Fprintf(&text, "  u%d: %su%d%s\n", i+1, strings.Repeat("link(", inLine), i, strings.Repeat(")", inLine))
	}
	return text.String() + fmt.Sprintf("model: y ~ u%d", links/inLine)
}

// BenchmarkLargeSpec times the generator, and reports the size of its source and the time that the go command takes to compile it.
func BenchmarkLargeSpec(b *testing.B) {
	for _, c := range []struct{ name, spec string }{
		{"polynomials16k", polynomials(80)}, {"sines16k", sines(3200)}, {"polynomials240k", polynomials(1200)}, {"sines90k", sines(18_000)},
	} {
		b.Run(c.name, func(b *testing.B) {
			var files []gen.File
			for b.Loop() {
				model, err := gen.Load("large.yaml", []byte(c.spec), gen.Options{})
				if err == nil {
					files, err = model.Files()
				}
				if err != nil {
					b.Fatal(err)
				}
			}
			size, m := 0, newModule(b, "")
			for _, file := range files {
				size += len(file.Content)
			}
			if err := gen.Write(filepath.Join(m.dir, "large"), files); err != nil {
				b.Fatal(err)
			}
			build, began := exec.CommandContext(b.Context(), "go", "build", "./large"), time.Now()
			build.Dir = m.dir
			if out, err := build.CombinedOutput(); err != nil {
				b.Fatalf("%v\n%s", err, out)
			}
			b.ReportMetric(time.Since(began).Seconds(), "s-to-compile")
			b.ReportMetric(float64(size)/1e6, "MB-of-source")
		})
	}
}

package gen_test

import (
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/optgen/optgen/gen"
)

// BenchmarkLargeSpec times the generator, and reports the size of its source and the time that the go command takes to compile it.
func BenchmarkLargeSpec(b *testing.B) {
	for _, c := range []struct {
		name string
		spec []byte
	}{
		{"polynomials16k", gen.Polynomials(80)}, {"links16k", gen.Links(3200)}, {"polynomials240k", gen.Polynomials(1200)}, {"links90k", gen.Links(18_000)},
	} {
		b.Run(c.name, func(b *testing.B) {
			var files []gen.File
			for b.Loop() {
				model, err := gen.Load("large.yaml", c.spec, gen.Options{})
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

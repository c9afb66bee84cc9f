package main

import (
	"encoding/binary"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/optgen/optgen/gen"
)

func TestTable(t *testing.T) {
	var results table
	for _, lines := range []string{
		"a 8 MINPACK 900\na 8 TinySolver 800\nb 20 MINPACK 400\nb 20 TinySolver inf\n",
		"a 8 Fit 150\na 8 FitBatch 50\nb 20 Fit 200\nb 20 FitBatch inf\n",
		"a 8 Fit 100\nb 20 Fit 300\na 8 FitStack 25\na 8 pass 10.0\n",
	} {
		if err := results.add(lines); err != nil {
			t.Fatal(err)
		}
	}
	var out strings.Builder
	results.write(&out)
	want := `| workload | rows | MINPACK | TinySolver | Fit | FitBatch | FitStack | ratio, Fit | ratio, FitBatch | ratio, FitStack | one pass | FitStack, in passes |
| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |
| a | 8 | 900 | 800 | 100 | 50 | 25 | 8.00 | 16.00 | 32.00 | 10.0 | 2.5 |
| b | 20 | 400 | inf | 200 | inf | | 2.00 | 0.00 | | | |
| geometric mean | | | | | | | 4.00 | 0.00 | 32.00 | | |
`
	if out.String() != want {
		t.Errorf("got\n%swant\n%s", &out, want)
	}
	file := filepath.Join(t.TempDir(), "chart.svg")
	if err := results.draw(file, "a processor"); err != nil {
		t.Fatal(err)
	}
	if svg, _ := os.ReadFile(file); !strings.Contains(string(svg), ">16.0<") {
		t.Error("the chart lacks a bar's label")
	}
}

func TestEverySpecHasAPeer(t *testing.T) {
	for _, name := range []string{"standard", "extra", "spectra"} {
		set, err := openSet(name)
		if err != nil {
			t.Fatal(err)
		}
		models, _ := fs.ReadFile(set, header)
		specs, _ := fs.Glob(set, "*.yaml")
		if n := strings.Count(string(models), "auto name = "); n != len(specs) {
			t.Errorf("%s has %d specs and %d peers", name, len(specs), n)
		}
		for _, spec := range specs {
			src, _ := fs.ReadFile(set, spec)
			if m, err := gen.Load(spec, src, gen.Options{}); err != nil {
				t.Error(err)
			} else if !strings.Contains(string(models), `name = "`+m.Name+`"`) {
				t.Errorf("%s/%s has no peer", name, spec)
			}
		}
	}
}

// The line through (0, 1), (1, 2) and (2, 4) leaves a sum of squares of 1/6.
func TestOnlyRightAnswersAreTimed(t *testing.T) {
	dir := t.TempDir()
	set := fstest.MapFS{"line.yaml": {Data: []byte("data: [x, y]\nparameters: {a: 1, b: 1}\nmodel: y ~ a + b*x\n")}}
	exe, err := config{}.buildOurs(set, filepath.Join(dir, "ours"))
	if err != nil {
		t.Fatal(err)
	}
	for best, right := range map[float64]bool{1.0 / 6: true, 0.1666: false, 0.1667: false} {
		file, _ := binary.Append(nil, binary.NativeEndian, []int64{1, 3, 1, 2})
		file, _ = binary.Append(file, binary.NativeEndian, []float64{0, 1, 2, 1, 2, 4, 1, 1, best})
		if err := os.WriteFile(filepath.Join(dir, "line.bin"), file, 0o666); err != nil {
			t.Fatal(err)
		}
		lines, err := exec.Command(exe, dir, "race").Output()
		var results table
		if err != nil || results.add(string(lines)) != nil || len(results) != 1 {
			t.Fatalf("got %q, %v", lines, err)
		}
		for _, solver := range generated {
			if timed := !math.IsInf(results[0].time(solver), 1); timed != right {
				t.Errorf("with the least sum given as %g, got %q", best, lines)
			}
		}
	}

	lines, err := exec.Command(exe, dir, "rough").Output()
	var rough roughTable
	if err != nil || rough.add(exe, string(lines)) != nil || len(rough) != 1 || len(rough[0].ours) != 1 {
		t.Fatalf("the rough race gives %q, %v", lines, err)
	}
	if o := rough[0].ours[0]; !o.converged || math.Abs(o.rss-1.0/6) > 1e-12 {
		t.Errorf("the rough race gives %+v", o)
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	err := config{workloads: "absent", tolerance: "1e-8"}.run(nil)
	for _, want := range []string{"-workloads: absent", "-tolerance is race or default"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

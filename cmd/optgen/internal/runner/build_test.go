package runner

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/runner/runnertest"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

func slope(t *testing.T) *gen.Model {
	t.Helper()
	t.Setenv("OPTGEN_CACHE", runnertest.Cache(t))
	m, err := gen.Load("slope.yaml", []byte("data: [x, y]\nparameters: {b: 0}\nmodel: y ~ b*x\n"), gen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestLargeDataArriveWhole(t *testing.T) {
	p, err := Build(t.Context(), slope(t), Config{})
	if err != nil {
		t.Fatal(err)
	}
	s, err := p.Start(t.Context(), os.Stderr)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()

	const rows = 2*chunk + 3
	forwards, backwards := make([]float64, rows), make([]int32, rows)
	for i := range rows {
		forwards[i], backwards[i] = float64(i), int32(rows-1-i)
	}
	for _, order := range [][]int32{nil, backwards} {
		both := slices.Clone(forwards) // one column may serve for two
		if err := s.Move(Data{Columns: [][]float64{both, both}}, order); err != nil {
			t.Fatal(err)
		}
		want := slices.Clone(forwards)
		if order != nil {
			slices.Reverse(want)
		}
		if v, err := s.Evaluate([]float64{1}, library.Errors{}); err != nil || !slices.Equal(v.Predicted, want) || !slices.Equal(v.Observed, want) {
			t.Fatalf("the numbers changed on the way, or %v", err)
		}
	}

	// More groups than the driver fits at once. Group g has the slope g.
	var x, y []float64
	var ends []int
	for g := range 5000 {
		x, y, ends = append(x, 1, 2), append(y, float64(g), float64(2*g)), append(ends, 2*g+2)
	}
	if err := s.Load(Data{Columns: [][]float64{x, y}}); err != nil {
		t.Fatal(err)
	}
	shown, seen := 0, 0
	err = s.FitGroups(driver.Settings{}, ends, func(done int) { shown = done }, func(g int, o driver.Outcome) error {
		if seen++; o.Status != rt.Converged || math.Abs(o.Params[0]-float64(g)) > 1e-9 {
			t.Fatalf("group %d gives %v", g, o.Result)
		}
		return nil
	})
	if err != nil || shown != len(ends) || seen != len(ends) {
		t.Errorf("%d groups were shown as done and %d seen, with the error %v", shown, seen, err)
	}
}

// The test puts a script before the go command, to see what that compiles.
func TestModelsShareTheCompiledRuntime(t *testing.T) {
	goCommand, err := exec.LookPath("go")
	if _, shellErr := os.Stat("/bin/sh"); err != nil || shellErr != nil {
		t.Skip("it needs go and a shell")
	}
	first, bin := slope(t), t.TempDir()
	// Its start is new, so no earlier run has left it in Go's build cache.
	second, err := gen.Load("square.yaml", fmt.Appendf(nil, "data: [x, y]\nparameters: {b: %d}\nmodel: y ~ b*x^2\n", rand.Int32()), gen.Options{})
	if err != nil {
		t.Fatal(err)
	}
	script := "#!/bin/sh\nGOFLAGS=\"$GOFLAGS -v\" exec \"$REAL_GO\" \"$@\" 2>\"$COMPILED\"\n"
	if err := os.WriteFile(filepath.Join(bin, "go"), []byte(script), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("REAL_GO", goCommand)
	t.Setenv("COMPILED", filepath.Join(bin, "compiled"))
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	for _, m := range []*gen.Model{first, second} {
		if _, err := Build(t.Context(), m, Config{}); err != nil {
			t.Fatal(err)
		}
	}
	compiled, err := os.ReadFile(filepath.Join(bin, "compiled"))
	if want := []string{ownModule + "/model", ownModule}; err != nil || !slices.Equal(strings.Fields(string(compiled)), want) {
		t.Errorf("the second build compiled %q, want %q (%v)", compiled, want, err)
	}
}

func TestBuildInUserModule(t *testing.T) {
	m, dir := slope(t), t.TempDir()
	c, err := openCache()
	if err != nil {
		t.Fatal(err)
	}
	tool, err := findGo(c)
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("GOWORK", "off")
	for _, word := range []string{"first", "changed"} {
		err := sources{
			"go.mod":              []byte("module lab\n\ngo 1.26\n"),
			"models/slope.yaml":   nil,
			"internal/say/say.go": []byte("package say\nimport \"os\"\nfunc init() { os.Stdout.WriteString(\"" + word + "\") }\n"),
		}.write(dir)
		if err != nil {
			t.Fatal(err)
		}
		p, err := buildInUserModule(t.Context(), tool, filepath.Join(dir, "models"), func(root string) (sources, error) {
			src, err := programSources(m, root)
			if err == nil {
				src["model/user.go"] = []byte("package slope\nimport _ \"lab/internal/say\"\n")
			}
			return src, err
		})
		if err != nil {
			t.Fatal(err)
		}
		stderr, err := os.Create(filepath.Join(t.TempDir(), "stderr"))
		if err != nil {
			t.Fatal(err)
		}
		defer stderr.Close()
		s, err := p.Start(t.Context(), stderr)
		if err != nil {
			t.Fatal(err)
		}
		defer s.Close()
		if err := s.Load(Data{Columns: [][]float64{{1, 2}, {3, 6}}}); err != nil {
			t.Fatal(err)
		}
		if o, err := s.Fit(driver.Settings{}, nil); err != nil || math.Abs(o.Params[0]-3) > 1e-12 {
			t.Errorf("got %v, %v", o, err)
		}
		if printed, _ := os.ReadFile(stderr.Name()); strings.TrimSpace(string(printed)) != word {
			t.Errorf("the user's package printed %q, want %q", printed, word)
		}
	}
	if entries, _ := os.ReadDir(filepath.Join(dir, "models")); len(entries) != 1 {
		t.Errorf("the spec's folder now holds %v", entries)
	}
	if !tool.allStandard(t.Context(), dir, []string{"math"}) || tool.allStandard(t.Context(), dir, []string{"math", "lab/internal/say"}) {
		t.Error("the standard library is not told from the user's module")
	}
}

package gen_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// A package gives the same answers whatever assembly it has, and on a processor that it has none for.
func TestEachChoiceOfTargetsFits(t *testing.T) {
	t.Parallel()
	const test = `package suites_test

import (
	"math"
	"testing"

	m "suites/NAME"
)

func Test_NAME(t *testing.T) {
	d, results := m.Data{T: []float64{0, 1, 2, 3, 4}}, make([]m.Result, 3)
	for i := range 15 {
		d.Y = append(d.Y, 2*math.Exp(-float64(1+i/5)*d.T[i%5]))
	}
	err := m.FitStack(t.Context(), new(m.Solver), results, m.Data{T: d.T}, d.Y, nil)
	for i, r := range results {
		if err != nil || r.Status != m.Converged || math.Abs(r.Params.K-float64(1+i)) > 1e-10 {
			t.Errorf("curve %d: %+v, %v", i, r, err)
		}
	}
}
`
	m := newModule(t, "")
	for i, keys := range []string{"targets: []", "targets: [avx512]", "targets: [avx2]\nstack: false", "targets: [neon]"} {
		name := fmt.Sprint("m", i)
		m.write(t, name+".yaml", "data: [t, y]\nparameters: {a: {}, k: 1.5}\nmodel: y ~ a*exp(-k*t)\n")
		m.generate(t, filepath.Join(m.dir, name+".yaml"), "", keys)
		m.write(t, name+"_test.go", strings.ReplaceAll(test, "NAME", name))
	}
	m.testOnEachKernel(t, ".")
}

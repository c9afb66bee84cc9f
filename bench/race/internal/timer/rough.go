package timer

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
)

// The tolerance and the passes of the rough race are those of peers/rough.cc.
const roughTolerance, roughPasses = 1e-8, 3

// rough prints "workload Fit ns rss converged" for every fit.
func (m Model[D, P, R]) rough(out io.Writer, dir string) error {
	w, err := m.load(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil // the peers have left this workload out
	} else if err != nil {
		return err
	}
	m.Options.Tolerance = roughTolerance
	result, residuals := make([]R, 1), make([]float64, w.residuals)
	for i, data := range w.data {
		ns := leastTime(roughPasses, func() { m.FitEach(result, w.data[i:i+1], w.starts[i:i+1]) })
		fmt.Fprintln(out, m.Name(), "Fit", ns, m.rss(residuals, data, result[0]), m.Converged(result[0]))
	}
	return nil
}

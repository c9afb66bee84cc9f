// Package compare times a model's generated solver against the generic one, for `optgen bench`.
package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// Program is a compiled model with its data loaded.
type Program interface {
	TimeFit(driver.Settings) (driver.Timing, error)
	Call(driver.Call) ([]float64, error)
	TimeCalls([]driver.Call) (driver.Cost, error)
}

// Comparison is one fit, made by both solvers.
type Comparison struct {
	Model    *gen.Model
	Rows     int // of data
	LeftOut  int // of those, by the spec
	Settings driver.Settings
	Fit      driver.Result // the generated solver's

	timing  driver.Timing
	generic *genericFit // nil if there is no comparison
	whyNot  string
}

// Run takes the times.
func (c *Comparison) Run(program Program) (err error) {
	if c.timing, err = program.TimeFit(c.Settings); err != nil {
		return err
	}
	if c.whyNot = c.obstacle(); c.whyNot != "" {
		return nil
	}
	c.generic, err = c.runGeneric(program)
	if errors.Is(err, errTooLarge) {
		c.whyNot, err = err.Error(), nil
	}
	return err
}

// obstacle says why the generic solver cannot make the same fit, or is empty.
func (c *Comparison) obstacle() string {
	if keys := c.Model.Extensions(); len(keys) > 0 {
		return "the generic solver does plain least squares, and the spec has `" + strings.Join(keys, "` and `") + "`"
	}
	if c.Fit.Status == rt.BadStart {
		return "the model is NaN or infinite at the start"
	}
	if !slices.ContainsFunc(c.Model.Params, func(p gen.Param) bool { return !p.Fixed }) {
		return "every parameter is fixed"
	}
	for i, p := range c.Model.Params {
		if x := c.Fit.Params[i]; !p.Fixed && (x <= p.Min || x >= p.Max) {
			return fmt.Sprintf("the generic solver takes no bounds, and %s ends on one", p.Name)
		}
	}
	return ""
}

// verdict says whether the two solvers found the same answer.
func (c *Comparison) verdict() string {
	ours, theirs := c.Fit.RSS, c.generic.rss
	switch {
	case c.Fit.Status != rt.Converged || !c.generic.converged:
		return fmt.Sprintf("Not both converged, so the ratios mean little. The sums of squares are %.10g (generated) and %.10g (generic).", ours, theirs)
	case !c.sameRSS():
		return fmt.Sprintf("The two disagree, so the ratios mean little. The sums of squares are %.10g (generated) and %.10g (generic).", ours, theirs)
	}
	digits := 15.0
	for i, x := range c.Fit.Params {
		if y := c.generic.params[i]; x != y {
			digits = min(digits, -math.Log10(math.Abs(x-y)/max(math.Abs(x), math.Abs(y))))
		}
	}
	if digits < 2 {
		return "The two agree on the sum of squares, but not on every parameter: one may be near zero, or not determined by the data."
	}
	return fmt.Sprintf("The two agree on the sum of squares, and on the parameters to %d digits.", int(digits))
}

// sameRSS allows for the tolerance, and for the rounding that is all that is left of an exact fit.
func (c *Comparison) sameRSS() bool {
	both := []float64{c.Fit.RSS, c.generic.rss}
	allowance := max(1e-8, 10*c.Settings.Tolerance)*slices.Min(both) + c.generic.rounding
	return slices.Max(both)-slices.Min(both) <= allowance
}

package report

import (
	"fmt"

	"gonum.org/v1/gonum/mathext"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/gen"
)

// fTest compares a shared fit with a fit of each group alone, whose sums RSS and DOF are. P is the chance of so large an F if the groups do share the parameters.
type fTest struct {
	RSS number `json:"rss"`
	DOF int    `json:"dof"`
	F   number `json:"f"`
	P   number `json:"p"`

	extra int // the degrees of freedom that the separate fits spend
}

// HasFTest reports whether a model's shared fits can be tested. That takes plain least squares, and a prior would count once in one fit and for each group in the other.
func HasFTest(m *gen.Model) bool { return m.Loss == "l2" && !m.FitsNoise && m.Priors == 0 }

// testAgainst returns the test of the extra sum of squares, F = ((RSS - RSSₛ)/(dof - dofₛ))/(RSSₛ/dofₛ), or nil if there is none.
func (r *Report) testAgainst(separate *driver.Separate) *fTest {
	if separate == nil || separate.DOF == 0 || r.stats.DOF <= separate.DOF || !(separate.RSS > 0) {
		return nil
	}
	extra, dof := float64(r.stats.DOF-separate.DOF), float64(separate.DOF)
	f := max(r.RSS-separate.RSS, 0) / extra / (separate.RSS / dof)
	// The upper tail of the F distribution, in the form that keeps the digits of a small p.
	p := mathext.RegIncBeta(dof/2, extra/2, dof/(dof+extra*f))
	return &fTest{number(separate.RSS), separate.DOF, number(f), number(p), int(extra)}
}

func (t *fTest) String() string {
	return fmt.Sprintf("Against a fit of each group alone: F(%d, %d) = %.3g, p = %.2g.", t.extra, t.DOF, t.F, t.P)
}

package driver

import (
	"math"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// Diagnoses say how the rows bear on a fit that has converged.
type Diagnoses struct {
	// Each has an element for each residual, if the Settings ask for that.
	Each []rt.Diagnosis
	// Noise is the standard deviation of a new observation about the curve, in units of its sigma.
	Noise    float64
	Outliers []Outlier
}

// Outlier is a row with a residual that chance does not explain.
type Outlier struct {
	Row         int
	Studentised float64
}

// diagnose returns those of d from find. The whole fit, of which d may be one group, has that many residuals.
func (m *server) diagnose(d rt.Data, s Settings, residuals int, find func([]rt.Diagnosis) (library.Scales, error)) (v Diagnoses) {
	// Normal noise gives an outlier in at most this share of fits, by Bonferroni's rule.
	const falseAlarms = 0.01

	// The diagnoses of very many rows would take more memory than the data, so they are made only on demand.
	if m.PerRow() == 0 || len(d.Columns) == 0 || len(d.Columns[0]) > manyRows && !s.Diagnoses {
		return v
	}
	each := make([]rt.Diagnosis, len(d.Columns[0])*m.PerRow())
	scales, err := find(each)
	if err != nil {
		return v
	}
	if v.Noise = scales.Noise; s.Diagnoses {
		v.Each = each
	}
	scales.DOF = max(scales.DOF-1, 0) // each residual is judged by the others
	limit := scales.Quantile(1 - falseAlarms/float64(residuals))
	for i, found := range each {
		if row, last := i/m.PerRow(), len(v.Outliers)-1; math.Abs(found.Studentised) > limit && (last < 0 || v.Outliers[last].Row != row) {
			v.Outliers = append(v.Outliers, Outlier{row, found.Studentised})
		}
	}
	return v
}

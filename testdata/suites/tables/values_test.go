// Package tables holds tables to SciPy's splines, and fits with them to their own formulas.
package tables

import (
	"errors"
	"math"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/tables/bowl"
	"suites/tables/probe"
)

// wobbly returns a table of the first of three axes, with sin(1 + i*i) as value i.
func wobbly(t *testing.T, axes int) *rt.Table {
	t.Helper()
	values := check.Wobbly(make([]float64, [...]int{1: 5, 20, 60}[axes]), 1, func(float64) float64 { return 0 })
	table, err := probe.NewTable(values, []int{5, 4, 3}[:axes], [][]float64{{0, 0.7, 1.1, 2.5, 3}, nil, {-1, 0, 2}}[:axes]...)
	check.Fine(t, err)
	return table
}

// The values are from SciPy's CubicSpline with natural ends, along each axis in turn, and from its RegularGridInterpolator.
func TestValuesAndDerivatives(t *testing.T) {
	d := probe.Data{One: wobbly(t, 1), Two: wobbly(t, 2), Three: wobbly(t, 3), Flat: wobbly(t, 3)}
	for _, c := range []struct {
		at   probe.Params
		want [4][4]float64
	}{
		{probe.Params{U: 1.3, V: 0.4, W: 0.9}, [4][4]float64{
			{-1.533366591192, -1.806195661442, 0, 0},
			{0.7473442867765, 0.5887539786645, -1.717712412912, 0},
			{-1.286561203133, -1.983318887992, 0.001229822518341, -0.1326531711809},
			{-0.5502642321366, 0.187061858974, 0.422397228535, -0.01025482827273},
		}},
		{probe.Params{U: 0.1, V: 2.9, W: -0.6}, [4][4]float64{
			{1.025633133076, 1.768924542452, 0, 0},
			{-0.6822795776688, -0.2100001712741, 1.197539577638, 0},
			{0.3687135302554, 0.8226206021096, 1.376211408107, 0.1598294078674},
			{0.3413778854387, 0.5861234169018, 0.9828107334673, 0.1583984589071},
		}},
		{probe.Params{U: 3.5, V: 1.5, W: -2}, [4][4]float64{
			{-0.9613974918796, 0, 0, 0},
			{-0.0004071302960668, 0, -2.261631371762, 0},
			{0.9564797322332, 0, 0.2370128050704, 0},
			{0.8446816887053, 0, 0.3096619420664, 0},
		}},
	} {
		var values [4]float64
		var jacobian [12]float64
		probe.Residuals(values[:], d, c.at)
		probe.Jacobian(jacobian[:], d, c.at)
		for i, want := range c.want {
			check.Near(t, "a value", values[i], want[0], 11)
			for k, slope := range want[1:] {
				check.Near(t, "a derivative", jacobian[3*i+k], slope, 11)
			}
		}
	}
	var hessian [4]float64
	bowl.Hessian(hessian[:], bowl.Data{Two: d.Two}, bowl.Params{U: 1.3, V: 0.4})
	for i, want := range []float64{-3.1670594082266157, -4.178868324101898, -4.178868324101898, 1.5661778583426202} {
		check.Near(t, "a second derivative", hessian[i], want, 11)
	}
}

func TestFaultyTablesAreRefused(t *testing.T) {
	four := []float64{1, 2, 3, 4}
	for want, c := range map[string]struct {
		values      []float64
		shape       []int
		coordinates [][]float64
	}{
		"1 to 3 axes, not 0":                        {values: four},
		"axis 1 of the table is too short":          {values: four, shape: []int{4, 1}},
		"needs 6 values, not 4":                     {values: four, shape: []int{2, 3}},
		"at most 16777216 values":                   {values: four, shape: []int{1 << 30, 1 << 30, 1 << 30}},
		"value at [1 0] is NaN":                     {values: []float64{1, 2, math.NaN(), 4}, shape: []int{2, 2}},
		"coordinate 2 is 1 and follows 1":           {four, []int{4}, [][]float64{{0, 1, 1, 2}}},
		"coordinate 3 is +Inf":                      {four, []int{4}, [][]float64{{0, 1, 2, math.Inf(1)}}},
		"axis 1 of the table: it has 2 values, but": {four, []int{2, 2}, [][]float64{nil, {0}}},
		"coordinates for 2":                         {four, []int{4}, [][]float64{nil, nil}},
		"overflows":                                 {four, []int{4}, [][]float64{{-1e308, 0, 1e-310, 1e308}}},
	} {
		if _, err := rt.NewTable(c.values, c.shape, c.coordinates...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, table := range map[string]*rt.Table{"two is missing": nil, "two needs 2 as its number of axes, not 3": wobbly(t, 3)} {
		if _, err := bowl.Fit(bowl.Data{Two: table}, bowl.Params{}); !errors.Is(err, rt.ErrBadData) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

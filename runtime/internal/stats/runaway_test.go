package stats

import (
	"math"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	mt "github.com/optgen/optgen/runtime/internal/modeltest"
)

func TestTailThatVanishes(t *testing.T) {
	x := of(
		0.0009942661, 0.0036919, 0.006665412, 0.008683168, 0.01303472, 0.01567867, 0.0188755, 0.02090847, 0.02384062,
		0.02736155, 0.03015512, 0.03448574, 0.03561121, 0.03912067, 0.04373978, 0.04646963, 0.04891886, 0.05225708, 0.05410454,
		0.05692381, 0.06100268, 0.06295063, 0.06624698, 0.06908487, 0.07223757, 0.07676483, 0.07940741, 0.08313854, 0.08431559,
		0.08764544, 0.09111163, 0.09487742, 0.09798419, 0.09935482, 0.1030661, 0.1075526, 0.1087258, 0.1135305, 0.1163951,
		0.1188053,
	)
	y := of(
		15.43819, 12.5559, 13.75508, 14.08442, 13.36165, 15.98044, 12.89719, 14.2783, 16.41878, 10.75513, 10.85087, 2.548324,
		2.12101, 4.907451, 13.43483, 13.72438, 14.80212, 12.32301, 13.08412, 15.11608, 13.06684, 12.39233, 15.41652, 12.4631,
		15.97273, 15.38147, 14.32511, 15.73133, 15.03896, 13.35226, 14.479, 13.29452, 12.79759, 13.8241, 13.79874, 14.99027,
		14.02876, 14.20629, 13.71046, 15.47788,
	)
	// This is the exponentially modified Gaussian, by its asymptotic series for a short tail.
	spec := curve(x, y, 5, func(p mt.Point, x float64) mt.Num {
		u := mt.C(x).Sub(p[2]).Div(p[3])
		z := p[3].Div(p[4]).Sub(u).Times(1 / math.Sqrt2).Max(mt.C(20))
		q := z.Pow(-2).Times(0.5)
		series := q.Times(3).Plus(-1).Mul(q).Plus(1).Div(z.Times(math.SqrtPi))
		return p[0].Add(p[1].Div(p[4].Times(2)).Mul(u.Square().Times(-0.5).Exp()).Mul(series))
	})
	spec.Lower = of(-inf, -inf, -inf, 0, 0)
	for tau := 3e-5; tau > 1e-25; tau /= 1.5 {
		s, _ := describe(t, spec, 14.1484095974, -0.119691217389, 0.0359300723677-tau, math.Sqrt(0.0038772168067*0.0038772168067-tau*tau), tau)
		// Under the machine epsilon times sigma, tau's derivative is all rounding error, and either role is fair.
		if tau > 1e-18 {
			hasRoles(t, s, 4, rt.Estimated, rt.Estimated, rt.Estimated, rt.Estimated, rt.OnBound)
		}
		// These are from SciPy's curve_fit of a plain Gaussian.
		near(t, "the errors", s.StdErr, 1e-4, 0.20693774, 0.01165557, 0.00041656, 0.00038625, nan)
		if t.Failed() {
			t.Fatalf("tau is %v", tau)
		}
	}
}

func TestSlopeThatBecomesAStep(t *testing.T) {
	dose := of(9.038347e-05, 0.0004378059, 0.002120675, 0.01027228, 0.04975757, 0.2410192, 1.167466, 5.655055)
	y := of(87.29177, 51.76703, 74.4224, 57.79319, 122.9389, 28.51968, -10.26627, -8.342538)
	spec := curve(dose, y, 4, func(p mt.Point, x float64) mt.Num {
		odds := p[3].Mul(p[2].Log().Plus(-math.Log(x))).Exp()
		return p[0].Add(p[1].Sub(p[0]).Div(odds.Plus(1)))
	})
	spec.Lower = of(-inf, -inf, 0, -inf)
	for hill := -9.0; hill > -100; hill *= 1.1 {
		s, _ := describe(t, spec, -9.304404, 78.842658, dose[5]*math.Exp(0.285517/hill), hill)
		hasRoles(t, s, 3, rt.Estimated, rt.Estimated, rt.Undetermined, rt.Undetermined)
		// In the limit the bottom is the mean of two rows, and the top that of five.
		scatter := math.Sqrt(3213.42484 / 5)
		near(t, "the errors", s.StdErr, 1e-4, scatter/math.Sqrt(2), scatter/math.Sqrt(5), nan, nan)
	}
}

func TestSaturationThatBecomesALine(t *testing.T) {
	x, y := of(1, 2, 3, 4), of(1, 1, 3, 4.5)
	spec := curve(x, y, 2, func(p mt.Point, x float64) mt.Num { return p[0].Times(x).Div(p[1].Plus(x)) })
	spec.Lower, spec.Linear = of(0, 0), []bool{true, false}
	spec.DerivedValues = []mt.Function{func(p mt.Point) mt.Num { return p[0].Div(p[1]) }}
	for half := 1e5; half < 1e20; half *= 10 {
		s, _ := describe(t, spec, half, half)
		hasRoles(t, s, 1, rt.Undetermined, rt.Undetermined)
		near(t, "the error of the line's slope", s.DerivedStdErr, 1e-3, math.Sqrt(1.25/3/30))
	}
}

func TestRateThatRunsAway(t *testing.T) {
	spec := decay()
	spec.Lower = of(0, 0)
	for _, rate := range of(40, 400, 4000) {
		s, _ := describe(t, spec, 9, rate)
		hasRoles(t, s, 1, rt.Estimated, rt.Undetermined)
		near(t, "the errors", s.StdErr, 1e-7, math.Sqrt(109.0/9), nan)
	}
}

func TestParameterNearZero(t *testing.T) {
	x, y := of(-2, -1, 0, 1, 2), of(3, 1, 2, 1, 3)
	for name, c := range map[string]struct {
		slope func(mt.Num) mt.Num
		lower float64
		role  rt.Role
	}{
		"smooth":           {mt.Num.Sin, -inf, rt.Estimated},
		"smooth by bound":  {mt.Num.Sin, 0, rt.Estimated},
		"squared":          {mt.Num.Square, -inf, rt.Undetermined},
		"squared by bound": {mt.Num.Square, 0, rt.OnBound},
		"root by bound":    {func(p mt.Num) mt.Num { return p.Pow(0.5) }, 0, rt.OnBound},
	} {
		for _, unit := range of(1e-30, 1, 1e30) {
			spec := curve(x, y, 2, func(p mt.Point, x float64) mt.Num { return p[0].Add(c.slope(p[1].Times(1 / unit)).Times(x)) })
			spec.Lower = of(-inf, c.lower)
			s, _ := describe(t, spec, 2, 1e-9*unit)
			if s.Roles[1] != c.role {
				t.Errorf("%s in units of %v: the role is %v, want %v", name, unit, s.Roles[1], c.role)
			}
			near(t, name, s.StdErr[1:], 1e-9, rt.If(c.role == rt.Estimated, unit*math.Sqrt(4.0/3/10), nan))
		}
	}
}

func TestExactFitKeepsItsErrors(t *testing.T) {
	spec := curve(of(1, 2, 3), of(0.3, 0.3, math.Nextafter(0.3, 1)), 2, func(p mt.Point, x float64) mt.Num { return p[0].Mul(p[1].Times(x).Exp()) })
	s, _ := describe(t, spec, 0.3, 1e-25)
	hasRoles(t, s, 2, rt.Estimated, rt.Estimated)
	near(t, "the trend", of(s.Trend), 0, nan)
}

func TestLikelihoodThatLevelsOff(t *testing.T) {
	// As in a logistic regression that separates its classes, the second parameter gains by growing for ever.
	s, _ := describe(t, objective(2, func(x mt.Point) mt.Num { return x[0].Square().Times(2).Add(x[1].Times(-1).Exp()) }), 0, 35)
	hasRoles(t, s, 1, rt.Estimated, rt.Undetermined)
	near(t, "the errors", s.StdErr, 1e-15, 0.5, nan)
}

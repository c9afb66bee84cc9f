package control_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/control/correlated"
	"suites/control/counts"
	"suites/control/decayauto"
	"suites/control/decayneldermead"
	"suites/control/decaynewton"
	"suites/control/decaysecantlm"
	"suites/control/likelihood"
	"suites/control/orthogonal"
	"suites/control/robust"
	"suites/control/sizes"
	"suites/control/wave"
)

func decay(rows int) (t, y []float64) {
	t = check.Grid(rows, 0, 6)
	return t, check.Wobbly(t, 0.05, func(t float64) float64 { return 5*math.Exp(-0.8*t) + 1 })
}

// spoiled returns the rows with others among them that the specs leave out, and the places of the former.
func spoiled(t, y []float64) (allT, allY []float64, places []int) {
	nan := math.NaN()
	junk := [][2]float64{{nan, 1}, {2, nan}, {-1e300, 100}, {math.Inf(1), math.Inf(1)}, {-5000, 1e300}, {nan, -3}}
	for i := 0; i <= len(t); i++ {
		for j := 0; j < (i+1)%3 || i == len(t) && j < 2; j++ {
			row := junk[(len(allT)+i)%len(junk)]
			allT, allY = append(allT, row[0]), append(allY, row[1])
		}
		if i < len(t) {
			places, allT, allY = append(places, len(allT)), append(allT, t[i]), append(allY, y[i])
		}
	}
	return allT, allY, places
}

// decayModels has a package for each family of method and loss.
var decayModels = []check.Model{
	check.Of[decayauto.Solver](), check.Of[decaysecantlm.Solver](), check.Of[decaynewton.Solver](), check.Of[decayneldermead.Solver](),
	check.Of[robust.Solver](), check.Of[counts.Solver](), check.Of[sizes.Solver](), check.Of[orthogonal.Solver](), check.Of[likelihood.Solver](),
}

func TestRowsThatAreLeftOutDoNotExist(t *testing.T) {
	for _, rows := range []int{30, 700} {
		x, y := decay(rows)
		allX, allY, _ := spoiled(x, y)
		for _, m := range decayModels {
			what, start := fmt.Sprint(m.Name, " on ", rows), []float64{4, 1, 0.7}
			want, got := m.Fit(start, x, y), m.Fit(start, allX, allY)
			want.Reaches(t, what+", compacted", 0)
			got.Reaches(t, what, 6, want.X...)
			check.Near(t, what+": cost", got.Cost, want.Cost, 10)
		}
	}
}

// The expected values are from SciPy's curve_fit.
func TestMaskedFitAndItsStatistics(t *testing.T) {
	x, y := decay(30)
	allX, allY, _ := spoiled(x, y)
	d, compact := decayauto.Data{T: allX, Y: allY}, decayauto.Data{T: x, Y: y}
	start := decayauto.Start(d)
	if want := decayauto.Start(compact); start != want {
		t.Errorf("the start is %v, want %v", start, want)
	}
	sorted := slices.Sorted(slices.Values(y))
	check.Near(t, "start of a", start.A, sorted[29]-(sorted[14]+sorted[15])/2, 15)
	res, err := decayauto.Fit(d, start)
	check.Fine(t, err)
	stats, err := decayauto.Stats(d, res.Params)
	check.Fine(t, err)
	check.Near(t, "k", res.Params.K, 0.8009294308, 7)
	check.Near(t, "error of k", stats.StdErr.K, 0.009944616274, 6)
	s := decayauto.Solver{Options: rt.Options{StdErr: true}}
	res, err = s.Fit(d, start)
	check.Fine(t, err)
	check.Near(t, "the fit's own error of k", res.StdErr.K, stats.StdErr.K, 6)
	want, _ := decayauto.Stats(compact, res.Params)
	if stats.Rows != 30 || stats.DOF != 27 {
		t.Errorf("%d rows and %d degrees of freedom", stats.Rows, stats.DOF)
	}
	check.Near(t, "trend", stats.Trend, want.Trend, 10)
	check.Near(t, "R²", stats.RSquared, want.RSquared, 12)
	check.Near(t, "AIC", stats.AIC, want.AIC, 10)
	check.NoAllocation(t, "a masked fit", func() {
		res, _ := decayauto.Fit(d, decayauto.Start(d))
		_, _ = decayauto.Stats(d, res.Params)
	})
}

func TestCovarianceOfRowsThatAreLeftOutIsNotRead(t *testing.T) {
	x, y := decay(20)
	allX, allY, places := spoiled(x, y)
	compact := correlated.Data{T: x, Y: y}
	d := correlated.Data{T: allX, Y: allY, Covariance: slices.Repeat([]float64{math.NaN()}, len(allX)*len(allX))}
	for i, row := range places {
		for j, column := range places {
			v := math.Pow(0.5, math.Abs(float64(i-j)))
			compact.Covariance, d.Covariance[row*len(allX)+column] = append(compact.Covariance, v), v
		}
	}
	want, err := correlated.Fit(compact, correlated.Start(compact))
	check.Fine(t, err)
	got, err := correlated.Fit(d, correlated.Start(d))
	check.Fine(t, err)
	check.Near(t, "k", got.Params.K, want.Params.K, 10)
}

func TestGlobalSearchTakesComputedBounds(t *testing.T) {
	x := check.Grid(80, 0, 6)
	allX, allY, _ := spoiled(x, check.Map(x, func(t float64) float64 { return 2 * math.Sin(11*t) }))
	check.Of[wave.Solver]().Fit([]float64{1, 1}, allX, allY).Reaches(t, "wave", 9, 2, 11)
	_, err := wave.Fit(wave.Data{T: []float64{0, 1e-307, 1e-307}, Y: []float64{1, 2, 3}}, wave.Params{})
	refused(t, err, "a global search needs finite bounds")
}

func refused(t *testing.T, err error, problem string) {
	t.Helper()
	if e, ok := errors.AsType[*rt.DataError](err); !ok || !strings.Contains(e.Error(), problem) {
		t.Errorf("got %v, want a DataError with %q", err, problem)
	}
}

func TestOnlyFittedRowsAreCountedAndChecked(t *testing.T) {
	x, y := decay(30)
	for _, m := range decayModels {
		few, fewY, _ := spoiled(x[:0], y[:0])
		refused(t, m.Fit([]float64{4, 1, 1}, few, fewY).Err, "leaves out all but 0 of 2")
		allX, allY, places := spoiled(x, y)
		allY[places[7]] = math.Inf(-1)
		refused(t, m.Fit([]float64{4, 1, 1}, allX, allY).Err, fmt.Sprint("y is infinite in row ", places[7]))
	}
	allX, allY, _ := spoiled(x[:2], y[:2])
	d, start := decayauto.Data{T: allX, Y: allY}, decayauto.Params{A: 4, K: 1, C: 1}
	_, err := decayauto.Fit(d, start)
	refused(t, err, "all but 2 of 7, and the model needs at least 3")
	s := decayauto.Solver{Fixed: decayauto.Mask{C: true}}
	res, err := s.Fit(d, start)
	check.Fine(t, err)
	check.Near(t, "k through two points", res.Params.K, math.Log((y[0]-1)/(y[1]-1))/x[1], 12)
}

func TestEvaluationOfRowsThatAreLeftOut(t *testing.T) {
	d, p := decayauto.Data{T: []float64{0, 0, math.NaN()}, Y: []float64{1, 200, 1}}, decayauto.Params{A: 2, K: 1, C: 3}
	predicted, residuals, jacobian := make([]float64, 2), []float64{9, 9, 9}, slices.Repeat([]float64{9}, 9)
	decayauto.Predict(predicted, d, p)
	decayauto.Residuals(residuals, d, p)
	decayauto.Jacobian(jacobian, d, p)
	if !slices.Equal(slices.Concat(predicted, residuals, jacobian), []float64{5, 5, 4, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0}) {
		t.Error(predicted, residuals, jacobian)
	}
	ld, lp, gradient := likelihood.Data(d), likelihood.Params{A: 2, K: 1, S: 1}, make([]float64, 3)
	likelihood.Gradient(gradient, ld, lp)
	if value := likelihood.Objective(ld, lp); value != 2 || !slices.Equal(gradient, []float64{2, 0, -3}) {
		t.Error(value, gradient)
	}
}

func TestFixedHoldsUnderEveryMethod(t *testing.T) {
	x, y := decay(30)
	allX, allY, _ := spoiled(x, y)
	start := []float64{4.8, 0.75, 0.9}
	for _, m := range decayModels {
		free := m.Fit(start, allX, allY)
		for _, held := range [][]bool{{true, false, false}, {false, true, false}, {false, false, true}, {true, true, true}} {
			copy(m.Fixed(), held)
			got := m.Fit(start, allX, allY)
			got.Reaches(t, fmt.Sprint(m.Name, held), 0)
			for k := range held {
				if (got.X[k] == start[k]) != held[k] || !(got.Cost > free.Cost) {
					t.Errorf("%s with %v held: %v at the cost %v", m.Name, held, got.X, got.Cost)
				}
			}
		}
		clear(m.Fixed())
	}
}

// The expected values are from SciPy's curve_fit.
func TestStatsOfAHeldParameter(t *testing.T) {
	x, y := decay(30)
	d, s := decayauto.Data{T: x, Y: y}, decayauto.Solver{Options: rt.Options{StdErr: true}, Fixed: decayauto.Mask{C: true}}
	res, err := s.Fit(d, decayauto.Params{K: 1, C: 0.9})
	check.Fine(t, err)
	stats, err := s.Stats(d, res.Params)
	check.Fine(t, err)
	check.Near(t, "k", res.Params.K, 0.7467207761, 7)
	check.Near(t, "error of k", stats.StdErr.K, 0.009640530866, 6)
	check.Near(t, "the fit's own error of k", res.StdErr.K, stats.StdErr.K, 6)
	if stats.Roles[2] != rt.Fixed || !math.IsNaN(res.StdErr.C) || stats.DOF != 28 || !math.IsNaN(stats.StdErr.C) {
		t.Errorf("%+v", stats)
	}
	s.Fixed = decayauto.Mask{A: true, K: true, C: true}
	stats, err = s.Stats(d, res.Params)
	check.Fine(t, err)
	if check.Near(t, "RSS", stats.RSS, res.RSS, 10); stats.DOF != 30 || stats.Roles != [3]rt.Role{rt.Fixed, rt.Fixed, rt.Fixed} {
		t.Errorf("%+v", stats)
	}
}

// Neighbouring fits share t, and differ in which rows they leave out.
func TestBatchEqualsFit(t *testing.T) {
	x, clean := decay(40)
	var data []decayauto.Data
	for i := range 300 {
		y := slices.Clone(clean)
		y[i%40], y[i*7%40] = math.NaN(), 500
		for j := 0; i%50 == 9 && j < 38; j++ {
			y[j] = 100
		}
		data = append(data, decayauto.Data{T: x, Y: y})
	}
	for _, workers := range []int{1, 3} {
		s := decayauto.Solver{Options: rt.Options{Workers: workers}, Fixed: decayauto.Mask{A: workers > 1}}
		results := make([]decayauto.Result, len(data))
		check.Fine(t, s.FitBatch(context.Background(), results, data, nil))
		for i, d := range data {
			if want, _ := s.Fit(d, decayauto.Start(d)); fmt.Sprint(results[i]) != fmt.Sprint(want) {
				t.Fatalf("fit %d: %v, want %v", i, results[i], want)
			}
		}
	}
}

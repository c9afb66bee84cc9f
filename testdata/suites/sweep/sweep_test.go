// Package sweep holds the verdict to an independent judge, for several losses and on five kinds of data.
package sweep

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"

	"suites/check"
	"suites/sweep/decay"
	"suites/sweep/growing"
	"suites/sweep/guided"
	"suites/sweep/line"
	"suites/sweep/onset"
	"suites/sweep/smile"
	"suites/sweep/wave"
)

type numbers = []float64

type model struct {
	check.Model
	stack   check.Stack
	formula func(p numbers, x float64) float64
	loss    loss
	// sigma, unless it is nil, is fitted with the mean. prior is one more residual.
	sigma func(p numbers, mean float64) float64
	prior func(p numbers) float64
	// bounded says that a parameter whose range is positive has the bound 0, and counts that the noise is Poisson's. Otherwise it is sigma, or 1.
	bounded, counts bool
	x               numbers
	// The truth and the start are drawn apart, from these ranges.
	ranges [][2]float64
}

var models = []model{
	{
		Model: check.Of[decay.Solver](), stack: check.StackOf(decay.FitStack[float64]), loss: cauchy, x: check.Grid(32, 0, 6),
		formula: exponential,
		ranges:  [][2]float64{{30, 70}, {0.3, 1.5}, {5, 20}},
	},
	{
		Model: check.Of[onset.Solver](), stack: check.StackOf(onset.FitStack[float64]), loss: squares, x: check.Grid(21, 0, 10),
		formula: func(p numbers, x float64) float64 { return p[3] + rt.If(x < p[2], 0, -p[0]*math.Expm1((p[2]-x)/p[1])) },
		ranges:  [][2]float64{{30, 70}, {1, 3}, {0.8, 2.2}, {5, 20}},
	},
	{
		Model: check.Of[smile.Solver](), stack: check.StackOf(smile.FitStack[float64]), loss: poisson, bounded: true, counts: true, x: check.Grid(25, -2, 2),
		formula: func(p numbers, x float64) float64 { return p[0] + p[1]*(p[2]*(x-p[3])+math.Hypot(x-p[3], p[4])) },
		ranges:  [][2]float64{{25, 100}, {75, 150}, {-0.6, 0.6}, {-0.3, 0.3}, {0.2, 0.6}},
	},
	{
		Model: check.Of[wave.Solver](), stack: check.StackOf(wave.FitStack[float64]), loss: squares, bounded: true, x: check.Grid(48, 0, 8),
		formula: func(p numbers, x float64) float64 { return p[0]*math.Exp(-p[1]*x)*math.Sin(p[2]*x+p[3]) + p[4] },
		ranges:  [][2]float64{{20, 40}, {0.1, 0.4}, {1.9, 2.1}, {-0.4, 0.4}, {45, 60}},
	},
	{
		Model: check.With(check.Of[line.Solver](), tabulated), stack: check.StackOf(line.FitStack[float64], tabulated), loss: squares, x: check.Grid(40, -5, 5),
		formula: func(p numbers, x float64) float64 { return p[0]*bell((x-p[1])/p[2]) + p[3] },
		ranges:  [][2]float64{{30, 70}, {-0.6, 0.6}, {0.7, 1.4}, {5, 20}},
	},
	{
		Model: check.Of[guided.Solver](), stack: check.StackOf(guided.FitStack[float64]), loss: squares, x: check.Grid(32, 0, 6),
		formula: exponential, prior: func(p numbers) float64 { return (p[1] - 0.9) / 0.4 },
		ranges: [][2]float64{{30, 70}, {0.3, 1.5}, {5, 20}},
	},
	{
		Model: check.Of[growing.Solver](), stack: check.StackOf(growing.FitStack[float64]), loss: squares, bounded: true, x: check.Grid(48, 0, 6),
		formula: exponential, sigma: func(p numbers, mean float64) float64 { return math.Hypot(1, p[3]*mean) },
		ranges: [][2]float64{{30, 70}, {0.3, 1.5}, {5, 20}, {0.03, 0.1}},
	},
}

func exponential(p numbers, x float64) float64 { return p[0]*math.Exp(-p[1]*x) + p[2] }

func bell(x float64) float64 { return math.Exp(-x * x / 2) }

// tabulated has bell on so fine a grid that the judge cannot tell the two apart.
var tabulated = func() line.Data {
	x := check.Grid(8001, -10, 10)
	table, _ := rt.NewTable(check.Map(x, bell), []int{len(x)}, x) // a nil table fails every fit
	return line.Data{Shape: table}
}()

func (m *model) width(k int) float64 { return m.ranges[k][1] - m.ranges[k][0] }

func (m *model) lower(k int) float64 { return rt.If(m.bounded && m.ranges[k][0] > 0, 0, math.Inf(-1)) }

func (m *model) draw(random *rand.Rand) (p numbers) {
	for k, r := range m.ranges {
		p = append(p, r[0]+m.width(k)*random.Float64())
	}
	return p
}

// curve returns data of that kind. In half of the exact ones every parameter that can be zero is. Unsuited ones are a line, a step or a spike.
func (m *model) curve(kind string, index int, random *rand.Rand) numbers {
	truth := m.draw(random)
	for k, r := range m.ranges {
		if kind == "exact" && index%2 == 0 && r[0] < 0 {
			truth[k] = 0
		}
	}
	y := check.Map(m.x, func(x float64) float64 { return m.formula(truth, x) })
	low, high, place := slices.Min(y), slices.Max(y), 1+random.IntN(len(y)-2)
	for i := range y {
		switch kind {
		case "exact":
			continue
		case "faint":
			y[i] = low + (y[i]-low)/12
		case "empty":
			y[i] = low
		case "unsuited":
			y[i] = [...]float64{high - (high-low)*float64(i)/float64(len(y)), rt.If(i >= place, high, low), rt.If(i == place, high, low)}[index%3]
		}
		y[i] = m.observe(truth, y[i], random)
	}
	return y
}

func (m *model) observe(truth numbers, mean float64, random *rand.Rand) (y float64) {
	if m.sigma != nil {
		return mean + m.sigma(truth, mean)*random.NormFloat64()
	}
	if !m.counts {
		return mean + random.NormFloat64()
	}
	for time := random.ExpFloat64(); time < mean; time += random.ExpFloat64() {
		y++
	}
	return y
}

// failsWrongly reports whether a failure lies within one chi-square of a sound minimum, or the judge reaches one that is 4 lower from the start.
func (m *model) failsWrongly(y, start numbers, got check.Outcome) bool {
	cost := m.cost(y, got.X)
	near, isNear := m.descend(y, got.X)
	reached, isReached := m.descend(y, start)
	return isNear && cost < near+1 || isReached && reached+4 <= cost
}

func TestVerdictsAreRight(t *testing.T) {
	// A start may lead one method to a minimum and another past it, so a few wrong failures are luck.
	const sets, mostWrong = 48, 5

	wrong, random := 0, rand.New(rand.NewPCG(1, 2))
	for _, m := range models {
		for _, kind := range []string{"exact", "clean", "faint", "empty", "unsuited"} {
			var curves, starts []numbers
			for i := range sets {
				curves, starts = append(curves, m.curve(kind, i, random)), append(starts, m.draw(random))
			}
			for i, stacked := range m.stack(context.Background(), slices.Concat(starts...), slices.Concat(curves...), m.x) {
				y, mixedX, mixedY := curves[i], slices.Clone(m.x), slices.Clone(curves[i])
				random.Shuffle(len(y), func(i, j int) {
					mixedX[i], mixedX[j], mixedY[i], mixedY[j] = mixedX[j], mixedX[i], mixedY[j], mixedY[i]
				})
				isWrong := false
				for _, got := range []check.Outcome{m.Fit(starts[i], m.x, y), m.Fit(starts[i], mixedX, mixedY), stacked} {
					switch {
					case got.Status == rt.Converged && m.slopesDown(y, got.X):
						t.Errorf("%s, %s set %d: a false success: %+v", m.Name, kind, i, got)
					case got.Status != rt.Converged && (kind == "exact" || m.failsWrongly(y, starts[i], got)):
						t.Logf("%s, %s set %d: a wrong failure: %+v", m.Name, kind, i, got)
						isWrong = true
					}
				}
				if isWrong {
					wrong++
				}
			}
		}
	}
	if wrong > mostWrong {
		t.Errorf("%d sets have a wrong failure", wrong)
	}
}

// The first row's corner is at zero. The cost falls a little way past it, where one row alone decides the onset.
func TestAShortWayDownPastACornerIsFound(t *testing.T) {
	m := &models[1]
	y := numbers{15.13, 73.73, 75.98, 74.6, 74.81, 74.76, 73.52, 75.22, 76.31, 73.99, 74.07, 76.02, 75.14, 73.95, 73.56, 74.17, 75.65, 74.74, 73.64, 77.42, 73.66}
	if got := m.Fit(numbers{30, 2.09, 1.89, 16}, m.x, y); got.Status == rt.Converged && m.slopesDown(y, got.X) {
		t.Errorf("a false success: %+v", got)
	}
}

package polyhedral_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/problem"
)

// degenerateRows returns a few rows in three variables, often with duplicates, a lack of rank or an exact fit.
func degenerateRows(random *rand.Rand) [][]float64 {
	rows := make([][]float64, 3+random.IntN(6))
	whole, dependent, exact := random.IntN(3) > 0, random.IntN(5) == 0, random.IntN(5) == 0
	for i := range rows {
		r := make([]float64, 4)
		for k := range r {
			r[k] = rt.If(whole, float64(random.IntN(5)-2), random.NormFloat64())
		}
		if dependent {
			r[2] = r[0] - 2*r[1]
		}
		if exact {
			r[3] = r[0] + 2*r[2]
		}
		if rows[i] = r; random.IntN(6) == 0 {
			rows[i] = rows[random.IntN(i+1)]
		}
	}
	return rows
}

// A feasible point with a valid dual certificate is a minimum, by weak duality.
func TestDegenerateProblemsHaveACertificate(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 2000 {
		rows := degenerateRows(random)
		s, start := linearModel(costs[i%2], rows...), []float64{0, 0, 0}
		if i%4 > 1 {
			most, total := float64(random.IntN(6)-1), float64(random.IntN(5)-2)
			s.Lower, s.Upper = []float64{-1, 0, math.Inf(-1)}, []float64{2, math.Inf(1), math.Inf(1)}
			s.AtMost = append(s.AtMost, linear([]float64{1, 2, 0, most}))
			s.Equal = append(s.Equal, linear([]float64{1, 1, 1, total}), linear([]float64{3, 3, 3, 3 * total}))
		}
		if i%8 > 3 {
			s.Linear, start = nil, []float64{1, 2, -3}
		}
		o := descend(t, s, start...)
		if o.checkMinimum(t, 0); o.violation > 1e-12 || t.Failed() {
			t.Fatalf("problem %d, %v: violation %v at %v, cost %v", i, rows, o.violation, o.x, o.cost)
		}
	}
}

// A third of the rows lie on the plane, and the others one above or below it.
func TestManyResidualsAtZero(t *testing.T) {
	var rows [][]float64
	for i := range 2100 {
		v, w := float64(i/3%7), float64(i/21%5)
		rows = append(rows, []float64{1, v, w, 3 - 2*v + float64(i%3-1)})
	}
	for i, cost := range []float64{1400, 1} {
		descend(t, linearModel(costs[i], rows...), 1e200, 0, -7).checkMinimum(t, 12, 3, -2, 0, cost)
	}
}

// Only a + 2b counts. The median of the observations is 5, and the middle of their range 10.
func TestLackOfRankGivesTheShortestSolution(t *testing.T) {
	for i, a := range []float64{1, 2} {
		s := linearModel(costs[i], []float64{1, 2, 0, 1}, []float64{1, 2, 0, 5}, []float64{1, 2, 0, 19})
		descend(t, s, 4, 5, 6).checkMinimum(t, 13, a, 2*a, 0)
	}
}

// By Chebyshev's theorem t^8 less its best approximation is T8/2^7. The grid has T8's extrema.
func TestChebyshevApproximation(t *testing.T) {
	rows := make([][]float64, 801)
	for i := range rows {
		for k := range 9 {
			rows[i] = append(rows[i], math.Pow(math.Cos(math.Pi*float64(i)/800), float64(k)))
		}
	}
	o := descend(t, linearModel(problem.LargestSize, rows...), make([]float64, 8)...)
	o.checkMinimum(t, 11, -1.0/128, 0, 0.25, 0, -1.25, 0, 2, 0, 1.0/128)
}

func TestImpossibleConstraintsEndAtTheLeastViolation(t *testing.T) {
	s := linearModel(problem.SumOfSizes, []float64{1, 9})
	s.Lower, s.Upper = []float64{0}, []float64{20}
	s.AtMost = append(s.AtMost, linear([]float64{1, -2}))
	if o := descend(t, s, 5); o.x[0] != 0 {
		t.Errorf("got %v", o.x)
	}
}

func TestAffineModelKeepsABetterStartWhenCutShort(t *testing.T) {
	s := linearModel(problem.SumOfSizes, []float64{1, 1}, []float64{1, 5}, []float64{1, 19})
	for _, o := range []outcome{
		descendWith(t, s, []float64{4}, rt.Options{}, 0),
		descendWith(t, s, []float64{4}, rt.Options{MaxEvaluations: 1}, 9),
	} {
		if o.stop != problem.OutOfSteps || !slices.Equal(o.x, []float64{4}) {
			t.Errorf("stop %d at %v", o.stop, o.x)
		}
	}
}

// The fit is exact along a line, whose shortest point is (7, -2, 11)/6. The first solution lies far out on it.
func TestShorteningLosesNoDigits(t *testing.T) {
	var rows [][]float64
	for _, r := range [][2]float64{
		{1.0614717373079903, 2.627867605310377}, {2.0148043725739058, 1.401759242408335},
		{1.313295092321161, -0.9334505279888843}, {-1.0150850786536787, 0.6620376679934855},
	} {
		third := r[0] - 2*r[1]
		rows = append(rows, []float64{r[0], r[1], third, r[0] + 2*third})
	}
	o := descend(t, linearModel(problem.LargestSize, rows...), 0, 0, 0)
	if o.checkMinimum(t, 11, 7.0/6, -2.0/6, 11.0/6); o.cost > 1e-14 {
		t.Errorf("the cost is %v", o.cost)
	}
}

// The constraints leave the origin as the minimum, where no residual has a rounding error to stop at.
func TestMinimumAtTheOrigin(t *testing.T) {
	s := linearModel(problem.SumOfSizes, []float64{-1, -2, -1, 1}, []float64{1, -1, -1, 0}, []float64{0, 1, 2, 1},
		[]float64{-1, 0, -2, 0}, []float64{-2, -1, 1, -1}, []float64{0, 2, 2, 0})
	s.Linear, s.Lower, s.Upper = nil, []float64{-1, 0, math.Inf(-1)}, []float64{2, math.Inf(1), math.Inf(1)}
	s.Equal = append(s.Equal, linear([]float64{1, 1, 1, 0}), linear([]float64{3, 3, 3, 0}))
	for most := range 5 {
		s.AtMost = append(s.AtMost[:0], linear([]float64{1, 2, 0, float64(most)}))
		descend(t, s, 1, 2, -3).checkMinimum(t, 14, 0, 0, 0, 3)
	}
}

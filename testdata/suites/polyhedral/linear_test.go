package polyhedral_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"suites/check"
	"suites/polyhedral/chebyshev"
	"suites/polyhedral/fencedl1"
	"suites/polyhedral/fencedlinf"
	"suites/polyhedral/planel1"
	"suites/polyhedral/planelinf"
	"suites/polyhedral/spline"
)

// problem is a linear fit with three parameters. A row, or a limit, is three coefficients and a right side.
type problem struct {
	rows    [][4]float64
	limits  [][4]float64 // the left side is at most the right
	minimax bool
}

func miss(row [4]float64, x []float64) float64 {
	return row[0]*x[0] + row[1]*x[1] + row[2]*x[2] - row[3]
}

// cost returns the cost at x, or +Inf beyond a limit.
func (p problem) cost(x []float64) (cost float64) {
	for _, limit := range p.limits {
		if miss(limit, x) > 1e-9 {
			return math.Inf(1)
		}
	}
	for _, row := range p.rows {
		if size := math.Abs(miss(row, x)); p.minimax {
			cost = max(cost, size)
		} else {
			cost += size
		}
	}
	return cost
}

// leastAtVertices tries every vertex. Planes through zero stand in for those that a lack of rank leaves out.
func (p problem) leastAtVertices() float64 {
	planes := [][5]float64{{1}, {0, 1}, {0, 0, 1}} // the fourth variable is the largest residual
	for _, r := range p.limits {
		planes = append(planes, [5]float64{r[0], r[1], r[2], 0, r[3]})
	}
	chosen := [][5]float64{{0, 0, 0, 1}}
	for _, r := range p.rows {
		if planes = append(planes, [5]float64{r[0], r[1], r[2], 1, r[3]}); p.minimax {
			planes, chosen = append(planes, [5]float64{r[0], r[1], r[2], -1, r[3]}), nil
		}
	}
	var search func(chosen, rest [][5]float64) float64
	search = func(chosen, rest [][5]float64) float64 {
		least := math.Inf(1)
		if len(chosen) == 4 {
			if x, ok := meet([4][5]float64(chosen)); ok {
				return p.cost(x)
			}
			return least
		}
		for i, plane := range rest {
			least = min(least, search(append(chosen, plane), rest[i+1:]))
		}
		return least
	}
	return search(chosen, planes)
}

// meet solves four equations by Gauss-Jordan elimination.
func meet(a [4][5]float64) (x []float64, ok bool) {
	for k := range a {
		for i := k + 1; i < len(a); i++ {
			if math.Abs(a[i][k]) > math.Abs(a[k][k]) {
				a[i], a[k] = a[k], a[i]
			}
		}
		if math.Abs(a[k][k]) < 1e-10 {
			return nil, false
		}
		for i := range a {
			for j, factor := k, a[i][k]/a[k][k]; j < len(a[i]) && i != k; j++ {
				a[i][j] -= factor * a[k][j]
			}
		}
	}
	return []float64{a[0][4] / a[0][0], a[1][4] / a[1][1], a[2][4] / a[2][2]}, true
}

// randomRows returns few rows, often with ties, duplicates, a lack of rank or an exact fit.
func randomRows(random *rand.Rand) [][4]float64 {
	rows := make([][4]float64, 3+random.IntN(6))
	whole, dependent, exact := random.IntN(3) > 0, random.IntN(5) == 0, random.IntN(5) == 0
	for i := range rows {
		r := &rows[i]
		for k := range r {
			if r[k] = random.NormFloat64(); whole {
				r[k] = float64(random.IntN(5) - 2)
			}
		}
		if dependent {
			r[2] = r[0] - 2*r[1]
		}
		if exact {
			r[3] = r[0] + 2*r[2]
		}
		if random.IntN(6) == 0 {
			*r = rows[random.IntN(i+1)]
		}
	}
	return rows
}

func columns(rows [][4]float64) (d planel1.Data) {
	for _, r := range rows {
		d.U, d.V, d.W, d.Y = append(d.U, r[0]), append(d.V, r[1]), append(d.W, r[2]), append(d.Y, r[3])
	}
	return d
}

func fitPlane(d planel1.Data, minimax bool) (planel1.Result, error) {
	if !minimax {
		return planel1.Fit(d, planel1.Params{})
	}
	r, err := planelinf.Fit(planelinf.Data(d), planelinf.Params{})
	return planel1.Result{Params: planel1.Params(r.Params), Cost: r.Cost, RSS: r.RSS, Iterations: r.Iterations}, err
}

func TestRandomProblemsReachTheBestVertex(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 2000 {
		p := problem{rows: randomRows(random), minimax: i%2 == 1}
		r, err := fitPlane(columns(p.rows), p.minimax)
		want, got := p.leastAtVertices(), p.cost([]float64{r.Params.A, r.Params.B, r.Params.C})
		if err != nil || math.Abs(got-want) > 1e-11 || math.Abs(r.Cost-want) > 1e-11 {
			t.Fatalf("%+v: got %+v, %v; want cost %v", p, r, err, want)
		}
	}
}

func TestRandomProblemsWithBoundsConstraintsAndSigma(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 1000 {
		rows, most, total := randomRows(random), float64(random.IntN(7)-2), float64(random.IntN(5)-2)
		p := problem{minimax: i%2 == 1, limits: [][4]float64{
			{-1, 0, 0, 1}, {1, 0, 0, 2}, {0, -1, 0, 0}, {1, 2, 0, most}, {1, 1, 1, total}, {-1, -1, -1, -total},
		}}
		c := columns(rows)
		d := fencedl1.Data{U: c.U, V: c.V, W: c.W, Y: c.Y, Most: most, Total: total}
		for _, r := range rows {
			s := float64(1 + random.IntN(2))
			d.S, p.rows = append(d.S, s), append(p.rows, [4]float64{r[0] / s, r[1] / s, r[2] / s, (r[3] - 1) / s})
		}
		r, err := fencedl1.Fit(d, fencedl1.Start(d))
		if p.minimax {
			var other fencedlinf.Result
			other, err = fencedlinf.Fit(fencedlinf.Data(d), fencedlinf.Start(fencedlinf.Data(d)))
			r.Params, r.Cost = fencedl1.Params(other.Params), other.Cost
		}
		want, got := p.leastAtVertices(), p.cost([]float64{r.Params.A, r.Params.B, r.Params.C})
		if math.IsInf(want, 1) && errors.Is(err, fencedl1.ErrInfeasible) {
			continue
		}
		if err != nil || !(math.Abs(got-want) < 1e-11) || math.Abs(r.Cost-want) > 1e-11 || r.Params.D != 1 {
			t.Fatalf("%+v: got %+v, %v; want cost %v", p, r, err, want)
		}
	}
}

func parabola(rows int) planel1.Data {
	x := check.Grid(rows, 0, 4)
	return planel1.Data{
		U: slices.Repeat([]float64{1}, rows), V: x, W: check.Map(x, func(x float64) float64 { return x * x }),
		Y: check.Wobbly(x, 0.3, func(x float64) float64 { return 1 + 2*x - 0.5*x*x }),
	}
}

// mpmath gave the last digits, from the rows that linprog's minimax fit rests on.
func TestParabolaAgreesWithLinprog(t *testing.T) {
	for minimax, want := range map[bool][4]float64{
		false: {1.1487020936968135, 1.8342724390844383, -0.4703662542283145, 96.35439909856743},
		true:  {0.9999944524983445, 2.0000103866179284, -0.5000024355960935, 0.2999964090234796},
	} {
		d := parabola(500)
		r, err := fitPlane(d, minimax)
		check.Fine(t, err)
		for k, got := range [...]float64{r.Params.A, r.Params.B, r.Params.C, r.Cost} {
			check.Near(t, "a, b, c or the cost", got, want[k], 12)
		}
		rss := 0.0
		for i, y := range d.Y {
			rss += math.Pow(miss([4]float64{d.U[i], d.V[i], d.W[i], y}, want[:]), 2)
		}
		check.Near(t, "RSS", r.RSS, rss, 11)
	}
}

// A third of the rows lie on the plane, and the others one above or below it.
func TestThousandsOfTies(t *testing.T) {
	var rows [][4]float64
	for i := range 30000 {
		v, w := float64(i/3%7), float64(i/21%5)
		rows = append(rows, [4]float64{1, v, w, 3 - 2*v + float64(i%3-1)})
	}
	for minimax, cost := range map[bool]float64{false: 20000, true: 1} {
		r, err := fitPlane(columns(rows), minimax)
		check.Fine(t, err)
		for k, got := range [...]float64{r.Params.A, r.Params.B, r.Params.C, r.Cost} {
			check.Near(t, "a, b, c or the cost", got, [...]float64{3, -2, 0, cost}[k], 12)
		}
	}
}

func TestLackOfRankGivesTheShortestSolution(t *testing.T) {
	// Only a + 2b counts. The median of y is 5, and the middle of its range 10.
	rows := [][4]float64{{1, 2, 0, 1}, {1, 2, 0, 5}, {1, 2, 0, 19}}
	for minimax, a := range map[bool]float64{false: 1, true: 2} {
		r, err := fitPlane(columns(rows), minimax)
		check.Fine(t, err)
		for k, got := range [...]float64{r.Params.A, r.Params.B, r.Params.C} {
			check.Near(t, "a, b or c", got, [...]float64{a, 2 * a, 0}[k], 13)
		}
	}
}

// By Chebyshev's theorem t^12 less its best approximation is T12/2^11. The grid has T12's extrema.
func TestChebyshevApproximation(t *testing.T) {
	x := check.Map(check.Grid(12001, 0, math.Pi), math.Cos)
	d := chebyshev.Data{T: x, Y: check.Map(x, func(x float64) float64 { return math.Pow(x, 12) })}
	r, err := chebyshev.Fit(d, chebyshev.Params{})
	check.Fine(t, err)
	check.Near(t, "the cost", r.Cost, 1.0/2048, 10)
	for k, want := range [...]float64{-1, 0, 72, 0, -840, 0, 3584, 0, -6912, 0, 6144, 0} {
		check.Near(t, "a coefficient", r.Params.C[k], want/2048, 10)
	}
}

// A few rows determine a spline very badly, which must not lead the exchange astray. The cost is linprog's.
func TestMinimaxSpline(t *testing.T) {
	x := check.Grid(900, 0, 40)
	r, err := spline.Fit(spline.Data{T: x, Y: check.Wobbly(x, 0.1, func(x float64) float64 { return math.Sin(x / 3) })}, spline.Params{})
	check.Fine(t, err)
	check.Near(t, "the cost", r.Cost, 0.09987337543241318, 9)
}

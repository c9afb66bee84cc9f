package vector

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

const testRows = 48

// gramKernel sums the products of n basis functions, then counts the rows. Its parameters are in slots 0 and 1.
func gramKernel(n int) (k *kernel.Kernel, basis func(i int, a, b, x float64) float64) {
	var g expr.Graph
	a, b, x := g.Var(0, "a"), g.Var(1, "b"), g.Column(0, "x")
	k = &kernel.Kernel{OnRows: true}
	var columns []*expr.Node
	for i := range n {
		shifted := g.Add(x, g.Const(float64(i)/8))
		condition := g.Or(g.And(g.Less(a, b), g.Less(shifted, b)), g.Less(g.Const(2), shifted))
		columns = append(columns, g.If(condition, g.Mul(g.Call("exp", g.Mul(a, shifted)), g.Call("exp", a)), g.Div(g.Call("sin", shifted), b)))
		for _, other := range columns {
			k.Sums = append(k.Sums, kernel.Sum{To: g.Var(2+len(k.Sums), "sum"), A: columns[i], B: other})
		}
	}
	k.Stores = []kernel.Store{{To: g.Var(2+len(k.Sums), "rows"), Value: g.Var(kernel.RowCount, "n")}}
	return k, func(i int, a, b, x float64) float64 {
		if x += float64(i) / 8; a < b && x < b || x > 2 {
			return math.Exp(a*x) * math.Exp(a)
		}
		return math.Sin(x) / b
	}
}

func TestSumsOverRows(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for style, target := range targets(Float64) {
		for _, n := range []int{1, 3, 7, 11} {
			k, basis := gramKernel(n)
			f := Compile(k, Alone, target, Layout{SlotBytes: target.Precision.Bytes, BlockRows: testRows})
			if tiled := strings.Contains(f.String(), "tile"); tiled != (len(k.Sums) > mostUntiled) {
				t.Errorf("%s: %d sums, and tiles: %v", style, len(k.Sums), tiled)
			}
			for _, rows := range []int{0, 1, 2, 3, 7, 8, 9, 16, 17, 25, 47, testRows} {
				m := machine{Function: f, rows: rows, columns: [][]float64{make([]float64, rows)}, state: make([]float64, 3+len(k.Sums))}
				for i := range rows {
					m.columns[0][i] = 2 * random.Float64()
				}
				want := []float64{0.3, 1.1}
				copy(m.state, want)
				for i := range n {
					for j := range i + 1 {
						sum := 0.0
						for _, x := range m.columns[0] {
							sum += basis(i, 0.3, 1.1, x) * basis(j, 0.3, 1.1, x)
						}
						want = append(want, sum)
					}
				}
				m.run()
				if want = append(want, float64(rows)); !slices.EqualFunc(m.state, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-14*b }) {
					t.Errorf("%s, %d functions, %d rows: got %v, want %v", style, n, rows, m.state, want)
				}
			}
		}
	}
}

func TestGivingUpOnAnyRowSpoilsTheFirstSum(t *testing.T) {
	const rows = 35
	for style, target := range targets(Float64) {
		for _, n := range []int{1, 9} {
			k, _ := gramKernel(n)
			f := Compile(k, Alone, target, Layout{SlotBytes: target.Precision.Bytes, BlockRows: testRows})
			for row := range rows {
				m := machine{Function: f, rows: rows, columns: [][]float64{make([]float64, rows)}, state: make([]float64, 3+len(k.Sums))}
				m.state[1], m.columns[0][row] = 1, 2*Float64.largestAngle
				if m.run(); !math.IsNaN(m.state[2]) {
					t.Errorf("%s, %d functions: a huge angle in row %d leaves the sum %v", style, n, row, m.state[2])
				}
			}
		}
	}
}

func TestRowsAreStoredInTheCacheAndReadFromIt(t *testing.T) {
	const rows = 21
	var g expr.Graph
	k := &kernel.Kernel{OnRows: true, RowStores: []kernel.Store{{To: g.RowVar(1, "to"), Value: g.Sub(g.Column(0, "x"), g.RowVar(0, "from"))}}}
	for style, target := range targets(Float64) {
		m := machine{Function: Compile(k, Alone, target, Layout{SlotBytes: target.Precision.Bytes, BlockRows: testRows}), rows: rows, cache: make([]float64, 2*testRows)}
		m.columns = [][]float64{slices.Repeat([]float64{100}, rows)}
		var want []float64
		for i := range rows {
			m.cache[i], want = float64(i), append(want, float64(100-i))
		}
		if m.run(); !slices.Equal(m.cache[testRows:][:rows], want) {
			t.Errorf("%s: got %v, want %v", style, m.cache[testRows:][:rows], want)
		}
	}
}

// The kernel overwrites what it reads.
func TestStatesInLanesGetWhatTheyGetAlone(t *testing.T) {
	const size = 8
	var g expr.Graph
	slot := func(i int) *expr.Node { return g.Var(i, "slot") }
	k := &kernel.Kernel{Stores: []kernel.Store{
		{To: slot(0), Value: g.Call("sin", slot(3))}, {To: slot(3), Value: slot(4)},
		{To: slot(4), Value: g.Add(g.Mul(slot(0), slot(7)), slot(5))}, {To: slot(5), Value: slot(3)},
	}}
	for style, target := range targets(Float64) {
		layout := Layout{SlotBytes: 8 * target.Lanes}
		together := machine{Function: Compile(k, InLanes, target, layout), state: make([]float64, size*target.Lanes)}
		for i := range together.state {
			together.state[i] = float64(i)
		}
		together.state[3*target.Lanes+1] = 2 * Float64.largestAngle
		before := slices.Clone(together.state)
		together.run()
		for l := range target.Lanes {
			lane := func(state []float64) (s []float64) {
				for i := range size {
					s = append(s, state[i*target.Lanes+l])
				}
				return s
			}
			s := lane(before)
			alone := machine{Function: Compile(k, Alone, target, Layout{SlotBytes: 8}), state: slices.Clone(s)}
			alone.run()
			want := []float64{math.Sin(s[3]), s[1], s[2], s[4], s[0]*s[7] + s[5], s[3], s[6], s[7]}
			if l == 1 {
				want[0] = math.NaN()
			}
			sameBits := func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }
			near := func(a, b float64) bool { return math.Abs(a-b) < 1e-15 || math.IsNaN(a) && math.IsNaN(b) }
			if got := lane(together.state); !slices.EqualFunc(got, alone.state, sameBits) || !slices.EqualFunc(got, want, near) {
				t.Errorf("%s, lane %d: got %v, and alone %v, want %v", style, l, got, alone.state, want)
			}
		}
	}
}

// The kernel sums (a*x)². Its loop needs only a load and two operations.
func TestEachPassCanBePrinted(t *testing.T) {
	var g expr.Graph
	product := g.Mul(g.Var(0, "a"), g.Column(0, "x"))
	k := &kernel.Kernel{OnRows: true, Sums: []kernel.Sum{{To: g.Var(1, "sum"), A: product, B: product}}}
	want := map[string]string{
		"lower":    "= Broadcast [state+0]\n",
		"schedule": "= Load [column0+row+0]\n",
		"pin":      "sums pins %0 in v31\nsums pins %1 in v30\n",
		"allocate": "sums body:\n\tv0 = Load [column0+row+0]\n\tv0 = Mul v30 v0\n\tv31 = MulAdd v0 v0 v31\nsums rest:",
	}
	f := newFunction(k, Alone, targets(Float64)["plain"], Layout{SlotBytes: 8, BlockRows: testRows})
	for _, pass := range passes {
		if pass.run(f); want[pass.name] == "" || !strings.Contains(f.String(), want[pass.name]) {
			t.Errorf("after %s, want %q in\n%s", pass.name, want[pass.name], f)
		}
	}
}

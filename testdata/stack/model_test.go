package stack

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	rt "github.com/optgen/optgen/runtime"
)

// pixel stands for a user's own type.
type pixel uint16

type fitStack[S, D, P, R, T any] func(context.Context, *S, []R, D, []T, []P) error

// model is a generated package, with its Solver, Data, Params and Result.
type model[S, D, P, R any] struct {
	spec     string
	fit      func(*S, D, P) (R, error)
	start    func(D) P
	predict  func([]float64, D, P)
	float64s fitStack[S, D, P, R, float64]
	float32s fitStack[S, D, P, R, float32]
	uint8s   fitStack[S, D, P, R, uint8]
	uint16s  fitStack[S, D, P, R, pixel]
	int16s   fitStack[S, D, P, R, int16]
	uint32s  fitStack[S, D, P, R, uint32]
	int32s   fitStack[S, D, P, R, int32]
}

// set sets a field, if the struct has it.
func set[S, V any](to *S, name string, value V) {
	if f := reflect.ValueOf(to).Elem().FieldByName(name); f.IsValid() {
		f.Set(reflect.ValueOf(value))
	}
}

func get[V, S any](from S, name string) V {
	return reflect.ValueOf(from).FieldByName(name).Interface().(V)
}

func (model[S, D, P, R]) solver(options rt.Options) *S {
	s := new(S)
	set(s, "Options", options)
	return s
}

// scene says what curves to make. The predictor runs from origin over ten steps, and the curves are about 100 units high.
type scene struct {
	curves, rows       int
	origin, step, unit float64
	rough              bool // some curves are mostly noise, and some are bad
	exact              bool // they have no noise
	uneven             bool // one row is off the grid
}

type stack[D, P any] struct {
	scene
	d              D
	observed       []float64
	starts, truths []P
}

func (m model[S, D, P, R]) make(t *testing.T, sc scene) stack[D, P] {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(sc.rows), 7))
	near := func(v, share float64) float64 { return v * (1 + share*(2*random.Float64()-1)) }
	s := stack[D, P]{scene: sc, observed: make([]float64, sc.curves*sc.rows), starts: make([]P, sc.curves)}
	x, sigma := make([]float64, sc.rows), make([]float64, sc.rows)
	for i := range x {
		x[i], sigma[i] = sc.origin+10*sc.step*float64(i)/float64(sc.rows), near(sc.unit, 0.3)
	}
	if sc.uneven {
		x[sc.rows/10] += 1e-9 * sc.step
	}
	set(&s.d, "X", guarded(t, x))
	set(&s.d, "S", guarded(t, sigma))
	set(&s.d, "Origin", sc.origin)
	set(&s.d, "Step", sc.step)
	params := func(share float64) (p P) {
		set(&p, "A", near(60*sc.unit, share))
		set(&p, "M", sc.origin+near(4.5*sc.step, share/2))
		set(&p, "W", near(1.2*sc.step, share))
		set(&p, "C", near(20*sc.unit, share))
		return p
	}
	for c := range sc.curves {
		y, d := s.observed[c*sc.rows:][:sc.rows], s.d
		set(&d, "Y", y)
		s.truths = append(s.truths, params(0.1))
		m.predict(y, d, s.truths[c])
		if s.starts[c] = params(0.2); sc.exact {
			continue
		}
		for i := range y {
			if y[i] += sc.unit * random.NormFloat64(); sc.rough && c%5 == 1 {
				y[i] = math.Abs(y[i]*float64(c%2) + 20*sc.unit*random.NormFloat64())
			}
		}
		if sc.rough && c%5 == 3 {
			spoil(c/5, y, &s.starts[c])
		}
	}
	s.observed = guarded(t, s.observed)
	return s
}

func spoil[P any](how int, y []float64, start *P) {
	switch how % 8 {
	case 0:
		y[len(y)-1] = math.NaN()
	case 1:
		y[len(y)/2] = math.Inf(1)
	case 2:
		clear(y)
	case 3:
		set(start, "C", math.NaN())
	case 4:
		y[len(y)/2] *= -1
	case 5:
		set(start, "W", 0.0)
	case 6:
		for i := range y {
			y[i] = math.NaN()
		}
	default:
		y[len(y)/3] *= 1e60
	}
}

func (m model[S, D, P, R]) run(t *testing.T, solver *S, s stack[D, P]) []R {
	t.Helper()
	results := make([]R, s.curves)
	if err := m.float64s(t.Context(), solver, results, s.d, s.observed, s.starts); err != nil {
		t.Fatal(err)
	}
	return results
}

// holdToFit compares FitStack with Fit, and returns how many results converged and how many differ in their last digits.
func (m model[S, D, P, R]) holdToFit(t *testing.T, solver *S, s stack[D, P]) (converged, differing int) {
	t.Helper()
	options := get[rt.Options](*solver, "Options")
	judge := *solver
	set(&judge, "Options", rt.Options{StdErr: true})
	for c, got := range m.run(t, solver, s) {
		d := s.d
		set(&d, "Y", s.observed[c*s.rows:][:s.rows])
		start := m.start(d)
		if s.starts != nil {
			start = s.starts[c]
		}
		want, _ := m.fit(solver, d, start)
		if limit := options.MaxEvaluations; limit > 0 && get[int](got, "Evaluations") > limit {
			t.Errorf("%+v, curve %d: %+v passes the limit of %d", s.scene, c, got, limit)
		}
		if limit := options.MaxEvaluations; limit > 0 && 2*get[int](want, "Evaluations") > limit && limit >= 40 {
			continue // the passes in the lanes may have left it too few
		}
		if get[rt.Status](want, "Status") == rt.Converged {
			converged++
		}
		set(&got, "Evaluations", get[int](want, "Evaluations"))
		set(&got, "Iterations", get[int](want, "Iterations"))
		if same(got, want) {
			continue
		}
		if differing++; s.rough && isWild(c) && partOnlyByChance(got, want) {
			continue
		}
		if y := get[[]float64](d, "Y"); slices.Min(y) == 0 && slices.Max(y) == 0 && fails(got) && fails(want) {
			continue // the cost of an empty curve of counts falls without end, so a descent may stop anywhere
		}
		reference, _ := m.fit(&judge, d, start)
		if problem := differ(got, want, get[P](reference, "StdErr"), options.Tolerance, s.scene); problem != "" {
			t.Errorf("%+v, curve %d: %s\n got %+v\nwant %+v", s.scene, c, problem, got, want)
		}
	}
	return converged, differing
}

// isWild reports whether a curve of a rough scene is mostly noise, or spoilt. It may have several minima, or none.
func isWild(curve int) bool { return curve%5 == 1 || curve%5 == 3 }

// partOnlyByChance reports whether two results for such a curve are those of different descents on the same data. Both must be
// exact, cut short, or have a cost within a factor of the other's. Whatever refuses a curve must do so in both.
func partOnlyByChance[R any](got, want R) bool {
	a, b := get[float64](got, "Cost"), get[float64](want, "Cost")
	if a == 0 || b == 0 {
		return a == b && get[rt.Status](got, "Status") == get[rt.Status](want, "Status")
	}
	cutShort := get[rt.Status](got, "Status") == rt.IterationLimit && get[rt.Status](want, "Status") == rt.IterationLimit
	return cutShort || max(a, b) < 2*min(a, b)
}

func fails[R any](r R) bool { return get[rt.Status](r, "Status") != rt.Converged }

func same[V any](a, b V) bool { return fmt.Sprint(a) == fmt.Sprint(b) }

// differ says how two results that are not the same differ by more than the tolerance. Both must be minima.
func differ[R, P any](got, want R, stdErr P, tolerance float64, sc scene) string {
	if get[rt.Status](got, "Status") != rt.Converged || get[rt.Status](want, "Status") != rt.Converged {
		return "the status"
	}
	// A position is rounded to this share of a step, and the curve is a hundred times as high as its noise.
	rounding := 100 * 0x1p-52 * (10 + math.Abs(sc.origin/sc.step))
	share := 2*tolerance + 1e-11 + rounding
	errors := 2 * math.Sqrt((tolerance+1e-14+100*rounding*rounding)*float64(sc.rows))
	for name, share := range map[string]float64{"Cost": share, "RSS": share + errors} {
		if a, b := get[float64](got, name), get[float64](want, name); math.Abs(a-b) > share*b+1e-20*sc.unit*sc.unit || math.IsNaN(a) {
			return name
		}
	}
	for field, value := range reflect.ValueOf(stdErr).Fields() {
		of := func(r R, name string) float64 { return get[float64](get[P](r, name), field.Name) }
		allowed := errors * value.Float()
		if math.IsNaN(allowed) {
			// It has no error if it is held, on a bound, or lost in the noise of counts.
			allowed = 1e-11 * math.Abs(of(want, "Params"))
		}
		if a, b := of(got, "Params"), of(want, "Params"); !(math.Abs(a-b) <= allowed+1e-13*math.Abs(b)) {
			return field.Name
		}
		if a, b := of(got, "StdErr"), of(want, "StdErr"); math.Abs(a-b) > errors*b+1e-14*sc.unit || math.IsNaN(a) != math.IsNaN(b) {
			return "the error of " + field.Name
		}
	}
	return ""
}

func (m model[S, D, P, R]) has(key string) bool { return strings.Contains(m.spec, key) }

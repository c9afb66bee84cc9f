package generic

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// workload is a model, written by hand and generated, and the way its fits are drawn.
type workload struct {
	name       string
	rows, fits int
	row        func(i, rows float64) []float64 // the predictors

	centre, width []float64 // a true parameter is uniform within width of centre
	spread        float64   // a start is uniform within this share of the truth
	noise         float64   // the standard deviation of normal noise, or 0 for Poisson counts

	predict, jacobian func(dst, p []float64, x [][]float64)
	generated         solver
}

// fits are a workload's data sets, which share their predictors.
type fits struct {
	workload
	x                [][]float64 // by column
	y, truth, starts [][]float64 // by fit
}

func (w workload) draw() *fits {
	source := rand.NewPCG(1, 2)
	random := rand.New(source)
	uniform := func() float64 { return 2*random.Float64() - 1 }
	f := &fits{workload: w, x: make([][]float64, len(w.row(0, 1)))}
	for i := range w.rows {
		for c, v := range w.row(float64(i), float64(w.rows)) {
			f.x[c] = append(f.x[c], v)
		}
	}
	for range w.fits {
		truth, start, y := make([]float64, len(w.centre)), make([]float64, len(w.centre)), make([]float64, w.rows)
		for j := range truth {
			truth[j] = w.centre[j] + w.width[j]*uniform()
			start[j] = truth[j] * (1 + w.spread*uniform())
		}
		w.predict(y, truth, f.x)
		for i := range y {
			if w.noise > 0 {
				y[i] += w.noise * random.NormFloat64()
			} else {
				y[i] = distuv.Poisson{Lambda: y[i], Src: source}.Rand()
			}
		}
		f.y, f.truth, f.starts = append(f.y, y), append(f.truth, truth), append(f.starts, start)
	}
	return f
}

func (f *fits) residuals(dst, p []float64, fit int) {
	f.predict(dst, p, f.x)
	floats.Sub(dst, f.y[fit])
}

func (f *fits) rss(p []float64, fit int) float64 {
	r := make([]float64, f.rows)
	f.residuals(r, p, fit)
	return floats.Dot(r, r)
}

// minima returns each fit's answer, found from its true parameters by the hand-written code.
func (f *fits) minima() (minima [][]float64) {
	for i, truth := range f.truth {
		minima = append(minima, f.problem(i, 1e-20).Solve(truth).X)
	}
	return minima
}

// accuracy makes every fit. It returns the share that end within 1e-8 of the least
// sum of squares, and the mean of the correct digits in a fit's worst parameter.
func (f *fits) accuracy(r run, minima [][]float64) (share, digits float64) {
	for i, minimum := range minima {
		r.fit(i)
		got := r.answer(i)
		if math.Abs(f.rss(got, i)/f.rss(minimum, i)-1) <= 1e-8 {
			share++
		}
		worst := 1e-10 // the minima are no better
		for j, want := range minimum {
			worst = max(worst, math.Abs(got[j]/want-1))
		}
		if worst < 1 {
			digits -= math.Log10(worst)
		}
	}
	return share / float64(f.fits), digits / float64(f.fits)
}

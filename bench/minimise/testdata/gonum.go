package main

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
)

// The problems as a careful user of gonum would write them.

func square(x float64) float64 { return x * x }

func rosenbrockProblem() optimize.Problem {
	return optimize.Problem{
		Func: func(p []float64) float64 { return 100*square(p[1]-p[0]*p[0]) + square(1-p[0]) },
		Grad: func(g, p []float64) {
			valley := p[1] - p[0]*p[0]
			g[0], g[1] = -400*p[0]*valley-2*(1-p[0]), 200*valley
		},
		Hess: func(h *mat.SymDense, p []float64) {
			h.SetSym(0, 0, 1200*p[0]*p[0]-400*p[1]+2)
			h.SetSym(0, 1, -400*p[0])
			h.SetSym(1, 1, 200)
		},
	}
}

func woodProblem() optimize.Problem {
	return optimize.Problem{
		Func: func(p []float64) float64 {
			a, b, c, d := p[0], p[1], p[2], p[3]
			return 100*square(b-a*a) + square(1-a) + 90*square(d-c*c) + square(1-c) + 10*square(b+d-2) + 0.1*square(b-d)
		},
		Grad: func(g, p []float64) {
			a, b, c, d := p[0], p[1], p[2], p[3]
			g[0] = -400*a*(b-a*a) - 2*(1-a)
			g[1] = 200*(b-a*a) + 20*(b+d-2) + 0.2*(b-d)
			g[2] = -360*c*(d-c*c) - 2*(1-c)
			g[3] = 180*(d-c*c) + 20*(b+d-2) - 0.2*(b-d)
		},
	}
}

func bealeProblem() optimize.Problem {
	return optimize.Problem{Func: func(p []float64) float64 {
		x, y := p[0], p[1]
		return square(1.5-x+x*y) + square(2.25-x+x*y*y) + square(2.625-x+x*y*y*y)
	}}
}

// weibullProblem takes the logarithms of the data once, and shares one pass between the value and its derivatives.
func weibullProblem(t []float64) optimize.Problem {
	logs, n, total := make([]float64, len(t)), float64(len(t)), 0.0
	for i := range t {
		logs[i] = math.Log(t[i])
		total += logs[i]
	}
	// With l = log(t/s), these are the sums of exp(k*l) times 1, l and l*l.
	var k, s, logS, m0, m1, m2 float64
	update := func(p []float64) {
		if p[0] == k && p[1] == s {
			return
		}
		k, s, logS = p[0], p[1], math.Log(p[1])
		var sum0, sum1, sum2 float64
		for _, l := range logs {
			l -= logS
			power := math.Exp(k * l)
			sum0, sum1, sum2 = sum0+power, sum1+power*l, sum2+power*l*l
		}
		m0, m1, m2 = sum0, sum1, sum2
	}
	return optimize.Problem{
		Func: func(p []float64) float64 {
			if p[0] <= 0 || p[1] <= 0 {
				return math.Inf(1)
			}
			update(p)
			return m0 - n*math.Log(k/s) - (k-1)*(total-n*logS)
		},
		Grad: func(g, p []float64) {
			update(p)
			g[0], g[1] = m1-n/k-(total-n*logS), k*(n-m0)/s
		},
		Hess: func(h *mat.SymDense, p []float64) {
			update(p)
			h.SetSym(0, 0, m2+n/(k*k))
			h.SetSym(0, 1, (n-m0-k*m1)/s)
			h.SetSym(1, 1, k*((k+1)*m0-n)/(s*s))
		},
	}
}

func logisticProblem(u, v, y []float64) optimize.Problem {
	return optimize.Problem{
		Func: func(p []float64) (sum float64) {
			for i := range y {
				z := p[0] + p[1]*u[i] + p[2]*v[i]
				sum += math.Log(1+math.Exp(z)) - y[i]*z
			}
			return sum
		},
		Grad: func(g, p []float64) {
			var a, b, c float64
			for i := range y {
				miss := 1/(1+math.Exp(-p[0]-p[1]*u[i]-p[2]*v[i])) - y[i]
				a, b, c = a+miss, b+miss*u[i], c+miss*v[i]
			}
			g[0], g[1], g[2] = a, b, c
		},
	}
}

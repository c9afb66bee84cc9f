package generic

import (
	"math"

	"github.com/optgen/optgen/cmd/optgen/benchmark/decay"
	"github.com/optgen/optgen/cmd/optgen/benchmark/hill"
	"github.com/optgen/optgen/cmd/optgen/benchmark/lifetime"
	"github.com/optgen/optgen/cmd/optgen/benchmark/michaelis"
	"github.com/optgen/optgen/cmd/optgen/benchmark/peak"
	"github.com/optgen/optgen/cmd/optgen/benchmark/ranging"
	"github.com/optgen/optgen/cmd/optgen/benchmark/ringdown"
	"github.com/optgen/optgen/cmd/optgen/benchmark/spot"
)

var workloads = []workload{michaelisWorkload, rangingWorkload, hillWorkload, decayWorkload, spotWorkload, peakWorkload, lifetimeWorkload, ringdownWorkload}

var michaelisWorkload = workload{
	name: "michaelis", rows: 16, fits: 200, noise: 0.1, spread: 0.3,
	centre: []float64{10, 2}, width: []float64{2, 1},
	generated: bind((*michaelis.Solver).Fit, (*michaelis.Solver).FitBatch),
	row:       func(i, _ float64) []float64 { return []float64{0.25 * math.Pow(1.35, i)} },
	predict: func(dst, p []float64, x [][]float64) {
		for i, s := range x[0] {
			dst[i] = p[0] * s / (p[1] + s)
		}
	},
	jacobian: func(dst, p []float64, x [][]float64) {
		for i, s := range x[0] {
			d := 1 / (p[1] + s)
			g := dst[2*i:][:2]
			g[0], g[1] = s*d, -p[0]*s*d*d
		}
	},
}

var rangingWorkload = workload{
	name: "ranging", rows: 8, fits: 200, noise: 0.05, spread: 0.5,
	centre: []float64{20, -15, 10, 5}, width: []float64{10, 10, 5, 1},
	generated: bind((*ranging.Solver).Fit, (*ranging.Solver).FitBatch),
	row: func(i, _ float64) []float64 {
		return []float64{100 * math.Cos(2.4*i), 100 * math.Sin(2.4*i), 25*i - 60}
	},
	predict: func(dst, p []float64, x [][]float64) {
		for i := range x[0] {
			a, b, c := p[0]-x[0][i], p[1]-x[1][i], p[2]-x[2][i]
			dst[i] = math.Sqrt(a*a+b*b+c*c) + p[3]
		}
	},
	jacobian: func(dst, p []float64, x [][]float64) {
		for i := range x[0] {
			a, b, c := p[0]-x[0][i], p[1]-x[1][i], p[2]-x[2][i]
			inv := 1 / math.Sqrt(a*a+b*b+c*c)
			g := dst[4*i:][:4]
			g[0], g[1], g[2], g[3] = a*inv, b*inv, c*inv, 1
		}
	},
}

var hillWorkload = workload{
	name: "hill", rows: 24, fits: 200, noise: 1.5, spread: 0.3,
	centre: []float64{5, 100, 1, 1.2}, width: []float64{2, 10, 0.5, 0.3},
	generated: bind((*hill.Solver).Fit, (*hill.Solver).FitBatch),
	row:       func(i, _ float64) []float64 { return []float64{0.02 * math.Exp2(math.Floor(i/2))} },
	predict: func(dst, p []float64, x [][]float64) {
		inv := 1 / p[2]
		for i, dose := range x[0] {
			dst[i] = p[0] + (p[1]-p[0])/(1+math.Exp(p[3]*math.Log(dose*inv)))
		}
	},
	jacobian: func(dst, p []float64, x [][]float64) {
		inv := 1 / p[2]
		for i, dose := range x[0] {
			l := math.Log(dose * inv)
			e := math.Exp(p[3] * l)
			s := 1 / (1 + e)
			k := (p[1] - p[0]) * s * s * e
			g := dst[4*i:][:4]
			g[0], g[1], g[2], g[3] = 1-s, s, k*p[3]*inv, -k*l
		}
	},
}

var decayWorkload = workload{
	name: "decay", rows: 32, fits: 200, noise: 0.05, spread: 0.3,
	centre: []float64{5, 0.8, 1}, width: []float64{1, 0.3, 0.5},
	generated: bind((*decay.Solver).Fit, (*decay.Solver).FitBatch),
	row:       func(i, rows float64) []float64 { return []float64{6.4 * i / rows} },
	predict: func(dst, p []float64, x [][]float64) {
		for i, t := range x[0] {
			dst[i] = p[0]*math.Exp(-p[1]*t) + p[2]
		}
	},
	jacobian: func(dst, p []float64, x [][]float64) {
		for i, t := range x[0] {
			e := math.Exp(-p[1] * t)
			g := dst[3*i:][:3]
			g[0], g[1], g[2] = e, -p[0]*t*e, 1
		}
	},
}

var spotWorkload = workload{
	name: "spot", rows: 49, fits: 200, noise: 8, spread: 0.15,
	centre: []float64{500, 3, 3, 1.2, 20}, width: []float64{100, 0.5, 0.5, 0.2, 5},
	generated: bind((*spot.Solver).Fit, (*spot.Solver).FitBatch),
	row:       func(i, _ float64) []float64 { return []float64{math.Mod(i, 7), math.Floor(i / 7)} },
	predict: func(dst, p []float64, x [][]float64) {
		inv := 1 / p[3]
		for i := range x[0] {
			a, b := (x[0][i]-p[1])*inv, (x[1][i]-p[2])*inv
			dst[i] = p[0]*math.Exp(-0.5*(a*a+b*b)) + p[4]
		}
	},
	jacobian: func(dst, p []float64, x [][]float64) {
		inv := 1 / p[3]
		for i := range x[0] {
			a, b := (x[0][i]-p[1])*inv, (x[1][i]-p[2])*inv
			q := a*a + b*b
			e := math.Exp(-0.5 * q)
			k := p[0] * e * inv
			g := dst[5*i:][:5]
			g[0], g[1], g[2], g[3], g[4] = e, k*a, k*b, k*q, 1
		}
	},
}

var peakWorkload = workload{
	name: "peak", rows: 64, fits: 200, noise: 0.2, spread: 0.12,
	centre: []float64{10, 32, 6, 2}, width: []float64{2, 4, 1, 1},
	generated: bind((*peak.Solver).Fit, (*peak.Solver).FitBatch),
	row:       func(i, _ float64) []float64 { return []float64{i} },
	predict: func(dst, p []float64, x [][]float64) {
		inv := 1 / p[2]
		for i := range x[0] {
			z := (x[0][i] - p[1]) * inv
			dst[i] = p[0]*math.Exp(-0.5*z*z) + p[3]
		}
	},
	jacobian: func(dst, p []float64, x [][]float64) {
		inv := 1 / p[2]
		for i := range x[0] {
			z := (x[0][i] - p[1]) * inv
			e := math.Exp(-0.5 * z * z)
			k := p[0] * e * z * inv
			g := dst[4*i:][:4]
			g[0], g[1], g[2], g[3] = e, k, k*z, 1
		}
	},
}

var lifetimeWorkload = workload{
	name: "lifetime", rows: 256, fits: 200, noise: 3, spread: 0.3,
	centre: []float64{600, 0.5, 400, 2.8, 10}, width: []float64{100, 0.1, 100, 0.4, 3},
	generated: bind((*lifetime.Solver).Fit, (*lifetime.Solver).FitBatch),
	row:       func(i, rows float64) []float64 { return []float64{12.5 * i / rows} },
	predict: func(dst, p []float64, x [][]float64) {
		k1, k2 := 1/p[1], 1/p[3]
		for i, t := range x[0] {
			dst[i] = p[0]*math.Exp(-k1*t) + p[2]*math.Exp(-k2*t) + p[4]
		}
	},
	jacobian: func(dst, p []float64, x [][]float64) {
		k1, k2 := 1/p[1], 1/p[3]
		for i, t := range x[0] {
			e1, e2 := math.Exp(-k1*t), math.Exp(-k2*t)
			g := dst[5*i:][:5]
			g[0], g[1], g[2], g[3], g[4] = e1, p[0]*k1*k1*t*e1, e2, p[2]*k2*k2*t*e2, 1
		}
	},
}

var ringdownWorkload = workload{
	name: "ringdown", rows: 20000, fits: 8, noise: 0.1, spread: 0.05,
	centre: []float64{3, 0.4, 5, 1, 0.5}, width: []float64{1, 0.1, 1, 0.3, 0.2},
	generated: bind((*ringdown.Solver).Fit, (*ringdown.Solver).FitBatch),
	row:       func(i, rows float64) []float64 { return []float64{10 * i / rows} },
	predict: func(dst, p []float64, x [][]float64) {
		for i, t := range x[0] {
			dst[i] = p[0]*math.Exp(-p[1]*t)*math.Sin(p[2]*t+p[3]) + p[4]
		}
	},
	jacobian: func(dst, p []float64, x [][]float64) {
		for i, t := range x[0] {
			e := math.Exp(-p[1] * t)
			s, c := math.Sincos(p[2]*t + p[3])
			g := dst[5*i:][:5]
			g[0], g[1], g[2], g[3], g[4] = e*s, -p[0]*t*e*s, p[0]*e*c*t, p[0]*e*c, 1
		}
	},
}

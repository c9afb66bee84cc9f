package rk

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
)

// The implicit method is Rodas5P, a Rosenbrock method of order 5 that is L-stable: see Steinebach, BIT Numerical Mathematics 63, 27 (2023).
// It needs no iteration, so a step is straight-line code. With the states' Jacobian J, stage s solves
//
//	(I/(γh) - J)·kₛ = f(t + cₛh, y + Σ aₛⱼkⱼ) + Σ bₛⱼkⱼ/h + dₛh·∂f/∂t
//
// The step ends at the last stage's point plus its k, which is also the estimate of the error. The sensitivities
// are the derivatives of that step, so they use the same factors, and have ∂J/∂p·kₛ on the right side too.

const gamma = 0.21193756319429014

var (
	lastWeights = []float64{-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, 0.030198172008377946, 1, 1}

	rosenbrock = []struct {
		c, d float64
		a, b []float64
	}{
		{0, gamma, nil, nil},
		{0.6358126895828704, -0.42387512638858027, []float64{3}, []float64{-14.155112264123755}},
		{0.4095798393397535, -0.3384627126235924, []float64{2.849394379747939, 0.45842242204463923}, []float64{-17.97296035885952, -2.859693295451294}},
		{
			0.9769306725060716, 1.8046452872882734, []float64{-6.954028509809101, 2.489845061869568, -10.358996098473584},
			[]float64{147.12150275711716, -1.41221402718213, 71.68940251302358},
		},
		{
			0.4288403609558664, 2.325825639765069, []float64{2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641},
			[]float64{165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306},
		},
		{1, 0, lastWeights, []float64{24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125, -0.6610691825249471}},
		{1, 0, lastWeights, []float64{30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783, -19.097331116725623, -28.087943162872662}},
		{
			1, 0, lastWeights,
			[]float64{37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047, -40.06618937091002, -54.66780262877968, -9.48861652309627},
		},
	}
)

// implicitSlack is how many times the tolerance the estimate may be. It is that of a solution of order 4, and the step goes on with the one of order 5.
const implicitSlack = 10

// Implicit returns a step of that method.
func (p *Problem) Implicit() *kernel.Kernel {
	g, s, n := p.G, p.newStep("Implicit", "tries a step of the implicit method"), p.States
	perLength, byTime := g.Inv(s.length), s.atBeginning(p.ByTime)
	factors := s.factorise(s.times(1/gamma, perLength))
	var jacobianBy, stages []vector
	for _, derivative := range p.JacobianBy {
		jacobianBy = append(jacobianBy, s.atBeginning(derivative))
	}
	point := make(vector, len(s.y))
	for _, stage := range rosenbrock {
		for i, y := range s.y {
			point[i] = g.Add(y, s.combine(stage.a, stages, i))
		}
		k := s.at(stage.c, point, p.Rates)
		for i := range k {
			k[i] = g.Add(k[i], g.Add(g.Mul(s.times(stage.d, s.length), byTime[i]), g.Mul(perLength, s.combine(stage.b, stages, i))))
		}
		factors.solve(k[:n])
		for param, derivative := range jacobianBy {
			side := k[(1+param)*n:][:n]
			for e, element := range derivative {
				side[e/n] = g.Add(side[e/n], g.Mul(element, k[e%n]))
			}
			factors.solve(side)
		}
		stages = append(stages, k)
		s.computeNext(k)
	}
	last := stages[len(stages)-1]
	for i := range point {
		point[i] = g.Add(point[i], last[i])
	}
	// The error goes as h⁵. Its fourth root changes the length a little too boldly, but is cheap.
	leaving := s.atBeginning(p.Rates)
	squares := s.norm(s.weights(point, leaving), func(i int) *expr.Node { return last[i] })
	s.finish(s.eighthRoot(g.Div(g.Const(implicitSlack*implicitSlack), squares)), point, slices.Concat(leaving, s.jacobian, slices.Concat(jacobianBy...), byTime), point)
	return &s.kernel
}

// lu is the LU factorisation of σI - J, with the pivots' reciprocals on the diagonal. An element that is sure to be zero costs nothing.
// It has no pivoting: a poor pivot shows in the estimate of the error, and the shorter step that follows makes σ outweigh J.
type lu struct {
	g    *expr.Graph
	rows []vector
}

func (s *step) factorise(shift *expr.Node) lu {
	g, f := s.G, lu{g: s.G}
	for row := range slices.Chunk(s.jacobian, s.States) {
		negated := make(vector, len(row))
		for j, element := range row {
			negated[j] = g.Neg(element)
		}
		negated[len(f.rows)] = g.Add(shift, negated[len(f.rows)])
		f.rows = append(f.rows, negated)
	}
	for k, pivot := range f.rows {
		pivot[k] = g.Inv(pivot[k])
		for _, row := range f.rows[k+1:] {
			row[k] = g.Mul(row[k], pivot[k])
			for j := k + 1; j < len(row); j++ {
				row[j] = g.Sub(row[j], g.Mul(row[k], pivot[j]))
			}
		}
	}
	return f
}

// solve replaces a right side by its solution.
func (f lu) solve(x vector) {
	g := f.g
	for i, row := range f.rows {
		for j := range i {
			x[i] = g.Sub(x[i], g.Mul(row[j], x[j]))
		}
	}
	for i, row := range slices.Backward(f.rows) {
		for j := len(x) - 1; j > i; j-- {
			x[i] = g.Sub(x[i], g.Mul(row[j], x[j]))
		}
		x[i] = g.Mul(x[i], row[i])
	}
}

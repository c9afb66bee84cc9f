package expr

import (
	"math"
	"slices"
)

// Rotation is a call of the function rotation.
type Rotation struct {
	// Arguments has an angle, an axis times its angle, or a quaternion.
	Arguments []*Node
	// parts are what formulas use of it: the elements of a 3 by 3 matrix, or an angle's cosine and sine.
	parts []*Node
}

// rotation returns the matrix.
func (r *reading) rotation(name token, args []operand) operand {
	g, x := r.Graph, r.reals(name, args)[0]
	turn, matrix := Rotation{Arguments: x.binding().Nodes}, Binding{Shape: Shape{3, 3}}
	switch w := turn.Arguments; x.shape {
	case Shape{}:
		cos, sin := g.Call("cos", w[0]), g.Call("sin", w[0])
		turn.parts, matrix = []*Node{cos, sin}, Binding{Shape: Shape{2, 2}, Nodes: []*Node{cos, g.Neg(sin), sin, cos}}
	case Shape{Rows: 3}:
		a, b, _ := g.rodrigues(w)
		turn.parts = g.rotationMatrix(a, b, w)
		matrix.Nodes = turn.parts
	case Shape{Rows: 4}:
		factor := g.Div(g.Const(2), g.sumOfSquares(w))
		turn.parts = g.rotationMatrix(g.Mul(factor, w[0]), factor, w[1:])
		matrix.Nodes = turn.parts
	default:
		r.faultf(x.start, "rotation needs an angle, a vector of 3 (an axis times its angle) or a vector of 4 (a quaternion), but this is %s", x.shape)
		return r.faulty(name.start)
	}
	r.Rotations = append(r.Rotations, turn)
	return matrix.operand(token{})
}

// rodrigues returns sin θ/θ, (1 - cos θ)/θ² and (θ - sin θ)/θ³, for θ = |w|. It writes them in cos(θ/2) and sinc(θ/2), which are smooth in θ².
func (g *Graph) rodrigues(w []*Node) (a, b, c *Node) {
	cos, sinc, slope := g.halfAngle(w)
	b = g.Mul(g.Const(0.5), g.Square(sinc))
	return g.Mul(cos, sinc), b, g.Mul(g.Const(0.5), g.Add(g.Mul(cos, slope), b))
}

// halfAngle returns cos √s, sinc √s and the latter's derivative by s, for s = θ²/4.
func (g *Graph) halfAngle(w []*Node) (cos, sinc, slope *Node) {
	s := g.Mul(g.Const(0.25), g.sumOfSquares(w))
	return g.Call("cosroot", s), g.Call("sincroot", s), g.Call("dsincroot", s, g.Const(1))
}

// BySeries returns a function that writes the half angle's functions as Taylor's series, for which a pass waits less than half as
// long. They are NaN beyond a whole turn. The Arguments are singular there, so a descent has no business beyond it.
func (turn Rotation) BySeries(g *Graph) func(*Node) *Node {
	// At a whole turn the first term that is left out is below the roundoff.
	const terms = 15

	cos, sinc, slope := g.halfAngle(turn.Arguments)
	var ofCos, ofSinc, ofSlope []*Node
	for k, term := 0.0, 1.0; k < terms; k, term = k+1, -term/((2*k+1)*(2*k+2)) {
		ofCos, ofSinc = append(ofCos, g.Const(term)), append(ofSinc, g.Const(term/(2*k+1)))
		if k > 0 {
			ofSlope = append(ofSlope, g.Const(k*term/(2*k+1)))
		}
	}
	s := cos.Args[0]
	ofSinc[0] = g.If(g.LessEq(s, g.Const(math.Pi*math.Pi)), ofSinc[0], g.Const(math.NaN()))
	return g.Substituter(map[*Node]*Node{cos: g.estrin(s, ofCos), sinc: g.estrin(s, ofSinc), slope: g.estrin(s, ofSlope)})
}

// estrin returns the polynomial with those coefficients, the constant first, by Estrin's scheme, which has the shortest chain of operations.
func (g *Graph) estrin(x *Node, coefficients []*Node) *Node {
	if len(coefficients) == 1 {
		return coefficients[0]
	}
	var pairs []*Node
	for pair := range slices.Chunk(append(coefficients, g.Const(0))[:(len(coefficients)+1)&^1], 2) {
		pairs = append(pairs, g.Add(pair[0], g.Mul(pair[1], x)))
	}
	return g.estrin(g.Square(x), pairs)
}

// crossed returns the elements of the matrix [v]×, which multiplies as cross(v, ·) does.
func (g *Graph) crossed(v []*Node) []*Node {
	zero := g.Const(0)
	return []*Node{zero, g.Neg(v[2]), v[1], v[2], zero, g.Neg(v[0]), g.Neg(v[1]), v[0], zero}
}

// rotationMatrix returns the elements of I + a·[v]× + b·[v]×².
func (g *Graph) rotationMatrix(a, b *Node, v []*Node) (elements []*Node) {
	for e, skew := range g.crossed(v) {
		if i, j := e/3, e%3; i == j {
			elements = append(elements, g.Sub(g.Const(1), g.Mul(b, g.Add(g.Square(v[(i+1)%3]), g.Square(v[(i+2)%3])))))
		} else {
			elements = append(elements, g.Add(g.Mul(b, g.Mul(v[i], v[j])), g.Mul(a, skew)))
		}
	}
	return elements
}

func (g *Graph) sumOfSquares(v []*Node) *Node {
	sum := g.Const(0)
	for _, n := range v {
		sum = g.Add(sum, g.Square(n))
	}
	return sum
}

// IsOnlyUse reports whether the Arguments are distinct parameters, and the formulas depend on those only through the matrix.
func (turn Rotation) IsOnlyUse(formulas []*Node) bool {
	var params ParamSet
	for _, n := range turn.Arguments {
		if n.Op != Param || params.Has(n.Index) {
			return false
		}
		params = params.With(n.Index)
	}
	ends := Frontier(formulas, func(n *Node) bool { return len(n.Args) == 0 || slices.Contains(turn.parts, n) })
	return !slices.ContainsFunc(ends, func(n *Node) bool { return len(n.Args) == 0 && n.Params.Meets(params) })
}

// Turned returns the derivatives of the formulas by a further small turn δ about one of the three axes, which makes
// the matrix (I + [δ]×)·R. Their parts are the formulas' own, since a turned point is made of the point's coordinates.
func (turn Rotation) Turned(g *Graph, formulas []*Node, axis int) (derivatives []*Node) {
	delta, turned := g.Var(0, "turn"), map[*Node]*Node{}
	for column := range 3 {
		from, to := turn.parts[(axis+1)%3*3+column], turn.parts[(axis+2)%3*3+column]
		turned[from], turned[to] = g.Sub(from, g.Mul(delta, to)), g.Add(to, g.Mul(delta, from))
	}
	turnBy, atZero := g.Substituter(turned), g.Substituter(map[*Node]*Node{delta: g.Const(0)})
	for _, f := range formulas {
		derivatives = append(derivatives, atZero(g.Derivative(turnBy(f), delta)))
	}
	return derivatives
}

// Rate returns the derivative of that turn by element k of the Arguments w, which are an axis times
// its angle. The matrix of these is the left Jacobian, a·I + b·[w]× + c·w·wᵀ with Rodrigues' coefficients.
func (turn Rotation) Rate(g *Graph, axis, k int) *Node {
	w := turn.Arguments
	a, b, c := g.rodrigues(w)
	if axis != k {
		a = g.Mul(b, g.crossed(w)[3*axis+k])
	}
	return g.Add(a, g.Mul(c, g.Mul(w[axis], w[k])))
}

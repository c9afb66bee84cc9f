package expr

import "math"

// Evaluator interprets formulas. Generated code does not use it: it folds
// constants, and serves tests and the generic baseline.
type Evaluator struct {
	order  []*Node
	args   [][]int
	roots  []int
	values []float64
}

// NewEvaluator prepares the roots for evaluation.
func NewEvaluator(roots ...*Node) *Evaluator {
	e := &Evaluator{order: Sorted(roots...)}
	e.values = make([]float64, len(e.order))
	place := make(map[*Node]int, len(e.order))
	for i, n := range e.order {
		place[n] = i
		args := make([]int, len(n.Args))
		for j, a := range n.Args {
			args[j] = place[a]
		}
		e.args = append(e.args, args)
	}
	for _, r := range roots {
		e.roots = append(e.roots, place[r])
	}
	return e
}

// Eval writes the value of each root to dst, with 1 and 0 for true and false.
// leaf gives the values of the leaves other than constants. A summary or a
// user's function is NaN.
func (e *Evaluator) Eval(dst []float64, leaf func(*Node) float64) {
	buffer := make([]float64, maxArgs)
	for i, n := range e.order {
		switch {
		case n.Op == Const:
			e.values[i] = n.Value
		case len(n.Args) == 0:
			e.values[i] = leaf(n)
		default:
			args := buffer[:len(n.Args)]
			for j, place := range e.args[i] {
				args[j] = e.values[place]
			}
			e.values[i] = operate(n, args)
		}
	}
	for i, place := range e.roots {
		dst[i] = e.values[place]
	}
}

// Eval returns the value of one formula.
func Eval(n *Node, leaf func(*Node) float64) float64 {
	var value [1]float64
	NewEvaluator(n).Eval(value[:], leaf)
	return value[0]
}

func operate(n *Node, a []float64) float64 {
	truth := func(b bool) float64 {
		if b {
			return 1
		}
		return 0
	}
	switch n.Op {
	case Neg:
		return -a[0]
	case Add:
		return a[0] + a[1]
	case Sub:
		return a[0] - a[1]
	case Mul:
		return a[0] * a[1]
	case Chain:
		if a[0] == 0 || a[1] == 0 {
			return 0
		}
		return a[0] * a[1]
	case Div:
		return a[0] / a[1]
	case Pow:
		return math.Pow(a[0], a[1])
	case If:
		if a[0] != 0 {
			return a[1]
		}
		return a[2]
	case Less:
		return truth(a[0] < a[1])
	case LessEq:
		return truth(a[0] <= a[1])
	case Equal:
		return truth(a[0] == a[1])
	case NotEqual:
		return truth(a[0] != a[1])
	case And:
		return min(a[0], a[1])
	case Or:
		return max(a[0], a[1])
	default:
		if n.Op == Call && n.Func.eval != nil {
			return n.Func.eval(a)
		}
		return math.NaN()
	}
}

package search

import (
	"math"
	"strconv"
	"strings"

	rt "github.com/optgen/optgen/runtime"
)

// scene is what a guess is evaluated on, besides the parameters.
type scene struct {
	rows      [2]int // of the data
	frequency float64
}

// evaluate returns the value of a formula in the notation of problem.Guess, or NaN if it is not well formed.
func (s *searcher) evaluate(formula string, x []float64, at scene) float64 {
	// The first places of the stack are never used, so that any word can read three operands.
	const bottom = 3
	var stack [64]float64
	top := bottom
	for formula != "" {
		var word string
		word, formula, _ = strings.Cut(formula, " ")
		value, operands := s.operate(word, stack[top-3], stack[top-2], stack[top-1])
		if operands == 0 {
			value = s.operand(word, x, at)
		}
		if top -= operands; top < bottom || top == len(stack) {
			return math.NaN()
		}
		stack[top] = value
		top++
	}
	return rt.If(top == bottom+1, stack[bottom], math.NaN())
}

// operate applies an operator to the top of the stack, of which c is uppermost. Any other word takes no operands.
func (s *searcher) operate(word string, a, b, c float64) (value float64, operands int) {
	switch word {
	case "neg":
		return -c, 1
	case "abs":
		return math.Abs(c), 1
	case "exp":
		return math.Exp(c), 1
	case "log":
		return math.Log(c), 1
	case "sin":
		return math.Sin(c), 1
	case "+":
		return b + c, 2
	case "-":
		return b - c, 2
	case "*":
		return b * c, 2
	case "/":
		return b / c, 2
	case "^":
		return math.Pow(b, c), 2
	case "root":
		return root(b, c), 2
	case "near":
		return b + s.random.offset()*(c-b), 2
	case "min":
		return min(b, c), 2
	case "max":
		return max(b, c), 2
	case "hypot":
		return math.Hypot(b, c), 2
	case "<":
		return rt.If(b < c, 1, 0), 2
	case "if":
		return rt.If(a != 0, b, c), 3
	}
	return 0, 0
}

// root returns |base|^power, with the base's sign if the power or its reciprocal is odd.
func root(base, power float64) float64 {
	// A reciprocal such as 0.333333 has only the digits that were written.
	const written = 1e-4
	size := math.Pow(math.Abs(base), power)
	if degree := max(math.Abs(power), 1/math.Abs(power)); math.Abs(math.Mod(degree, 2)-1) < written {
		return math.Copysign(size, base)
	}
	return size
}

func (s *searcher) operand(word string, x []float64, at scene) float64 {
	switch word {
	case "":
		return math.NaN()
	case "size":
		return s.random.size()
	case "angle":
		return math.Pi * (2*s.random.uniform() - 1)
	case "frequency":
		return at.frequency
	}
	if word[0] <= '9' {
		number, err := strconv.ParseFloat(word, 64)
		return rt.If(err == nil, number, math.NaN())
	}
	switch i, err := strconv.Atoi(word[1:]); {
	case err != nil:
	case word[0] == 'p':
		return x[i]
	case word[0] == 'k':
		return s.e.Input(i)
	case word[0] == 'a', word[0] == 'b':
		return s.e.Problem().Cell(at.rows[word[0]-'a'], i)
	}
	return math.NaN()
}

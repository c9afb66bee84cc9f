// Package tape evaluates and differentiates formulas that are too long to compile.
//
// A tape lists the formulas' operations, each after its arguments. Generated code interprets it, and gives
// each operation's value and its slopes: the derivatives by its own arguments. The chain rule is applied
// here, as the program runs (automatic differentiation), so no derivative of a whole formula is ever written out.
package tape

import (
	"strconv"
	"strings"
	"sync"
)

// Text is a tape as the generator writes it. Its lists are numbers parted by white space, since a long string costs the compiler next to nothing.
//
// An evaluation fills one array: first the leaves, then the constants, then the value of each operation in turn. A list refers to
// a leaf or a constant by the negative of its index, and to an operation by how far back it lies, which is usually a short number.
type Text struct {
	// Leaves has the index of the parameter that each leaf is, or -1. Params counts the model's parameters.
	Leaves []int
	Params int
	// Constants has their values.
	Constants string
	// Operations has the number of each one's form, and then refers to its arguments.
	Operations string
	// Results refers to the value of each formula, from the end of the array.
	Results string

	// Forms has a letter for each argument of each form: s if the form has a slope by it, and otherwise a hyphen.
	Forms []string
	// Values carries out operations whose arguments are indices into v, and stores their values from v[i] on.
	Values func(v []float64, i int, ops []int32)
	// Slopes does the same, and fills s with the slopes in turn. It is nil if no formula is differentiated.
	Slopes func(v []float64, i int, ops []int32, s []float64)
}

// Tape is safe from any goroutine. It reads its Text when it is first used, and then allocates only for a goroutine's work space.
type Tape struct {
	text *Text
	once sync.Once

	constants    []float64
	ops, results []int32
	first, size  int // the index of the first operation's value, and the length of the array
	edges        []edge
	spans        []span // of each result
	backward     bool   // a sweep back from each result is less work than one forward from each parameter
	spare        sync.Pool
}

// edge says that the value at one index has a slope by that at another. The edges are in the order of the slopes.
type edge struct{ of, by int32 }

// span is a range of edges that has all those on which a result depends.
type span struct{ from, to int32 }

// work is the memory of one evaluation.
type work struct{ values, slopes, sums []float64 }

// New returns the tape of a text, which the generator wrote, so that no entry is faulty.
func New(text *Text) *Tape { return &Tape{text: text} }

func (t *Tape) read() {
	for field := range strings.FieldsSeq(t.text.Constants) {
		x, _ := strconv.ParseFloat(field, 64)
		t.constants = append(t.constants, x)
	}
	t.first = len(t.text.Leaves) + len(t.constants)
	t.size = t.first
	spans := make([]span, t.first) // of every value
	t.ops = integers(t.text.Operations)
	for rest := t.ops; len(rest) > 0; t.size++ {
		form := t.text.Forms[rest[0]]
		args, from := rest[1:][:len(form)], int32(len(t.edges))
		for i := range args {
			if args[i] = t.index(args[i]); form[i] == 's' {
				t.edges = append(t.edges, edge{int32(t.size), args[i]})
				if int(args[i]) >= t.first {
					from = min(from, spans[args[i]].from)
				}
			}
		}
		spans, rest = append(spans, span{from, int32(len(t.edges))}), rest[1+len(form):]
	}
	var backward int64
	for _, reference := range integers(t.text.Results) {
		result := t.index(reference)
		t.results, t.spans = append(t.results, result), append(t.spans, spans[result])
		backward += int64(spans[result].to - spans[result].from)
	}
	t.backward = backward <= int64(t.text.Params)*int64(len(t.edges))
}

// index resolves a reference that is made at the present end of the array.
func (t *Tape) index(reference int32) int32 {
	if reference <= 0 {
		return -reference
	}
	return int32(t.size) - reference
}

func integers(list string) (numbers []int32) {
	for field := range strings.FieldsSeq(list) {
		n, _ := strconv.ParseInt(field, 10, 32)
		numbers = append(numbers, int32(n))
	}
	return numbers
}

// begin returns a work space that has the leaves and the constants. Put it back in spare.
func (t *Tape) begin(leaves []float64) *work {
	t.once.Do(t.read)
	w, ok := t.spare.Get().(*work)
	if !ok {
		w = &work{values: make([]float64, t.size)}
		copy(w.values[len(leaves):], t.constants)
	}
	copy(w.values, leaves)
	return w
}

// Values sets dst to the value of each formula.
func (t *Tape) Values(dst []float64, leaves ...float64) {
	w := t.begin(leaves)
	t.text.Values(w.values, t.first, t.ops)
	for j, result := range t.results {
		dst[j] = w.values[result]
	}
	t.spare.Put(w)
}

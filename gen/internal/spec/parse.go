package spec

import (
	"github.com/optgen/optgen/gen/internal/expr"
)

// topKeys are the keys of a spec.
var topKeys = []string{
	"name", "description", "data", "inputs", "constants", "parameters", "let",
	"model", "residual", "residuals", "objective", "linear", "method", "line_search", "search",
	"sigma", "absolute_sigma", "sigma_x", "covariance", "loss", "constraints", "constraint_method",
	"functions", "derived", "where", "missing", "time", "states", "targets", "stack", "tables", "priors",
}

// reader holds what is known while a spec's values are turned into a Model.
type reader struct {
	source *source
	errs   *Errors
	model  *Model
	parser expr.Parser
	top    map[string]*value

	names     map[string]*symbol
	declared  []*symbol // in the order of declaration
	funcs     map[string]*expr.Func
	macros    map[string]*expr.Macro
	ambiguous map[string]bool // names that are declared twice

	// What the formulas that drive the fit mention, and what the derived ones do.
	fitted, reported expr.Mentions
	// onLeft has what is named on the left side of a model, in the order in which they are written.
	onLeft []*expr.Node

	// These two keep one error from causing others.
	namesLost    bool // some declarations could not be read, so an unknown name may be no error
	mentionsLost bool // some formulas could not be read, so an unused parameter may be no error
}

// Parse reads and checks a spec. filename is for messages and the default package
// name. method, unless it is empty, overrides the spec's. The error is an *Errors.
func Parse(filename string, src []byte, method string) (*Model, error) {
	errs := &Errors{File: filename}
	text := readSource(src, errs)
	if text == nil {
		return nil, errs
	}
	root := readTree(text, errs)
	if root == nil {
		return nil, errs
	}
	if root.kind != mapping {
		errs.Addf(root.pos, "a spec must be a YAML mapping, with keys such as data, parameters and model")
		return nil, errs
	}
	graph := &expr.Graph{}
	r := &reader{
		source: text, errs: errs, parser: expr.Parser{Graph: graph},
		model: &Model{File: filename, Graph: graph, Keys: map[string]Pos{}},
		names: map[string]*symbol{}, funcs: map[string]*expr.Func{}, macros: map[string]*expr.Macro{}, ambiguous: map[string]bool{},
	}
	r.read(root)
	r.overrideMethod(method)
	if err := errs.Err(); err != nil {
		return nil, err
	}
	r.findRotations()
	r.findObserved()
	return r.model, nil
}

// read takes the keys in the order in which they depend on each other, whatever their order in the file.
func (r *reader) read(root *value) {
	top, complete := r.fields(root, topKeys)
	r.top, r.mentionsLost = top, !complete
	r.namesLost = !complete && mayDeclare(root, top)
	for key, v := range top {
		r.model.Keys[key] = v.pos
	}
	r.readName()
	r.readDescription()
	r.readFunctions()

	r.declareNames()
	r.defineTables()
	r.defineColumns()
	r.defineConstants()
	r.defineInputs()
	params := r.defineParams()
	r.defineStates()
	r.defineLets()
	for _, p := range params {
		r.readStartAndBounds(p)
	}

	r.readProblem(complete)
	r.readSigmas()
	r.readStates()
	r.checkHeld()
	r.readSelection()
	r.readPriors()
	r.readConstraints()
	r.defineDerived()
	r.readOptions()
	r.readTargets()
	r.readLinear()
	r.readLoss()
	r.findNoise()

	r.checkParams(params)
	r.checkCombinations()
	r.checkTables()
	r.model.Picks = r.parser.Picks
}

// mayDeclare reports whether a top-level entry that was refused looks like declarations.
func mayDeclare(root *value, read map[string]*value) bool {
	used := map[*value]bool{}
	for _, v := range read {
		used[v] = true
	}
	for _, e := range root.entries {
		if !used[e.value] && e.value.kind != scalar {
			return true
		}
	}
	return false
}

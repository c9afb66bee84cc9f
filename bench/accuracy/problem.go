package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// givenStarts is the number of starts in a file.
const givenStarts = 2

// problem is what one .dat file says.
type problem struct {
	path string

	equations []string // any constants, and last the model, in the file's notation
	params    []string
	starts    [givenStarts][]float64

	certified, stdErr []float64
	rss               float64

	observations int
	columns      []string
	data         [][]float64
}

var (
	// A parameter's line has its name, the starts, its certified value and its standard deviation.
	parameterLine = regexp.MustCompile(`^(\w+)\s*=((?:\s+[-+.\d][-+.\dEe]*){4})$`)
	// The line above the data has nothing but names. An earlier "Data:" counts the responses.
	columnsLine = regexp.MustCompile(`^Data:((?:\s+[A-Za-z]\w*)+)$`)
	errorTerm   = regexp.MustCompile(`\+\s*e$`)
	notation    = strings.NewReplacer("[", "(", "]", ")", "arctan", "atan", "arcsin", "asin", "arccos", "acos")
)

func readProblem(path string) (*problem, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parseProblem(path, string(text))
}

func parseProblem(path, text string) (*problem, error) {
	p := &problem{path: path, rss: math.NaN()}
	inModel := false
	for i, line := range strings.Split(text, "\n") {
		var err error
		switch line = strings.TrimSpace(line); {
		case line == "":
		case strings.HasPrefix(line, "Model:"):
			inModel = true
		case inModel:
			p.addToModel(line)
			inModel = !p.hasModel()
		case p.columns != nil:
			err = p.addRow(line)
		case p.hasModel():
			err = p.addFact(line)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", path, i+1, err)
		}
	}
	if err := p.check(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

// addToModel skips the prose above the first equation. A line without "=" continues an equation.
func (p *problem) addToModel(line string) {
	if strings.Contains(line, "=") {
		p.equations = append(p.equations, line)
	} else if n := len(p.equations); n > 0 {
		p.equations[n-1] += " " + line
	}
}

func (p *problem) hasModel() bool {
	return len(p.equations) > 0 && errorTerm.MatchString(p.equations[len(p.equations)-1])
}

// addFact reads a line between the model and the data.
func (p *problem) addFact(line string) (err error) {
	if m := parameterLine.FindStringSubmatch(line); m != nil {
		p.params = append(p.params, m[1])
		return appendNumbers(m[2], &p.starts[0], &p.starts[1], &p.certified, &p.stdErr)
	}
	if m := columnsLine.FindStringSubmatch(line); m != nil {
		p.columns = strings.Fields(m[1])
		p.data = make([][]float64, len(p.columns))
	}
	switch label, value, _ := strings.Cut(line, ":"); label {
	case "Residual Sum of Squares":
		p.rss, err = strconv.ParseFloat(strings.TrimSpace(value), 64)
	case "Number of Observations":
		p.observations, err = strconv.Atoi(strings.TrimSpace(value))
	}
	return err
}

func (p *problem) addRow(line string) error {
	var columns []*[]float64
	for i := range p.data {
		columns = append(columns, &p.data[i])
	}
	return appendNumbers(line, columns...)
}

// appendNumbers appends one of the line's numbers to each list.
func appendNumbers(line string, lists ...*[]float64) error {
	fields := strings.Fields(line)
	if len(fields) != len(lists) {
		return fmt.Errorf("%q is not a row of %d numbers", line, len(lists))
	}
	for i, field := range fields {
		x, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return fmt.Errorf("%q is not a number", field)
		}
		*lists[i] = append(*lists[i], x)
	}
	return nil
}

func (p *problem) check() error {
	switch {
	case !p.hasModel():
		return errors.New(`there is no "Model:" with an equation that ends in "+ e"`)
	case len(p.params) == 0:
		return errors.New("there is no line with a parameter's two starts, certified value and standard deviation")
	case math.IsNaN(p.rss):
		return errors.New(`there is no "Residual Sum of Squares:"`)
	case len(p.columns) == 0:
		return errors.New(`there is no "Data:" with the columns' names`)
	case len(p.data[0]) != p.observations:
		return fmt.Errorf(`there are %d rows, but "Number of Observations:" is %d`, len(p.data[0]), p.observations)
	}
	return nil
}

func (p *problem) name() string {
	return strings.TrimSuffix(filepath.Base(p.path), filepath.Ext(p.path))
}

// spec translates the model. It gives no start, as the fits bring their own.
func (p *problem) spec() string {
	var constants []string
	last := len(p.equations) - 1
	for _, equation := range p.equations[:last] {
		constants = append(constants, strings.Replace(notation.Replace(equation), "=", ": ", 1))
	}
	model := strings.Replace(notation.Replace(errorTerm.ReplaceAllString(p.equations[last], "")), "=", "~", 1)
	spec := fmt.Sprintf("name: problem\ndata: [%s]\nparameters: {%s: {}}\nmodel: %s\n",
		strings.Join(p.columns, ", "), strings.Join(p.params, ": {}, "), model)
	if len(constants) > 0 {
		spec += "constants:\n  " + strings.Join(constants, "\n  ") + "\n"
	}
	return spec
}

// randomStarts follows the command's documentation. They do not depend on the folder's other files.
func (p *problem) randomStarts(n int) [][]float64 {
	kinds := []struct {
		centre []float64
		spread float64
	}{{p.certified, 0.5}, {p.certified, 1.5}, {p.starts[0], 0.7}}
	random := rand.New(rand.NewPCG(1, 2))
	starts := make([][]float64, n)
	for i := range starts {
		kind := kinds[i%len(kinds)]
		for _, x := range kind.centre {
			starts[i] = append(starts[i], x*math.Exp(kind.spread*random.NormFloat64()))
		}
	}
	return starts
}

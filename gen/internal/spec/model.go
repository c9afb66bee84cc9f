// Package spec turns a YAML spec into a checked model.
package spec

import (
	"math"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Model is a spec that has been read and checked. Constants and `let` names are
// already substituted in its formulas, which all belong to Graph.
type Model struct {
	File        string // as the user named it
	Name        string // a valid name for a Go package
	Description string
	Graph       *expr.Graph
	// Written has the let names and what is fitted, as the spec words them, each on one line.
	Written []string

	Columns []Symbol
	Inputs  []Symbol // one for each number, with names such as "last[0]"
	Tables  []Table
	Params  []Param // one for each number, so a vector has several
	Lets    []Formula
	Derived []Formula // over parameters and inputs

	// A spec has either an Objective, or a row's Residuals and an Output for each of them.
	Residuals []*expr.Node // not yet divided by sigma
	Outputs   []Output
	Objective *expr.Node
	Priors    []Prior
	// Observed is the column that the curves of a stack replace, or nil if the spec can have no stack.
	Observed *expr.Node

	// Picks has the columns that are indices, and Rotations the parameters that stand only for one: each an angle, a vector or a quaternion.
	Picks     []expr.Pick
	Rotations [][]int
	// Turns has the rotations whose axis and angle are three parameters that the residuals use in no other way.
	Turns []expr.Rotation

	// Equations has the states that the fit needs, or is nil. What is fitted uses their tracks.
	Equations *expr.Equations

	Where        *expr.Node // the truth, over data and inputs, of a row's being fitted, or nil
	SkipsMissing bool

	AbsoluteSigma bool
	SigmaX        []ColumnSigma
	Covariance    bool
	Loss          Loss

	Linear           Linear
	Method           *Method // Auto unless the spec names one
	LineSearch       string  // "" unless the spec names one
	GlobalSearch     bool
	Constraints      []Constraint
	ConstraintMethod string // "lagrangian" or "penalty"
	Functions        []Function

	// Targets names the vector extensions that get assembly, and OmitsStack says that FitStack gets none of its own.
	Targets    []string
	OmitsStack bool

	// Keys has the place of the value of each top-level key that the spec has.
	Keys map[string]Pos
}

// Symbol is a column or an input.
type Symbol struct {
	Name string
	Node *expr.Node
	Pos  Pos
}

// Param is one number that is fitted or held fixed.
type Param struct {
	Name     string // such as "k" or "c[2]"
	Vector   string // "c" for "c[2]", and empty for a scalar
	Node     *expr.Node
	Start    *expr.Node // over inputs and summaries, or nil if the spec gives none
	Min, Max float64    // infinite where there is no constant bound
	// Lower and Upper are the bounds that are formulas over inputs and summaries, or nil.
	Lower, Upper *expr.Node
	Fixed        bool
	Pos          Pos
}

// HasMin reports whether the parameter has a lower bound of either kind.
func (p Param) HasMin() bool { return p.Lower != nil || !math.IsInf(p.Min, 0) }

// HasMax reports whether it has an upper one.
func (p Param) HasMax() bool { return p.Upper != nil || !math.IsInf(p.Max, 0) }

// Formula is a named formula.
type Formula struct {
	Name string
	Node *expr.Node
	Pos  Pos
}

// ColumnSigma is the uncertainty of a predictor.
type ColumnSigma struct {
	Column int
	Sigma  *expr.Node // over data and inputs
	Pos    Pos
}

// Loss says what is minimised.
type Loss struct {
	*LossKind
	Scale *expr.Node // of a scaled loss: a constant above zero, or a formula over inputs and summaries
	Side  string     // "", "above" or "below"
}

// Linear is the `linear` key. Whether the listed parameters are linear is checked later.
type Linear struct {
	Auto   bool
	Listed []ParamRef // empty for `none`
}

// ParamRef is a mention of a parameter.
type ParamRef struct {
	Index int
	Pos   Pos
}

// Constraint demands that Left == Right, or else Left <= Right. Both are over parameters and inputs.
type Constraint struct {
	Left, Right *expr.Node
	Equality    bool
	Text        string // as written
	Pos         Pos
}

// Function is a Go function of the user's. Its signature is checked later.
type Function struct {
	Func        *expr.Func
	Derivatives []string // the Go names of its partial derivatives, or empty
	Pos         Pos
}

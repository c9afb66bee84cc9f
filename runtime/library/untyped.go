package library

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	rt "github.com/optgen/optgen/runtime"
)

// Untyped is a generated package's rt.Model. It needs no initialisation, so the linker drops it from a program that does not use it.
type Untyped struct {
	// Model points to the package's variable.
	Model **Model
	// Serve makes a Solver with those options, which holds the marked parameters.
	Serve func(options rt.Options, held []bool) Services

	spare sync.Pool // of Services, for the methods that have no Solver
}

// Name returns the package's.
func (u *Untyped) Name() string { return (*u.Model).name }

// ParamNames returns the name of each parameter.
func (u *Untyped) ParamNames() []string { return slices.Clone((*u.Model).m.ParamNames) }

// ColumnNames returns the name of each column.
func (u *Untyped) ColumnNames() []string { return slices.Clone((*u.Model).m.ColumnNames) }

// InputNames returns the name of each input.
func (u *Untyped) InputNames() []string { return slices.Clone((*u.Model).m.InputNames) }

// TableNames returns the name of each table.
func (u *Untyped) TableNames() (names []string) {
	for _, t := range (*u.Model).tables {
		names = append(names, t.Name)
	}
	return names
}

// DerivedNames returns the name of each derived value.
func (u *Untyped) DerivedNames() []string { return slices.Clone((*u.Model).derived) }

// PerRow counts the residuals of a row.
func (u *Untyped) PerRow() int { return (*u.Model).m.PerRow }

// Start returns the spec's starts for the data.
func (u *Untyped) Start(d rt.Data) ([]float64, error) {
	if err := (*u.Model).checkShape(d); err != nil {
		return nil, err
	}
	s, x := u.borrow(), make([]float64, (*u.Model).m.Params)
	defer u.spare.Put(s)
	s.start(x, d)
	return x, nil
}

// Predict writes the model's right side for each row to dst.
func (u *Untyped) Predict(dst []float64, d rt.Data, params []float64) error {
	if !(*u.Model).m.HasLeftSide {
		return (*u.Model).lacks("Predict", "its spec has no `model`")
	}
	return u.tabulate(Predictions, dst, d, params)
}

// Residuals writes the residuals to dst.
func (u *Untyped) Residuals(dst []float64, d rt.Data, params []float64) error {
	return u.tabulate(Residuals, dst, d, params)
}

// Jacobian writes their derivatives to dst.
func (u *Untyped) Jacobian(dst []float64, d rt.Data, params []float64) error {
	return u.tabulate(Equations, dst, d, params)
}

func (u *Untyped) tabulate(what Request, dst []float64, d rt.Data, params []float64) error {
	m := *u.Model
	if m.m.PerRow == 0 {
		return m.lacks("residuals", "its spec has an objective")
	}
	if err := cmp.Or(m.checkShape(d), m.checkCount("parameters", len(params), m.m.Params)); err != nil {
		return err
	}
	s := u.borrow()
	defer u.spare.Put(s)
	s.tabulate(what, dst, d, params, Errors{})
	return nil
}

func (u *Untyped) borrow() *Services {
	if s, ok := u.spare.Get().(*Services); ok {
		return s
	}
	return new(u.Serve(rt.Options{}, nil))
}

// NewSolver returns a *Solver.
func (u *Untyped) NewSolver(options rt.Options, fixed []bool) (rt.Solver, error) {
	m := *u.Model
	if err := m.checkCount("marks for its parameters", len(fixed), m.m.Params); fixed != nil && err != nil {
		return nil, err
	}
	held := make([]bool, m.m.Params)
	copy(held, fixed)
	return &Solver{untyped: u, model: m, options: options, held: held, services: u.Serve(options, held)}, nil
}

func (m *Model) lacks(what, reason string) error {
	return fmt.Errorf("the model %s has no %s: %s", m.name, what, reason)
}

func (m *Model) checkCount(what string, got, want int) error {
	if got == want {
		return nil
	}
	return fmt.Errorf("the model %s takes %d %s, not %d", m.name, want, what, got)
}

func (m *Model) checkShape(d rt.Data) error {
	if len(d.Covariance) > 0 && !m.m.Correlated {
		return m.lacks("covariance matrix", "its spec lacks that key")
	}
	return cmp.Or(m.checkCount("columns", len(d.Columns), len(m.m.ColumnNames)), m.checkCount("inputs", len(d.Inputs), len(m.m.InputNames)),
		m.checkCount("tables", len(d.Tables), len(m.tables)))
}

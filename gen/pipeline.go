package gen

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/gen/internal/gocode"
	"github.com/optgen/optgen/gen/internal/plan"
	"github.com/optgen/optgen/gen/internal/plan/kernel"
	"github.com/optgen/optgen/gen/internal/shake"
	"github.com/optgen/optgen/gen/internal/spec"
	"github.com/optgen/optgen/gen/internal/vector"
	"github.com/optgen/optgen/templates"
)

// Files generates the package. The result is the same on every run and machine.
func (m *Model) Files() (_ []File, err error) {
	defer refuseTooLarge(m.plan.Model, &err)
	b := newDraft(m)
	for _, step := range []func() error{
		b.foldTemplates,
		b.printModel,
		b.dropUnused,
		b.writeGo,
		b.writeAssembly,
		b.writeAttributes,
	} {
		if err := step(); err != nil {
			return nil, fmt.Errorf("internal error in generating %s: %w", m.Name, err)
		}
	}
	return b.files, nil
}

// refuseTooLarge is deferred by whatever derives formulas. It turns the panic of a full graph into an error at the spec.
func refuseTooLarge(s *spec.Model, err *error) {
	switch fault := recover(); fault {
	case nil:
	case expr.ErrFull:
		faults := spec.Errors{File: s.File}
		faults.Addf(s.Keys["parameters"], "the formulas are too large for %d parameters: %v; put repeated terms in rows of data, or use a Go function", len(s.Params), fault)
		*err = faults.Err()
	default:
		panic(fault)
	}
}

// draft is a package on its way through the pipeline.
type draft struct {
	name, description string
	plan              *plan.Plan
	vector            []*kernel.Kernel       // those that get assembly
	wanted            func(name string) bool // by the templates
	solver            []shake.Source
	model             shake.Source
	files             []File
}

// newDraft decides which kernels get assembly, and tells the templates.
func newDraft(m *Model) *draft {
	p := *m.plan
	p.Library.Name = m.Name
	b := &draft{name: m.Name, description: m.Description, plan: &p, wanted: func(string) bool { return true }}
	vectorised := p.Pass != nil && len(p.Model.Targets) > 0 && !p.Tabled() && lacksVectorForm(&p) == ""
	if p.Block != nil && (!vectorised || vector.Lacks(p.Block.Roots()...) != "") {
		p.Block = nil
	}
	for _, k := range p.Kernels() {
		if vectorised && vector.Lacks(k.Roots()...) == "" {
			b.vector = append(b.vector, k)
		}
	}
	if p.Stack != nil && (!vectorised || slices.ContainsFunc(p.Stack.Kernels(), func(k *kernel.Kernel) bool { return vector.Lacks(k.Roots()...) != "" })) {
		p.Stack = nil
	}
	if !vectorised {
		p.Steps = nil
	}
	for _, name := range plan.StepNames {
		has := slices.ContainsFunc(p.Steps, func(k *kernel.Kernel) bool { return k.Name == name })
		p.Constants = append(slices.Clip(p.Constants), plan.Constant{Name: name + "Exists", Doc: "the integrator has that kernel", Value: plan.Bool(has)})
	}
	p.Constants = append(p.Constants,
		plan.Constant{Name: "stacks", Doc: "FitStack has kernels of its own", Value: plan.Bool(p.Stack != nil)},
		plan.Constant{Name: "hasBlock", Doc: "the library's equations have a kernel", Value: plan.Bool(p.Block != nil)},
		plan.Constant{Name: "vectorised", Doc: "the passes have assembly", Value: plan.Bool(vectorised)})
	return b
}

// lacksVectorForm returns a function that keeps the passes in Go, or "".
func lacksVectorForm(p *plan.Plan) string {
	for _, k := range p.Kernels() {
		if name := vector.Lacks(k.Roots()...); name != "" && k != p.Prepare && k != p.Block {
			return name
		}
	}
	return ""
}

// leadingTemplates come first in the solver, in this order, because they are what a user reads.
var leadingTemplates = []string{"api.go", "batch.go", "evaluate.go", "objective.go", "stats.go", "untyped.go", "fit.go", "pass.go", "link.go"}

func (b *draft) foldTemplates() error {
	entries, err := fs.ReadDir(templates.Solver, "solver")
	if err != nil {
		return err
	}
	names := slices.Clone(leadingTemplates)
	for _, e := range entries {
		name := e.Name()
		if !slices.Contains(names, name) && name != "contract.go" && !strings.HasPrefix(name, "standin") && !strings.HasSuffix(name, "_test.go") {
			names = append(names, name)
		}
	}
	var sources []shake.Source
	for _, name := range names {
		text, err := fs.ReadFile(templates.Solver, "solver/"+name)
		if err != nil {
			return err
		}
		// A checkout on Windows may have changed the line ends.
		sources = append(sources, shake.Source{Name: name, Text: strings.ReplaceAll(string(text), "\r\n", "\n")})
	}
	b.solver, err = shake.Fold(sources, gocode.Literals(b.plan.Constants))
	return err
}

func (b *draft) printModel() error {
	_, missing, err := shake.Prune(b.solver)
	b.wanted = func(name string) bool { return missing[name] }
	b.model = shake.Source{Name: "model.go", Text: "package solver\n\n" + gocode.Model(b.plan, b.wanted)}
	return err
}

func (b *draft) dropUnused() error {
	var roots []string
	for _, k := range b.plan.Kernels() {
		if b.wanted(k.Name) || slices.Contains(b.vector, k) {
			roots = append(roots, k.Name+"Go", "state", "cache", "lanes")
		}
	}
	left, _, err := shake.Prune(append(b.solver, b.model), roots...)
	if err == nil {
		b.solver, b.model = left[:len(left)-1], left[len(left)-1]
	}
	return err
}

func (b *draft) writeGo() error {
	if err := b.addGo("model.go", b.packageComment(), b.model.Text); err != nil {
		return err
	}
	var solver strings.Builder
	for _, source := range b.solver {
		solver.WriteString(source.Text)
	}
	return b.addGo("solver.go", "", solver.String())
}

// writeAttributes marks the files as generated, so that code review folds them. It names each, since the user may add others.
func (b *draft) writeAttributes() error {
	text := attributesHeader + "\n"
	for _, f := range b.files {
		text += "/" + f.Name + " linguist-generated gitlab-generated\n"
	}
	b.files = append(b.files, File{attributesName, []byte(text)})
	return nil
}

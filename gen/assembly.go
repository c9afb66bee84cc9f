package gen

import (
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/amd64"
	"github.com/optgen/optgen/gen/internal/arm64"
	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/gocode"
	"github.com/optgen/optgen/gen/internal/vector"
)

// backEndsFor returns each architecture that gets assembly, with the extensions that the spec's targets name.
func backEndsFor(targets []string) (backEnds []*asm.BackEnd) {
	for _, backEnd := range []asm.BackEnd{*amd64.BackEnd, *arm64.BackEnd} {
		backEnd.Extensions = slices.DeleteFunc(slices.Clone(backEnd.Extensions), func(e *asm.Extension) bool {
			return !slices.Contains(targets, strings.ToLower(e.Name))
		})
		if len(backEnd.Extensions) > 0 {
			backEnds = append(backEnds, &backEnd)
		}
	}
	return backEnds
}

// extensionNames lists the vector extensions of at least one target.
func extensionNames(targets []string) string {
	var names []string
	for _, backEnd := range backEndsFor(targets) {
		for _, e := range backEnd.Extensions {
			names = append(names, e.Name)
		}
	}
	if len(names) == 1 {
		return names[0]
	}
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

// writeAssembly writes the kernels for each architecture, their declarations, and what stands for them on all others.
func (b *draft) writeAssembly() error {
	backEnds, kernels, elsewhere := backEndsFor(b.plan.Model.Targets), b.plan.Kernels(), ""
	if len(b.vector) > 0 {
		layout := vector.Layout{SlotBytes: 8 * b.plan.State.Lanes, BlockRows: b.plan.BlockRows()}
		var architectures []string
		for _, backEnd := range backEnds {
			add := func(prefix, code string) {
				b.files = append(b.files, File{prefix + backEnd.GOARCH + ".s", []byte(Header + "\n\n//go:build !purego\n\n" + code)})
			}
			if add("kernel_", backEnd.Assemble(vector.Float64, layout, b.vector...)); b.plan.Stack != nil {
				add("stack_", backEnd.AssembleStack(b.plan.Stack))
			}
			if len(b.plan.Steps) > 0 {
				add("steps_", backEnd.AssembleSteps(b.plan.Steps))
			}
			architectures = append(architectures, backEnd.GOARCH)
		}
		declarations, anyOf := gocode.Dispatch(backEnds, kernels, b.vector, b.wanted)+gocode.Steps(b.plan.Steps, true), strings.Join(architectures, " || ")
		if len(architectures) > 1 {
			anyOf = "(" + anyOf + ")"
		}
		if b.plan.Stack != nil {
			declarations += gocode.Stack(b.plan.Stack)
		}
		if err := b.addGo("kernel_asm.go", "//go:build "+anyOf+" && !purego\n\n", declarations); err != nil {
			return err
		}
		elsewhere = "//go:build !" + anyOf + " || purego\n\n"
	}
	dispatch := gocode.Dispatch(nil, kernels, nil, b.wanted) + gocode.Steps(b.plan.Steps, false)
	if b.plan.Stack != nil {
		dispatch += gocode.Stack(nil)
	}
	if dispatch == "" {
		return nil
	}
	return b.addGo("kernel_other.go", elsewhere, dispatch)
}

package gen

import (
	"strings"

	"github.com/optgen/optgen/gen/internal/amd64"
	"github.com/optgen/optgen/gen/internal/arm64"
	"github.com/optgen/optgen/gen/internal/asm"
	"github.com/optgen/optgen/gen/internal/gocode"
	"github.com/optgen/optgen/gen/internal/vector"
)

// backEnds has each architecture that gets assembly.
var backEnds = []*asm.BackEnd{amd64.BackEnd, arm64.BackEnd}

// extensionNames lists the vector extensions that a vectorised model uses.
func extensionNames() string {
	var names []string
	for _, backEnd := range backEnds {
		for _, e := range backEnd.Extensions {
			names = append(names, e.Name)
		}
	}
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}

// writeAssembly writes the kernels and their dispatch for each architecture, and the dispatch for all others.
func (b *draft) writeAssembly() error {
	kernels, elsewhere := b.plan.Kernels(), ""
	if len(b.vector) > 0 {
		const constraint = "//go:build !purego\n\n"
		layout := vector.Layout{StateSize: b.plan.State.Size, BlockRows: b.plan.BlockRows()}
		var architectures []string
		for _, backEnd := range backEnds {
			name := "kernel_" + backEnd.GOARCH
			b.files = append(b.files, File{name + ".s", []byte(Header + "\n\n" + constraint + backEnd.Assemble(vector.Float64, layout, b.vector...))})
			dispatch := gocode.Dispatch(backEnd, kernels, b.vector, b.wanted)
			if stack := b.plan.Stack; stack != nil {
				b.files = append(b.files, File{"stack_" + backEnd.GOARCH + ".s", []byte(Header + "\n\n" + constraint + backEnd.AssembleStack(stack))})
				dispatch += gocode.Stack(stack)
			}
			if err := b.addGo(name+".go", constraint, dispatch); err != nil {
				return err
			}
			architectures = append(architectures, backEnd.GOARCH)
		}
		elsewhere = "//go:build !(" + strings.Join(architectures, " || ") + ") || purego\n\n"
	}
	dispatch := gocode.Dispatch(&asm.BackEnd{}, kernels, nil, b.wanted)
	if b.plan.Stack != nil {
		dispatch += gocode.Stack(nil)
	}
	if dispatch == "" {
		return nil
	}
	return b.addGo("kernel_other.go", elsewhere, dispatch)
}

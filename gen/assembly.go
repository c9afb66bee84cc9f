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

// writeAssembly writes the kernels for each architecture, their declarations, and what stands for them on all others.
func (b *draft) writeAssembly() error {
	kernels, elsewhere := b.plan.Kernels(), ""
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
			architectures = append(architectures, backEnd.GOARCH)
		}
		declarations, anyOf := gocode.Dispatch(backEnds, kernels, b.vector, b.wanted), "("+strings.Join(architectures, " || ")+")"
		if b.plan.Stack != nil {
			declarations += gocode.Stack(b.plan.Stack)
		}
		if err := b.addGo("kernel_asm.go", "//go:build "+anyOf+" && !purego\n\n", declarations); err != nil {
			return err
		}
		elsewhere = "//go:build !" + anyOf + " || purego\n\n"
	}
	dispatch := gocode.Dispatch(nil, kernels, nil, b.wanted)
	if b.plan.Stack != nil {
		dispatch += gocode.Stack(nil)
	}
	if dispatch == "" {
		return nil
	}
	return b.addGo("kernel_other.go", elsewhere, dispatch)
}

package shake

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"
)

// parsed is the files of one package.
type parsed struct {
	set   *token.FileSet
	files []*file
}

func parseAll(sources []Source) (parsed, error) {
	p := parsed{set: token.NewFileSet()}
	for _, source := range sources {
		f, err := parse(p.set, source)
		if err != nil {
			return p, err
		}
		p.files = append(p.files, f)
	}
	return p, nil
}

type noImports struct{}

func (noImports) Import(string) (*types.Package, error) { return nil, errors.ErrUnsupported }

// check resolves the package's identifiers, given the names that it declares in
// other files. Imports are not loaded, so the errors are ignored, and whatever has
// its type from an imported package stays unresolved.
func (p parsed) check(elsewhere ...string) (*types.Info, *types.Scope) {
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}, Defs: map[*ast.Ident]types.Object{}}
	var syntax []*ast.File
	for _, f := range p.files {
		syntax = append(syntax, f.syntax)
	}
	pkg := types.NewPackage("model", "")
	for _, name := range elsewhere {
		pkg.Scope().Insert(types.NewVar(token.NoPos, pkg, name, types.Typ[types.Invalid]))
	}
	config := &types.Config{Importer: noImports{}, Error: func(error) {}}
	_ = types.NewChecker(config, p.set, pkg, info).Files(syntax)
	return info, pkg.Scope()
}

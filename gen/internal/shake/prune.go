package shake

import (
	"errors"
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// item is something that can be dropped: a declaration, one spec of several, or a field.
type item struct {
	file  *file
	node  ast.Node
	decl  *ast.GenDecl // that holds the spec, if it is one
	names []string     // of which one must be used; a method's or a field's starts with a dot
	owner string       // the type that must be used too, or ""
	kept  bool
}

// Prune drops what neither the exported names nor the roots reach. It returns
// each source's remaining declarations, without the package clause and imports,
// and all the names that they use.
func Prune(sources []Source, roots ...string) (bodies []Source, used map[string]bool, err error) {
	set := token.NewFileSet()
	var files []*file
	for _, source := range sources {
		f, err := parse(set, source)
		if err != nil {
			return nil, nil, err
		}
		files = append(files, f)
	}
	r := reach{used: map[string]bool{}, info: resolve(set, files)}
	for _, name := range roots {
		r.used[name] = true
	}
	for _, f := range files {
		r.collect(f)
	}
	r.spread()
	for _, f := range files {
		if body := r.body(f); body != "" {
			bodies = append(bodies, Source{f.Name, body})
		}
	}
	return bodies, r.used, nil
}

type noImports struct{}

func (noImports) Import(string) (*types.Package, error) { return nil, errors.ErrUnsupported }

// resolve tells local names from the package's. That needs no imports, so the errors are ignored.
func resolve(set *token.FileSet, files []*file) *types.Info {
	info := &types.Info{Uses: map[*ast.Ident]types.Object{}, Defs: map[*ast.Ident]types.Object{}}
	var syntax []*ast.File
	for _, f := range files {
		syntax = append(syntax, f.syntax)
	}
	config := types.Config{Importer: noImports{}, Error: func(error) {}}
	_, _ = config.Check("model", set, syntax, info)
	return info
}

type reach struct {
	info  *types.Info
	items []*item
	used  map[string]bool
}

func (r *reach) collect(f *file) {
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			it := &item{file: f, node: decl, names: []string{decl.Name.Name}}
			if decl.Recv != nil {
				it.names[0], it.owner = "."+it.names[0], strings.TrimPrefix(types.ExprString(decl.Recv.List[0].Type), "*")
			}
			r.items = append(r.items, it)
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				r.collectSpec(&item{file: f, node: spec, decl: decl})
			}
		}
	}
}

func (r *reach) collectSpec(it *item) {
	switch spec := it.node.(type) {
	case *ast.ValueSpec:
		for _, name := range spec.Names {
			it.names = append(it.names, name.Name)
		}
		// In a run of iota each constant holds the next one's place.
		for _, other := range it.decl.Specs {
			if len(other.(*ast.ValueSpec).Values) == 0 && it.decl.Tok == token.CONST {
				it.names = append(it.names, other.(*ast.ValueSpec).Names[0].Name, it.decl.Specs[0].(*ast.ValueSpec).Names[0].Name)
			}
		}
	case *ast.TypeSpec:
		it.names = []string{spec.Name.Name}
		// Only a field that its comment marks may go: others may hold a place in a literal or in memory.
		if fields, ok := spec.Type.(*ast.StructType); ok {
			for _, field := range fields.Fields.List {
				if isOptional(field) {
					r.items = append(r.items, &item{file: it.file, node: field, names: []string{"." + field.Names[0].Name}, owner: spec.Name.Name})
				}
			}
		}
	default:
		return
	}
	r.items = append(r.items, it)
}

const optional = "//optgen:optional"

func isOptional(field *ast.Field) bool {
	return field.Comment != nil && field.Comment.List[0].Text == optional
}

func (r *reach) reaches(name string) bool {
	return r.used[name] || name == "_" || token.IsExported(strings.TrimPrefix(name, "."))
}

// spread keeps each item that is used, and uses what it names, until nothing changes.
func (r *reach) spread() {
	for changed := true; changed; {
		changed = false
		for _, it := range r.items {
			for _, name := range it.names {
				if !it.kept && r.reaches(name) && (it.owner == "" || r.reaches(it.owner)) {
					it.kept, changed = true, true
					ast.Inspect(it.node, func(n ast.Node) bool { return r.use(n, it) })
				}
			}
		}
	}
}

func (r *reach) use(n ast.Node, within *item) bool {
	switch n := n.(type) {
	case *ast.Field:
		return n == within.node || !isOptional(n)
	case *ast.SelectorExpr:
		r.used["."+n.Sel.Name] = true
		ast.Inspect(n.X, func(n ast.Node) bool { return r.use(n, within) })
		return false
	case *ast.Ident:
		_, defines := r.info.Defs[n]
		switch object := r.info.Uses[n]; {
		case defines && object == nil: // an embedded field both defines and uses
		case object == nil || object.Pkg() != nil && object.Parent() == object.Pkg().Scope():
			r.used[n.Name] = true
		case object.Parent() == nil:
			r.used["."+n.Name] = true // a field, as a literal's key
		}
	}
	return true
}

// body returns what is left of f below its imports, or "" if nothing is.
func (r *reach) body(f *file) string {
	left, anything := map[*ast.GenDecl]bool{}, false
	for _, it := range r.items {
		if it.file == f && it.kept {
			left[it.decl], anything = true, true
		}
	}
	if !anything {
		return ""
	}
	for _, it := range r.items {
		_, isField := it.node.(*ast.Field)
		switch {
		case it.file != f, it.kept, isField && !r.reaches(it.owner):
		case it.decl == nil || left[it.decl]:
			f.remove(it.node)
		case it.node == it.decl.Specs[0]:
			f.remove(it.decl)
		}
	}
	head := f.syntax.Name.End()
	for _, decl := range f.syntax.Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			head = decl.End()
		}
	}
	f.replace(f.syntax.FileStart, head, "")
	return strings.ReplaceAll(f.edited(), optional, "")
}

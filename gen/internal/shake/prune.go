package shake

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// item is something that can be dropped: a declaration, one spec of several, or a field.
type item struct {
	file    *file
	node    ast.Node
	decl    *ast.GenDecl   // that holds the spec, if it is one
	objects []types.Object // of which one must be used
	owner   types.Object   // of a method or a field: the type that must be used too, if the sources declare it
	member  bool           // it is a method or a field
	kept    bool
}

// Prune drops what neither the exported names nor the roots reach. It returns
// each source's remaining declarations, without the package clause and imports,
// and the names that they use and the sources do not declare.
func Prune(sources []Source, roots ...string) (bodies []Source, missing map[string]bool, err error) {
	pkg, err := parseAll(sources)
	if err != nil {
		return nil, nil, err
	}
	r := reach{used: map[types.Object]bool{}, missing: map[string]bool{}, anyMember: map[string]bool{}}
	r.info, r.scope = pkg.check()
	for _, name := range roots {
		r.useName(name)
	}
	for _, f := range pkg.files {
		r.collect(f)
	}
	r.spread()
	for _, f := range pkg.files {
		if body := r.body(f); body != "" {
			bodies = append(bodies, Source{f.Name, body})
		}
	}
	return bodies, r.missing, nil
}

// reach finds the items that are in use.
type reach struct {
	info    *types.Info
	scope   *types.Scope
	items   []*item
	used    map[types.Object]bool
	missing map[string]bool
	// anyMember has the methods and fields that are kept on every type: those of an
	// interface, and those of a value whose type comes through an imported package.
	anyMember map[string]bool
}

func (r *reach) collect(f *file) {
	for _, decl := range f.syntax.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			it := &item{file: f, node: decl, objects: r.defined(decl.Name), member: decl.Recv != nil}
			if it.member {
				it.owner = r.scope.Lookup(firstName(decl.Recv.List[0].Type))
			}
			r.items = append(r.items, it)
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				r.collectSpec(&item{file: f, node: spec, decl: decl})
			}
		}
	}
}

// firstName returns the name of a receiver's type, without a star or type parameters.
func firstName(receiver ast.Expr) string {
	for n := range ast.Preorder(receiver) {
		if id, ok := n.(*ast.Ident); ok {
			return id.Name
		}
	}
	return ""
}

func (r *reach) defined(names ...*ast.Ident) (objects []types.Object) {
	for _, name := range names {
		if object := r.info.Defs[name]; object != nil {
			objects = append(objects, object)
		}
	}
	return objects
}

func (r *reach) collectSpec(it *item) {
	switch spec := it.node.(type) {
	case *ast.ValueSpec:
		it.objects = r.defined(spec.Names...)
		// In a run of iota each constant holds the next one's place.
		if it.decl.Tok == token.CONST && slices.ContainsFunc(it.decl.Specs, func(s ast.Spec) bool { return len(s.(*ast.ValueSpec).Values) == 0 }) {
			for _, other := range it.decl.Specs {
				it.objects = append(it.objects, r.defined(other.(*ast.ValueSpec).Names...)...)
			}
		}
	case *ast.TypeSpec:
		it.objects = r.defined(spec.Name)
		// Only a field that its comment marks may go: others may hold a place in a literal or in memory.
		if fields, ok := spec.Type.(*ast.StructType); ok {
			for _, field := range fields.Fields.List {
				if isOptional(field) {
					r.items = append(r.items, &item{file: it.file, node: field, objects: r.defined(field.Names...), owner: r.info.Defs[spec.Name], member: true})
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

func (r *reach) reaches(object types.Object) bool {
	return r.used[object] || object.Exported() || object.Name() == "_"
}

func (r *reach) reachesOwner(it *item) bool { return it.owner == nil || r.reaches(it.owner) }

func (r *reach) needs(it *item) bool {
	return r.reachesOwner(it) && slices.ContainsFunc(it.objects, func(object types.Object) bool {
		return r.reaches(object) || it.member && r.anyMember[object.Name()]
	})
}

// spread keeps each item that is used, and uses what it names, until nothing changes.
func (r *reach) spread() {
	for changed := true; changed; {
		changed = false
		for _, it := range r.items {
			if !it.kept && r.needs(it) {
				it.kept, changed = true, true
				ast.Inspect(it.node, func(n ast.Node) bool { return r.use(n, it) })
			}
		}
	}
}

func (r *reach) use(n ast.Node, within *item) bool {
	switch n := n.(type) {
	case *ast.Field:
		return n == within.node || !isOptional(n)
	case *ast.InterfaceType:
		for _, method := range n.Methods.List {
			for _, name := range method.Names {
				r.anyMember[name.Name] = true
			}
		}
	case *ast.SelectorExpr:
		if r.info.Uses[n.Sel] == nil {
			r.anyMember[n.Sel.Name] = true
			ast.Inspect(n.X, func(n ast.Node) bool { return r.use(n, within) })
			return false
		}
	case *ast.KeyValueExpr:
		if key, ok := n.Key.(*ast.Ident); ok && r.info.Uses[key] == nil {
			r.anyMember[key.Name] = true
		}
	case *ast.Ident:
		r.useIdent(n)
	}
	return true
}

func (r *reach) useIdent(id *ast.Ident) {
	// The member of a generic type's instance stands for the one that is declared.
	switch object := r.info.Uses[id].(type) {
	case *types.Func:
		r.used[object.Origin()] = true
	case *types.Var:
		r.used[object.Origin()] = true
	case nil:
		if _, defines := r.info.Defs[id]; !defines {
			r.useName(id.Name)
		}
	default:
		r.used[object] = true
	}
}

// useName uses a name at the package's level.
func (r *reach) useName(name string) {
	if object := r.scope.Lookup(name); object != nil {
		r.used[object] = true
	} else {
		r.missing[name] = true
	}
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
		case it.file != f, it.kept, isField && !r.reachesOwner(it):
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

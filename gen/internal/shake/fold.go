package shake

import (
	"fmt"
	"go/ast"
	"go/token"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// folder finds the edits that take known constants out of a file's conditions.
type folder struct {
	*file
	constants map[string]string
}

// mark stands before each use of a constant while a file is folded, so that the
// names need resolving only once. It is a letter, which keeps the text valid Go.
const mark = "ǂ"

// Fold returns the files of a package without the code that the constants turn
// off. The constants are declared elsewhere in it, and each value is a Go literal.
func Fold(sources []Source, constants map[string]string) ([]Source, error) {
	marked, err := markConstants(sources, constants)
	if err != nil {
		return nil, err
	}
	for i, source := range marked {
		for edited := true; edited; {
			f, err := parse(token.NewFileSet(), source)
			if err != nil {
				return nil, err
			}
			ast.Inspect(f.syntax, folder{f, constants}.visit)
			source.Text, edited = f.edited(), len(f.edits) > 0
		}
		marked[i].Text = strings.ReplaceAll(source.Text, mark, "")
	}
	return marked, nil
}

// markConstants marks the identifiers that resolve to the constants, and no local or field of the same name.
func markConstants(sources []Source, constants map[string]string) ([]Source, error) {
	pkg, err := parseAll(sources)
	if err != nil {
		return nil, err
	}
	// Checking types is the dear part, and only the functions that mention such a name need it.
	for _, f := range pkg.files {
		f.syntax.Decls = slices.DeleteFunc(f.syntax.Decls, func(decl ast.Decl) bool {
			_, isFunc := decl.(*ast.FuncDecl)
			return isFunc && !mentions(decl, constants)
		})
	}
	info, scope := pkg.check(slices.Collect(maps.Keys(constants))...)
	marked := make([]Source, len(sources))
	for i, f := range pkg.files {
		if strings.Contains(f.Text, mark) {
			return nil, fmt.Errorf("%s holds the reserved letter %s", f.Name, mark)
		}
		for n := range ast.Preorder(f.syntax) {
			if id, ok := n.(*ast.Ident); ok && constants[id.Name] != "" && info.Uses[id] == scope.Lookup(id.Name) {
				f.replace(id.Pos(), id.Pos(), mark)
			}
		}
		marked[i] = Source{f.Name, f.edited()}
	}
	return marked, nil
}

func mentions(decl ast.Decl, constants map[string]string) bool {
	for n := range ast.Preorder(decl) {
		if id, ok := n.(*ast.Ident); ok && constants[id.Name] != "" {
			return true
		}
	}
	return false
}

// literal returns the value of a literal or a known constant, or "".
func (f folder) literal(e ast.Expr) string {
	switch e := e.(type) {
	case *ast.BasicLit:
		return e.Value
	case *ast.ParenExpr:
		return f.literal(e.X)
	case *ast.Ident:
		if e.Name == "true" || e.Name == "false" {
			return e.Name
		}
		if name, marked := strings.CutPrefix(e.Name, mark); marked {
			return f.constants[name]
		}
	case *ast.UnaryExpr:
		if x := f.literal(e.X); e.Op == token.NOT && x != "" {
			return strconv.FormatBool(x == "false")
		}
	case *ast.BinaryExpr:
		x, y := f.literal(e.X), f.literal(e.Y)
		switch decisive := strconv.FormatBool(e.Op == token.LOR); {
		case (e.Op == token.LAND || e.Op == token.LOR) && (x == decisive || y == decisive):
			return decisive
		case x == "" || y == "":
		case e.Op == token.LAND || e.Op == token.LOR:
			return x
		case e.Op == token.EQL || e.Op == token.NEQ:
			return strconv.FormatBool((x == y) == (e.Op == token.EQL))
		}
	}
	return ""
}

// visit edits the outermost node that it can. The next round sees what is inside.
func (f folder) visit(n ast.Node) bool {
	before := len(f.edits)
	switch n := n.(type) {
	case *ast.FuncDecl:
		f.directive(n, n.Doc)
	case *ast.GenDecl:
		f.directive(n, n.Doc)
	case *ast.BlockStmt:
		f.statements(n.List)
	case *ast.CaseClause:
		f.statements(n.Body)
	case *ast.IfStmt:
		f.elseIf(n)
	case *ast.SwitchStmt:
		f.cases(n)
	case *ast.BinaryExpr:
		f.operands(n)
	}
	return len(f.edits) == before
}

func (f folder) directive(decl ast.Decl, doc *ast.CommentGroup) {
	if doc == nil {
		return
	}
	last := doc.List[len(doc.List)-1]
	name, ok := strings.CutPrefix(last.Text, "//optgen:if ")
	switch {
	case ok && f.constants[name] == "true":
		// The empty comment line in front of it goes too.
		f.replace(doc.List[len(doc.List)-3].End(), last.End(), "")
	case ok:
		f.remove(decl)
	}
}

func (f folder) operands(e *ast.BinaryExpr) {
	switch logical := e.Op == token.LAND || e.Op == token.LOR; {
	case f.literal(e) != "":
		f.replace(e.Pos(), e.End(), f.literal(e))
	case logical && f.literal(e.X) != "":
		f.replace(e.Pos(), e.End(), f.text(e.Y.Pos(), e.Y.End()))
	case logical && f.literal(e.Y) != "":
		f.replace(e.Pos(), e.End(), f.text(e.X.Pos(), e.X.End()))
	}
}

// statements folds the ifs of a block, and removes what cannot be reached, which go vet would report.
func (f folder) statements(list []ast.Stmt) {
	for i, s := range list {
		if returns(s) && i+1 < len(list) {
			f.replace(s.End(), list[len(list)-1].End(), "")
			return
		}
		if s, ok := s.(*ast.IfStmt); ok {
			switch truth := f.literal(s.Cond); {
			case truth == "" || s.Init != nil:
			case truth == "true":
				f.splice(s, s.Body)
			case s.Else != nil:
				f.splice(s, s.Else)
			default:
				f.remove(s)
			}
		}
	}
}

// returns reports whether every path through a statement ends in a return or another jump.
func returns(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	case *ast.BlockStmt:
		return len(s.List) > 0 && returns(s.List[len(s.List)-1])
	case *ast.IfStmt:
		return returns(s.Body) && returns(s.Else)
	case *ast.SwitchStmt:
		hasDefault := false
		for n := range ast.Preorder(s.Body) {
			if branch, ok := n.(*ast.BranchStmt); ok && branch.Tok == token.BREAK {
				return false
			}
		}
		for _, stmt := range s.Body.List {
			clause := stmt.(*ast.CaseClause)
			if !returns(&ast.BlockStmt{List: clause.Body}) {
				return false
			}
			hasDefault = hasDefault || clause.List == nil
		}
		return hasDefault
	}
	return false
}

// splice puts a branch in the place of its statement. Templates take care that
// the names which a branch declares are then still unique.
func (f folder) splice(whole, branch ast.Stmt) {
	text := f.text(branch.Pos(), branch.End())
	if _, isBlock := branch.(*ast.BlockStmt); isBlock {
		text = strings.TrimSpace(text[1 : len(text)-1])
	}
	f.replace(whole.Pos(), whole.End(), text)
}

func (f folder) elseIf(s *ast.IfStmt) {
	next, ok := s.Else.(*ast.IfStmt)
	switch {
	case !ok || next.Init != nil || f.literal(next.Cond) == "":
	case f.literal(next.Cond) == "true":
		f.replace(next.Pos(), next.End(), f.text(next.Body.Pos(), next.Body.End()))
	case next.Else != nil:
		f.replace(next.Pos(), next.Else.Pos(), "")
	default:
		f.replace(s.Body.End(), next.End(), "")
	}
}

// cases removes the cases that cannot be taken, and the switch itself if one is sure to be.
func (f folder) cases(s *ast.SwitchStmt) {
	tag := "true"
	if s.Tag != nil {
		tag = f.literal(s.Tag)
	}
	if tag == "" || s.Init != nil {
		return
	}
	if len(s.Body.List) == 0 {
		f.remove(s)
	}
	for i, stmt := range s.Body.List {
		clause := stmt.(*ast.CaseClause)
		taken, possible := clause.List == nil && len(s.Body.List) == 1, clause.List == nil
		for _, e := range clause.List {
			value := f.literal(e)
			taken, possible = taken || value == tag, possible || value == tag || value == ""
		}
		switch {
		case !possible:
			f.remove(clause)
			return
		case taken && i == 0:
			f.replace(s.Pos(), s.End(), strings.TrimSpace(f.text(clause.Colon+1, clause.End())))
			return
		case taken:
			f.replace(clause.Pos(), s.Body.Rbrace, "default:"+f.text(clause.Colon+1, clause.End())+"\n")
			return
		}
	}
	if s.Tag == nil {
		f.addTag(s)
	}
}

// addTag rewrites a switch whose cases all compare one variable with another package's constants, as they may once their flags are gone.
func (f folder) addTag(s *ast.SwitchStmt) {
	var comparisons []*ast.BinaryExpr
	for _, stmt := range s.Body.List {
		for _, e := range stmt.(*ast.CaseClause).List {
			c, ok := e.(*ast.BinaryExpr)
			if !ok || c.Op != token.EQL {
				return
			}
			comparisons = append(comparisons, c)
			variable, isVariable := c.X.(*ast.Ident)
			if _, isSelector := c.Y.(*ast.SelectorExpr); !isVariable || !isSelector || variable.Name != comparisons[0].X.(*ast.Ident).Name {
				return
			}
		}
	}
	for i, c := range comparisons {
		if i == 0 {
			f.replace(s.Body.Lbrace, s.Body.Lbrace, f.text(c.X.Pos(), c.X.End())+" ")
		}
		f.replace(c.Pos(), c.Y.Pos(), "")
	}
}

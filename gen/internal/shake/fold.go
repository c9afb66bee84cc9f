package shake

import (
	"go/ast"
	"go/token"
	"strconv"
	"strings"
)

// folder finds the edits that take known constants out of a file's conditions.
type folder struct {
	*file
	constants map[string]string
}

// Fold returns the source without the code that the constants turn off. Each
// constant's value is a Go literal.
func Fold(source Source, constants map[string]string) (Source, error) {
	for {
		f, err := parse(token.NewFileSet(), source)
		if err != nil {
			return source, err
		}
		ast.Inspect(f.syntax, folder{f, constants}.visit)
		if len(f.edits) == 0 {
			return source, nil
		}
		source.Text = f.edited()
	}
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
		return f.constants[e.Name]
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
}

package spec

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"

	"github.com/optgen/optgen/gen/internal/expr"
)

func tokenPos(t *token.Token) Pos {
	if t == nil || t.Position == nil {
		return Pos{}
	}
	return Pos{t.Position.Line, t.Position.Column}
}

// parseYAML returns the syntax tree of the one document in the tokens, or nil after an error.
func parseYAML(tokens token.Tokens, errs *Errors) ast.Node {
	tokens = documentBody(tokens)
	if len(tokens) == 0 {
		errs.Addf(Pos{}, "the spec is empty; it needs parameters, and one of model, residual, residuals and objective")
		return nil
	}
	if t := unclosed(tokens); t != nil {
		errs.Addf(tokenPos(t), "this %s is never closed", t.Value)
		return nil
	}
	if t, problem := screen(tokens); t != nil {
		errs.Addf(tokenPos(t), "%s", problem)
		return nil
	}
	file, err := parser.Parse(splitLongMappings(tokens), 0, parser.AllowDuplicateMapKey())
	var syntax yaml.Error
	switch {
	case errors.As(err, &syntax):
		errs.Addf(tokenPos(syntax.GetToken()), "%s", explainSyntax(syntax.GetMessage()))
	case err != nil || len(file.Docs) != 1 || file.Docs[0].Body == nil:
		errs.Addf(Pos{}, "this is not valid YAML")
	default:
		return file.Docs[0].Body
	}
	return nil
}

// documentBody drops the directives and the markers round a document.
func documentBody(tokens token.Tokens) token.Tokens {
	isMarker := func(t *token.Token) bool {
		return t.Type == token.DocumentHeaderType || t.Type == token.DocumentEndType
	}
	for directive := 0; len(tokens) > 0; tokens = tokens[1:] {
		if t := tokens[0]; t.Type == token.DirectiveType {
			directive = t.Position.Line
		} else if t.Position.Line != directive && !isMarker(t) {
			break
		}
	}
	for len(tokens) > 0 && isMarker(tokens[len(tokens)-1]) {
		tokens = tokens[:len(tokens)-1]
	}
	return tokens
}

// unclosed returns a [ or { that has no partner, or nil.
func unclosed(tokens token.Tokens) *token.Token {
	var open []*token.Token
	for _, t := range tokens {
		if depth := flowDepth(len(open), t); depth > len(open) {
			open = append(open, t)
		} else {
			open = open[:depth]
		}
	}
	if len(open) == 0 {
		return nil
	}
	return open[len(open)-1]
}

// screen returns the first token that the YAML parser must not be given, and why:
// one that specs have no use for, or that would cost it too much time or stack.
func screen(tokens token.Tokens) (*token.Token, string) {
	var indents []int // of the open block lists and mappings
	flow, entries := 0, 0
	keyed := false // there has been a key since the last comma or opening bracket
	nest := func(t *token.Token) {
		if entries++; flow > 0 {
			return
		}
		for len(indents) > 0 && indents[len(indents)-1] >= t.Position.Column {
			indents = indents[:len(indents)-1]
		}
		indents = append(indents, t.Position.Column)
	}
	for i, t := range tokens {
		switch flow = flowDepth(flow, t); t.Type {
		case token.DocumentHeaderType, token.DocumentEndType, token.DirectiveType:
			return t, "a spec is one YAML document; put each model in a file of its own"
		case token.TagType:
			return t, "a spec has no YAML tags; put a value that starts with ! in quotes"
		case token.MappingKeyType:
			return t, "a spec has no keys marked by ?; write key: value"
		case token.CollectEntryType:
			entries, keyed = entries+1, false
		case token.SequenceStartType, token.MappingStartType:
			keyed = false
		case token.SequenceEntryType:
			if flow > 0 {
				return t, leadingMinus
			}
			nest(t)
		case token.MappingValueType:
			key := tokens[max(i-1, 0)]
			if key.Position.Line != t.Position.Line && flow == 0 {
				return key, "this text runs on into a later key; check the indentation, and that each key has a colon and a space after it"
			}
			if utf8.RuneCountInString(key.Value) > expr.MaxNameLength {
				return key, fmt.Sprintf("a key may have at most %d characters", expr.MaxNameLength)
			}
			if keyed && flow > 0 {
				return key, "expected a comma before this key"
			}
			keyed = true
			nest(key)
		}
		switch {
		case flow+len(indents) > maxNesting:
			return t, fmt.Sprintf("lists and mappings may be nested at most %d deep", maxNesting)
		case entries > maxEntries:
			return t, fmt.Sprintf("a spec may have at most %d keys and list items", maxEntries)
		}
	}
	return nil, ""
}

const leadingMinus = `a value that starts with "- " reads as a list; remove the space after a minus, or start a list on the next line`

// syntaxAdvice puts the YAML library's commonest messages in terms of what to do.
var syntaxAdvice = []struct{ prefix, message string }{
	{"mapping value is not allowed", `a value cannot hold ": "; put text in quotes, and a mapping in { } or on lines of its own`},
	{"value is not allowed", "unexpected text; check the indentation, and the brackets and quotes before it"},
	{"non-map value is specified", "expected key: value, with a space after the colon; indent a line that continues a value"},
	{"unexpected key name", "expected a key before the colon, on the same line"},
	{"block sequence entries are not allowed", leadingMinus},
	{"',' or ']' must be specified", "expected a comma or ]"},
	{"',' or '}' must be specified", "expected a comma or }"},
	{"could not find flow map content", "expected key: value or }"},
	{"could not find end character", "this quote is never closed"},
	{"found unknown escape character", `this text has an unknown \ escape; put it in single quotes`},
	{"'`' is a reserved character", "unexpected `; a spec is plain YAML, without the fences and backticks of Markdown"},
	{"invalid header option", "text cannot follow | or > on the same line; put a value that starts with one in quotes"},
}

func explainSyntax(message string) string {
	for _, a := range syntaxAdvice {
		if strings.HasPrefix(message, a.prefix) {
			return a.message
		}
	}
	return "this is not valid YAML: " + message
}

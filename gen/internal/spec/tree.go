package spec

import (
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"
)

type kind uint8

const (
	scalar kind = iota
	list
	mapping
)

// value is a YAML value with its aliases and merge keys resolved. A scalar is only ever text.
type value struct {
	kind    kind
	pos     Pos
	text    string
	offsets []int // in the source, of each character of text
	plain   bool  // neither quoted nor a block
	items   []*value
	entries []entry
	size    int // in characters and values, with aliases written out
}

type entry struct{ key, value *value }

// treeBuilder turns the YAML library's syntax tree into values.
type treeBuilder struct {
	errs    *Errors
	offsets map[*token.Token][]int
	anchors map[string]*value
	aliased int // the total size of the aliases so far
}

// readTree returns the value that the source holds, or nil after an error.
func readTree(s *source, errs *Errors) *value {
	tokens, offsets, ok := s.scan(errs)
	if !ok {
		return nil
	}
	body := parseYAML(tokens, errs)
	if body == nil {
		return nil
	}
	b := treeBuilder{errs: errs, offsets: offsets, anchors: map[string]*value{}}
	if root := b.build(body); errs.Err() == nil {
		return root
	}
	return nil
}

func (b *treeBuilder) build(node ast.Node) *value {
	v := &value{pos: tokenPos(node.GetToken()), size: 1}
	switch node := node.(type) {
	case *ast.AnchorNode:
		v = b.build(node.Value)
		b.anchors[node.Name.GetToken().Value] = v
	case *ast.AliasNode:
		return b.alias(node.Value.GetToken().Value, v)
	case *ast.SequenceNode:
		if whole := joinChunks(node); whole != nil {
			b.mapping(whole, v)
			break
		}
		v.kind = list
		for _, n := range node.Values {
			item := b.build(n)
			v.items = append(v.items, item)
			v.size += item.size
		}
	case *ast.MappingNode:
		b.mapping(node, v)
	case *ast.LiteralNode:
		b.scalar(node.Value.GetToken(), v)
	default:
		t := node.GetToken()
		v.plain = t.Type != token.SingleQuoteType && t.Type != token.DoubleQuoteType
		if t.Type != token.ImplicitNullType {
			b.scalar(t, v)
		}
	}
	return v
}

func (b *treeBuilder) scalar(t *token.Token, v *value) {
	v.text, v.offsets = t.Value, b.offsets[t]
	v.size += len(v.offsets)
}

// alias returns the value of an anchor, or blank after an error.
func (b *treeBuilder) alias(name string, blank *value) *value {
	target, ok := b.anchors[name]
	switch {
	case !ok:
		b.errs.Addf(blank.pos, "a value that starts with * is an alias, but no anchor %q comes before it", "&"+name)
		return blank
	case b.aliased > maxExpansion:
		return blank
	}
	if b.aliased += target.size; b.aliased > maxExpansion {
		b.errs.Addf(blank.pos, "aliases may expand to at most %d characters", maxExpansion)
		return blank
	}
	return target
}

// mapping fills v. Merged entries take the place of their merge key, unless the
// mapping itself or an earlier merge has the same key.
func (b *treeBuilder) mapping(node *ast.MappingNode, v *value) {
	v.kind = mapping
	var written []entry
	taken := map[string]bool{}
	for _, n := range node.Values {
		e := entry{b.build(n.Key), b.build(n.Value)}
		if e.key.kind != scalar {
			b.errs.Addf(tokenPos(n.Key.GetToken()), "a key must be a name")
		}
		written, taken[e.key.text] = append(written, e), true
		v.size += e.key.size + e.value.size
	}
	if !node.IsFlowStyle && len(written) > 0 {
		v.pos = tokenPos(node.Values[0].Key.GetToken())
	}
	for _, e := range written {
		if e.key.text != "<<" || !e.key.plain {
			v.entries = append(v.entries, e)
			continue
		}
		sources := []*value{e.value}
		if e.value.kind == list {
			sources = e.value.items
		}
		for _, from := range sources {
			if from.kind != mapping && b.errs.Err() == nil {
				b.errs.Addf(e.key.pos, "<< merges a mapping or a list of mappings")
			}
			for _, merged := range from.entries {
				if !taken[merged.key.text] {
					v.entries = append(v.entries, merged)
				}
			}
			for _, merged := range from.entries {
				taken[merged.key.text] = true
			}
		}
	}
}

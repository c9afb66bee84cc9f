package spec

import (
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"
)

// The YAML parser takes time quadratic in the keys of a block mapping. So a long
// mapping is handed to it as a list of short ones, which are joined again afterwards.

const (
	chunkKeys = 64
	chunkMark = "chunk" // the Origin of a dash that is not in the source
)

// splitLongMappings returns the tokens with a dash before each chunk of a long mapping.
func splitLongMappings(tokens token.Tokens) token.Tokens {
	var open [][]*token.Token // the keys so far of each open block mapping
	startsChunk := map[*token.Token]bool{}
	closeBeyond := func(column int) {
		for len(open) > 0 && open[len(open)-1][0].Position.Column > column {
			open = open[:len(open)-1]
		}
	}
	flow := 0
	for i, t := range tokens {
		switch flow = flowDepth(flow, t); {
		case flow > 0 || i == 0:
		case t.Type == token.SequenceEntryType:
			closeBeyond(t.Position.Column)
		case t.Type == token.MappingValueType:
			key := tokens[i-1]
			closeBeyond(key.Position.Column)
			if len(open) == 0 || open[len(open)-1][0].Position.Column < key.Position.Column {
				open = append(open, nil)
			}
			keys := append(open[len(open)-1], key)
			if open[len(open)-1] = keys; len(keys) > 1 && len(keys)%chunkKeys == 1 {
				startsChunk[keys[0]], startsChunk[key] = true, true
			}
		}
	}
	var split token.Tokens
	for _, t := range tokens {
		if startsChunk[t] {
			split.Add(token.SequenceEntry(chunkMark, &token.Position{Line: t.Position.Line, Column: t.Position.Column - 1}))
		}
		split.Add(t)
	}
	return split
}

// flowDepth returns the number of [ and { that are open after t.
func flowDepth(before int, t *token.Token) int {
	switch t.Type {
	case token.SequenceStartType, token.MappingStartType:
		return before + 1
	case token.SequenceEndType, token.MappingEndType:
		return max(before-1, 0)
	default:
		return before
	}
}

// joinChunks returns the mapping that a list stands for, or nil if it is a list in the source too.
func joinChunks(list *ast.SequenceNode) *ast.MappingNode {
	whole := &ast.MappingNode{}
	for _, e := range list.Entries {
		chunk, ok := e.Value.(*ast.MappingNode)
		if !ok || e.Start == nil || e.Start.Origin != chunkMark {
			return nil
		}
		whole.Values = append(whole.Values, chunk.Values...)
	}
	if len(whole.Values) == 0 {
		return nil
	}
	return whole
}

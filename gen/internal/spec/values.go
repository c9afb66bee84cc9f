package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/optgen/optgen/gen/internal/expr"
)

// Suggest returns the known name that a mistyped one most likely means, or "" if none is close.
func Suggest(name string, known []string) string { return expr.Suggest(name, known) }

// synonyms maps words that other fitting tools use to the ones used here.
var synonyms = map[string]string{
	"params": "parameters", "columns": "data", "formula": "model", "equation": "model", "equations": "residuals",
	"minimize": "objective", "minimise": "objective", "algorithm": "method", "solver": "method", "package": "name",
	"weights": "sigma", "weight": "sigma", "init": "start", "initial": "start", "value": "start", "guess": "start",
	"lower": "min", "upper": "max", "lb": "min", "ub": "max", "length": "size", "arity": "args",
	"wolfe": "soft",
}

// synonymOf returns the key, method or loss that other tools call by the word, or "".
func synonymOf(word string) string {
	for _, m := range methodTable {
		if slices.Contains(m.aliases, word) {
			return m.Name
		}
	}
	for _, k := range lossTable {
		if slices.Contains(k.aliases, word) {
			return k.Name
		}
	}
	return synonyms[word]
}

// meant returns the one of the known words that was probably meant, or "".
func meant(word string, known []string) string {
	if synonym := synonymOf(strings.ToLower(word)); slices.Contains(known, synonym) {
		return synonym
	}
	return Suggest(word, known)
}

// advise returns the end of a message about a word that is none of the known ones.
func advise(word string, known []string) string {
	if m := meant(word, known); m != "" {
		return fmt.Sprintf("did you mean %q?", m)
	}
	return "expected " + oneOf(known)
}

// oneOf joins words as in "a, b or c".
func oneOf(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

// quote returns the user's text in quotes, shortened for a message.
func quote(text string) string {
	if runes := []rune(text); len(runes) > 60 {
		text = string(runes[:60]) + "..."
	}
	return fmt.Sprintf("%q", text)
}

// empty reports whether v is absent or YAML's null. The word null is a name if the spec declares it.
func (r *reader) empty(v *value) bool {
	if v == nil {
		return true
	}
	return v.kind == scalar && v.plain && r.names[v.text] == nil && slices.Contains([]string{"", "~", "null", "Null", "NULL"}, v.text)
}

// is reports whether v is of the kind, and otherwise says that what must have the given form.
func (r *reader) is(v *value, k kind, what, form string) bool {
	if v.kind != k {
		r.errs.Addf(v.pos, "%s must be %s", what, form)
	}
	return v.kind == k
}

// items returns the items of a list that may be left empty.
func (r *reader) items(v *value, what, form string) (items []*value, ok bool) {
	if r.empty(v) {
		return nil, true
	}
	return v.items, r.is(v, list, what, form)
}

// entries returns the entries of a mapping that may be left empty.
func (r *reader) entries(v *value, what, form string) (entries []entry, ok bool) {
	if r.empty(v) {
		return nil, true
	}
	return v.entries, r.is(v, mapping, what, form)
}

// fields returns a mapping's values by key, and refuses unknown and repeated keys.
// A misspelt key counts as the one meant, so that one slip makes one error.
// complete says whether every entry is in the result.
func (r *reader) fields(v *value, known []string) (fields map[string]*value, complete bool) {
	fields, complete = map[string]*value{}, true
	first := map[string]Pos{}
	for _, e := range v.entries {
		if pos, repeated := first[e.key.text]; repeated {
			r.errs.Addf(e.key.pos, "%s is given twice; the first is on line %d", e.key.text, pos.Line)
			complete = false
		} else if slices.Contains(known, e.key.text) {
			fields[e.key.text], first[e.key.text] = e.value, e.key.pos
		}
	}
	for _, e := range v.entries {
		key := e.key.text
		switch {
		case slices.Contains(known, key):
			continue
		case key != "" && '0' <= key[0] && key[0] <= '9' && r.empty(e.value):
			r.errs.Addf(e.key.pos, "a comma ends a value here; write a number with a decimal point and no commas")
		default:
			r.errs.Addf(e.key.pos, "unknown key %s; %s", quote(key), advise(key, known))
		}
		if m := meant(key, known); m != "" && fields[m] == nil {
			fields[m] = e.value
		} else {
			complete = false
		}
	}
	return fields, complete
}

// choice returns v, which must be one of the options. It returns fallback if v is absent or faulty.
func (r *reader) choice(v *value, what string, options []string, fallback string) string {
	if v == nil || !r.is(v, scalar, what, oneOf(options)) {
		return fallback
	}
	word := strings.TrimSpace(v.text)
	switch {
	case slices.Contains(options, word):
		return word
	case word == "":
		r.errs.Addf(v.pos, "%s must be %s", what, oneOf(options))
	default:
		r.errs.Addf(v.pos, "%s cannot be %s; %s", what, quote(word), advise(word, options))
	}
	return fallback
}

// flag returns v, which must be true or false. It returns false if v is absent or faulty.
func (r *reader) flag(v *value, what string) bool {
	if v == nil {
		return false
	}
	word := strings.ToLower(v.text)
	if word != "true" && word != "false" {
		r.errs.Addf(v.pos, "%s must be true or false", what)
	}
	return word == "true"
}

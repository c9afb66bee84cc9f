package spec

import (
	"regexp"
	"slices"
	"strings"
)

// The YAML scanner is not given the spec itself but a copy in which characters
// that it would misread are masked. Tokens get them back when they are aligned with the source.

// mask stands for a character that is only part of a scalar.
const mask = '\uE000'

// masked returns the source's text with masks in place.
func (s *source) masked() []rune {
	text := slices.Clone(s.text)
	maskFormulaPunctuation(text)
	maskLeadingMinuses(text, s.lines)
	joinLinesInBrackets(text)
	for i := range text {
		// The scanner takes time quadratic in a run of these.
		if s.at(i) == '<' && s.at(i-1) == '<' && s.at(i-2) == '<' {
			text[i] = mask
		}
	}
	return text
}

// maskFormulaPunctuation hides the commas and square brackets of f(a, b), c[0] and 2*[a, b], so that
// a formula needs no quotes inside { } or [ ], and may begin with a vector.
func maskFormulaPunctuation(text []rune) {
	var open []int        // unclosed brackets of formulas
	var punctuation []int // what to mask when they are closed
	inFormula := formulaBrackets(text)
	for i, r := range text {
		switch {
		case r == '(':
			open = append(open, i)
		case r == '[' && (inFormula[i] || len(open) > 0):
			open, punctuation = append(open, i), append(punctuation, i)
		case len(open) == 0:
		case r == ',':
			punctuation = append(punctuation, i)
		case r == ')' && text[open[len(open)-1]] == '(', r == ']' && text[open[len(open)-1]] == '[':
			if r == ']' {
				punctuation = append(punctuation, i)
			}
			if open = open[:len(open)-1]; len(open) == 0 {
				for _, p := range punctuation {
					text[p] = mask
				}
				punctuation = nil
			}
		case strings.ContainsRune(`)]{}:#"'`, r):
			open, punctuation = nil, nil
		}
	}
}

// formulaBrackets marks each [ that cannot begin a YAML list: it follows a part of a formula, or an operator follows its partner.
func formulaBrackets(text []rune) map[int]bool {
	marked := map[int]bool{}
	var open []int
	// These describe the line so far: its last character that is not a space, and whether a formula has begun in the value at hand.
	last, begun, closed, inName := '\n', false, -1, false
	for i, r := range text {
		if r == ' ' {
			inName = false
			continue
		}
		if last == ']' && closed >= 0 && strings.ContainsRune("+-*/@^~[<>=", r) {
			marked[closed] = true
		}
		switch {
		case r == '[':
			marked[i], open = begun, append(open, i)
			begun = false
		case r == ']' && len(open) > 0:
			closed, open, begun = open[len(open)-1], open[:len(open)-1], true
		case strings.ContainsRune("\n:,{", r):
			begun, inName = false, false
		case !begun && (r == '&' || r == '!'):
			inName = true // of an anchor or a tag, which comes before the value
		case !inName && r != '-':
			begun = true
		}
		last = r
	}
	return marked
}

var (
	// lineStart matches a line's dashes, the last of them as group 1, and its key as group 2.
	lineStart = regexp.MustCompile(`^ *(?:(-)(?: +|$))*(?:([^ #:\[{][^#:]*):(?: +|$))?`)
	// noValue matches the rest of a line whose value starts on a later one.
	noValue = regexp.MustCompile(`^(?:[&!]\S* *)*(?:#.*)?$`)
)

// maskLeadingMinuses hides a minus that starts a continuation line of a scalar.
// From there on the scanner would ignore comments, commas and closing braces.
func maskLeadingMinuses(text []rune, lines []int) {
	owner, inValue := 0, false // the column of the last key or dash, and whether its value has begun
	for i, start := range lines {
		end := len(text)
		if i+1 < len(lines) {
			end = lines[i+1] - 1
		}
		line := string(text[start:end])
		content := strings.TrimLeft(line, " ")
		indent := len(line) - len(content)
		if inValue && indent > owner && strings.HasPrefix(content, "-") {
			text[start+indent] = mask
			continue
		}
		match := lineStart.FindStringSubmatchIndex(line)
		if column := max(match[2], match[4]); column >= 0 {
			owner, inValue = column, false
		}
		inValue = inValue || !noValue.MatchString(line[match[1]:])
	}
}

// continuation matches a line that goes on with a formula inside { } or [ ], and is no further entry.
var continuation = regexp.MustCompile(`^ *[^ ,:#\]}"'\n][^,:#\]}\n]*(?:[,\]}\n]|$)`)

// joinLinesInBrackets makes a space of each line break within a scalar inside { } or [ ], where the scanner would end it.
func joinLinesInBrackets(text []rune) {
	// A line is longer than this only if it is all formula.
	const looked = 200

	depth, last, skipsTo := 0, '\n', rune(0)
	for i, r := range text {
		begins := strings.ContainsRune("\n:-,{[", last)
		switch {
		case skipsTo != 0:
			if r == skipsTo || r == '\n' {
				skipsTo, last = 0, ','
			}
			continue
		case r == ' ':
			continue
		case r == '#' && (i == 0 || text[i-1] == ' ' || text[i-1] == '\n'):
			skipsTo = '\n'
		case (r == '"' || r == '\'') && begins:
			skipsTo = r
		case (r == '{' || r == '[') && begins:
			depth++
		case r == '}' || r == ']':
			depth = max(depth-1, 0)
		case r == '\n' && depth > 0 && !strings.ContainsRune("\n:,{[]}", last) && continuation.MatchString(string(text[i+1:min(i+looked, len(text))])):
			text[i] = ' '
			continue
		}
		last = r
	}
}

var (
	trailingSpaces = regexp.MustCompile(`(?m) +$`)
	blankLines     = regexp.MustCompile(`\n{4,}`)
)

// tidy removes white space that means nothing to a spec, but on which the scanner
// miscounts columns or takes quadratic time.
func tidy(text []rune) string {
	return blankLines.ReplaceAllString(trailingSpaces.ReplaceAllString(string(text), "")+"\n", "\n\n\n")
}

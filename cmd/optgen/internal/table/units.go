package table

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

const (
	unitSymbols = `[TGMkhdcmuμnpf]?(?:m|g|s|A|K|mol|cd|Hz|N|Pa|J|W|C|V|F|Ω|S|Wb|T|H|lm|lx|Bq|Gy|Sv|[lL]|M|eV|Da|B|Wh|Ah|bar|rad|cal|Torr)` +
		`|h|d|y|Å|%|‰|° ?[CF]?|dBm?|AU|OD|RFU|RLU|ADU|pH|\p{Sc}`
	unitWords = `(?i:(?:kilo|centi|milli|micro|nano|m)?(?:sec|second|min|minute|hr|hour|day|week|month|yr|year|met(?:er|re)|gram|` +
		`volt|amp|ampere|ohm|watt|joule|newton|kelvin|lit(?:er|re)|radian|deg|degree|count|ct|cnt|pixel|px|unit|in|ft|lb)s?` +
		`|deg ?[cf]|celsius|percent|pp[mb]|rpm|cp[sm]|psi|atm|mmhg|a\.? ?u\.?|arb\.?(?: ?u(?:nits?|\.)?)?|usd|eur)`
	unitFactor = `(?:` + unitSymbols + `|` + unitWords + `)(?:\^?[-−]?\d)?`
)

var (
	unitPattern = regexp.MustCompile(`^(?:1 ?/ ?)?` + unitFactor + `(?: ?[/*·. ] ?` + unitFactor + `)*$`)
	bracketed   = regexp.MustCompile(`^(?:\(.*\)|\[.*\]|\{.*\})$`)
	// In a header, any text in brackets is a unit. After a slash, a comma or "in", it must be a
	// known one, since "y/x" is not y.
	bracketedSuffix = regexp.MustCompile(`^(.+?)[\s_/]*(?:\(.*\)|\[.*\]|\{.*\})$`)
	looseSuffix     = regexp.MustCompile(`^(.+?)(?:\s*/\s*|, +| in )(.+)$`)
)

// isUnit reports whether text is a common unit, or is written as units are.
func isUnit(text string) bool {
	text = norm.NFKC.String(text)
	return bracketed.MatchString(text) || unitPattern.MatchString(text)
}

// withoutUnit returns "t" for "t (s)", "t[s]", "t / ms" and "t in s".
func withoutUnit(header string) string {
	if !strings.ContainsAny(header, ")]}/, ）］") {
		return header
	}
	header = width.Fold.String(header)
	if m := bracketedSuffix.FindStringSubmatch(header); m != nil {
		return m[1]
	}
	if m := looseSuffix.FindStringSubmatch(header); m != nil && isUnit(m[2]) {
		return m[1]
	}
	return header
}

// addUnit adds the unit from a row of units to a header.
func addUnit(header, unit string) string {
	switch {
	case header == "" || header == unit || strings.Trim(unit, "-") == "":
		return header
	case bracketed.MatchString(unit):
		return header + " " + unit
	}
	return header + " (" + unit + ")"
}

package expr

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// Suggest returns the known name that a mistyped one most likely means, or "" if none is close.
func Suggest(name string, known []string) string {
	typed := []rune(fold(name))
	best, least := "", len(typed)+1
	if len(typed) > MaxNameLength {
		return ""
	}
	for _, k := range known {
		if d, near := distance(typed, []rune(fold(k))); near && d < least {
			best, least = k, d
		}
	}
	return best
}

// fold removes differences of letter case and between look-alikes, such as the micro sign and mu.
func fold(s string) string { return strings.ToLower(norm.NFKC.String(s)) }

// distance counts the slips between two names, and says whether they are few enough for a suggestion.
func distance(a, b []rune) (slips int, near bool) {
	if len(a) > len(b) {
		a, b = b, a
	}
	same := 0
	for same < len(a) && a[same] == b[same] {
		same++
	}
	allowed := (len(b) + 1) / 3
	switch {
	case len(a) == len(b) && same+1 < len(a) && a[same] == b[same+1] && a[same+1] == b[same] && slices.Equal(a[same+2:], b[same+2:]):
		return 1, true // neighbours exchanged
	case same == len(a) && same >= 3:
		return min(len(b)-same, 3), true // an abbreviation
	case len(b)-len(a) > allowed:
		return 0, false
	}
	slips = levenshtein.ComputeDistance(string(a), string(b))
	return slips, slips <= min(allowed, 3)
}

package docs

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const (
	ellipsis  = "..."
	anyNumber = `(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)`
)

var (
	// shownNumber has the digits after the point and the exponent.
	shownNumber = regexp.MustCompile(`-?\d+\.(\d+)(?:e([-+]?\d+))?`)
	// loosePart is a part of a page's line that need not be printed letter for letter.
	loosePart = regexp.MustCompile(regexp.QuoteMeta(ellipsis) + "|" + shownNumber.String())
)

// outputMatches reports whether a command printed what a page shows, by the rules in the package's comment.
func outputMatches(shown, printed string) bool { return linesMatch(lines(shown), lines(printed)) }

func lines(text string) []string {
	var all []string
	for line := range strings.Lines(strings.TrimSpace(text)) {
		all = append(all, strings.Join(strings.Fields(line), " "))
	}
	return all
}

func linesMatch(shown, printed []string) bool {
	switch {
	case len(shown) == 0:
		return len(printed) == 0
	case shown[0] == ellipsis:
		return linesMatch(shown[1:], printed) || len(printed) > 0 && linesMatch(shown, printed[1:])
	}
	return len(printed) > 0 && lineMatches(shown[0], printed[0]) && linesMatch(shown[1:], printed[1:])
}

func lineMatches(shown, printed string) bool {
	var numbers []string
	pattern, done := "^", 0
	for _, at := range loosePart.FindAllStringIndex(shown, -1) {
		pattern += regexp.QuoteMeta(shown[done:at[0]])
		if part := shown[at[0]:at[1]]; part == ellipsis {
			pattern += ".*?"
		} else {
			pattern, numbers = pattern+anyNumber, append(numbers, part)
		}
		done = at[1]
	}
	found := regexp.MustCompile(pattern + regexp.QuoteMeta(shown[done:]) + "$").FindStringSubmatch(printed)
	if found == nil {
		return false
	}
	for i, number := range numbers {
		if !agree(number, found[i+1]) {
			return false
		}
	}
	return true
}

// agree reports whether printed, rounded to the last digit of shown, is within one of it.
func agree(shown, printed string) bool {
	parts := shownNumber.FindStringSubmatch(shown)
	exponent, _ := strconv.Atoi(parts[2]) // zero if there is none
	want, _ := strconv.ParseFloat(shown, 64)
	got, _ := strconv.ParseFloat(printed, 64)
	return math.Abs(got-want) < 1.5*math.Pow10(exponent-len(parts[1]))
}

func TestOutputMatches(t *testing.T) {
	for _, c := range []struct {
		shown, printed string
		want           bool
	}{
		{"", "", true},
		{"", "a", false},
		{"a\n...\nd", "a\nb\nc\nd\n", true},
		{"...\nb\n...", "b", true},
		{"...\nb", "a\nb\nc", false},
		{"k  0.6993 ± 0.0093", "k 0.6994  ± 0.0093", true},
		{"k 0.6993", "k 0.6995", false},
		{"k 0.6993", "k -0.6993", false},
		{"k 0.6993", "c 0.6993", false},
		{"A1,0.699,1.20e-05,...", "A1,0.69931234,0.000012049,converged", true},
		{"1.20e-05", "1.23e-05", false},
		{"41 rows", "42 rows", false},
		{"took ... s, cost 2.50", "took 1.7 s, cost 2.5", true},
		{"a ... d", "a b\nc d", false},
		{"...\nk 2.00\n...", "k 1.00\nk 2.00\nk 3.00", true},
	} {
		if got := outputMatches(c.shown, c.printed); got != c.want {
			t.Errorf("outputMatches(%q, %q) = %v", c.shown, c.printed, got)
		}
	}
}

package docs

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	link        = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	inlineCode  = regexp.MustCompile("`[^`\n]*`")
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

// anchors returns the names that GitHub gives to a page's headings.
func (p page) anchors() []string {
	var names []string
	seen := map[string]int{}
	for _, h := range heading.FindAllStringSubmatch(p.prose(), -1) {
		title := link.ReplaceAllString(h[1], "")
		name := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(title), ""), " ", "-")
		if seen[name]++; seen[name] > 1 {
			name = fmt.Sprint(name, "-", seen[name]-1)
		}
		names = append(names, name)
	}
	return names
}

func TestLinksLeadSomewhere(t *testing.T) {
	for _, p := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(p.prose(), ""), -1) {
			path, anchor := filepath.Join(filepath.Dir(p.path), match[1]), match[2]
			if match[1] == "" {
				path = p.path
			}
			_, err := os.Stat(path)
			text, _ := os.ReadFile(path) // a folder has no headings
			if err != nil || anchor != "" && !slices.Contains(page{path, string(text)}.anchors(), anchor) {
				t.Errorf("%s: %s leads nowhere", p.path, match[0])
			}
		}
	}
}

func TestAnchors(t *testing.T) {
	p := page{text: "# What `auto` does\n```sh\n# a comment\n```\n## Against C and C++\n## Limits\n### Limits\n## [Go's](api.md) half_life?\n"}
	want := []string{"what-auto-does", "against-c-and-c", "limits", "limits-1", "gos-half_life"}
	if got := p.anchors(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

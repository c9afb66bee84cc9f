// Package docs tests the manual.
//
// Every YAML block of a page must be a valid spec, and every link must lead to a file and a heading that exist.
//
// A block marked "file=NAME" is saved. A block marked "console" holds commands, each after "$ " and followed
// by its standard output; a command continues after a backslash at the end of a line. It must succeed, so
// write "; echo $?" after one that should fail, and "2>&1" to show its messages. In the output:
//
//   - A line of "..." stands for any lines, and "..." within a line for any part of that line.
//   - A number with a decimal point may be off by one in its last digit, since processors round differently.
//     The command may print more digits than the page shows.
//   - Any run of spaces stands for any other.
//
// Each page starts in a folder of its own, outside the checkout, whose path is in $CHECKOUT. The folder has a
// copy of testdata/data, except for the tutorial. One page is run by
//
//	go test ./docs -run TestCommands/fitting
//
// Nearly all of the time goes into compiling a program for each distinct spec. So prefer a model of the
// catalogue, and vary the flags and the data, which need no new program.
package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
)

var codeBlock = regexp.MustCompile("(?ms)^```(\\w*)(?: file=(\\S+))?\n(.*?)^```$")

type page struct{ path, text string }

// block is a fenced block of a page.
type block struct{ language, file, text string }

func (p page) blocks() []block {
	var blocks []block
	for _, m := range codeBlock.FindAllStringSubmatch(p.text, -1) {
		blocks = append(blocks, block{m[1], m[2], m[3]})
	}
	return blocks
}

// prose returns the text outside the fenced blocks.
func (p page) prose() string { return codeBlock.ReplaceAllString(p.text, "") }

// name is the page's path from this folder or from the root, in a form that -run can select.
func (p page) name() string {
	return strings.ReplaceAll(strings.TrimPrefix(filepath.ToSlash(p.path), "../"), "/", "_")
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pages(t *testing.T) []page {
	var all []page
	for _, pattern := range []string{"../*.md", "*.md", "../examples/*/*.md"} {
		paths, err := filepath.Glob(pattern)
		check(t, err)
		for _, path := range paths {
			text, err := os.ReadFile(path)
			check(t, err)
			all = append(all, page{path, string(text)})
		}
	}
	if !slices.ContainsFunc(all, func(p page) bool { return p.path == tutorial }) {
		t.Fatalf("%s is missing", tutorial)
	}
	return all
}

func TestSpecsAreValid(t *testing.T) {
	for _, p := range pages(t) {
		for _, b := range p.blocks() {
			if b.language != "yaml" {
				continue
			}
			if _, err := gen.Load("example.yaml", []byte(b.text), gen.Options{}); err != nil {
				t.Errorf("%s: %v", p.path, err)
			}
		}
	}
}

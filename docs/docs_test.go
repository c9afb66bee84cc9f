// Package docs tests the manual. In its pages a block marked "console" holds
// commands, after "$ ", and their output, in which "..." stands for any lines. A
// block marked "file=NAME" is saved first, and every YAML block must be a valid spec.
package docs

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/optgen/optgen/gen"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w*)(?: file=(\\S+))?\n(.*?)^```$")
	link      = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)$`)
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func pages(t *testing.T) map[string]string {
	names, err := filepath.Glob("*.md")
	check(t, err)
	texts := map[string]string{}
	for _, name := range append(names, "../README.md") {
		text, err := os.ReadFile(name)
		check(t, err)
		texts[name] = string(text)
	}
	return texts
}

func TestSpecsAreValid(t *testing.T) {
	for name, text := range pages(t) {
		for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
			if block[1] != "yaml" {
				continue
			}
			if _, err := gen.Load("example.yaml", []byte(block[3]), gen.Options{}); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for name, text := range pages(t) {
		for _, match := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
			path, anchor := filepath.Join(filepath.Dir(name), match[1]), match[2]
			if match[1] == "" {
				path = name
			}
			_, err := os.Stat(path)
			found := err == nil && anchor == ""
			target, _ := os.ReadFile(path)
			for _, h := range heading.FindAllStringSubmatch(string(target), -1) {
				found = found || strings.NewReplacer(" ", "-", "`", "", ",", "", "/", "", "'", "").Replace(strings.ToLower(h[1])) == anchor
			}
			if !found {
				t.Errorf("%s: %s leads nowhere", name, match[0])
			}
		}
	}
}

func TestCommandsGiveTheirOutput(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell")
	}
	checkout, bin := copyOfCheckout(t), t.TempDir()
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("GOBIN", bin)
	t.Setenv("GOWORK", "off")
	t.Setenv("OPTGEN_CACHE", t.TempDir())
	run(t, checkout, "go install ./cmd/optgen")
	for name, text := range pages(t) {
		dir := checkout
		for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
			if block[2] != "" {
				check(t, os.WriteFile(filepath.Join(dir, block[2]), []byte(block[3]), 0o644))
			}
			if block[1] != "console" {
				continue
			}
			for _, step := range strings.Split("\n"+block[3], "\n$ ")[1:] {
				command, want, _ := strings.Cut(strings.TrimSpace(step), "\n")
				var got string
				got, dir = run(t, dir, command)
				pattern := strings.ReplaceAll(regexp.QuoteMeta(want+"\n"), `\.\.\.`+"\n", `(.*\n)*`)
				if !regexp.MustCompile(`^` + pattern + `$`).MatchString(strings.TrimSpace(got) + "\n") {
					t.Errorf("%s: %s printed\n%s\nwant\n%s", name, command, got, want)
				}
			}
		}
	}
}

// run returns a command's standard output, and the folder that it leaves the shell in.
func run(t *testing.T, dir, command string) (out, newDir string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "sh", "-c", command+` && printf '\0%s' "$PWD"`)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = dir, &stderr
	output, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s%s", command, err, output, &stderr)
	}
	out, newDir, _ = strings.Cut(string(output), "\x00")
	return out, newDir
}

// copyOfCheckout has what the examples use, so that they leave nothing in the real one.
func copyOfCheckout(t *testing.T) string {
	dir, root := t.TempDir(), os.DirFS("..")
	for _, folder := range []string{"cmd", "gen", "runtime", "specs", "templates", "testdata/data"} {
		sub, err := fs.Sub(root, folder)
		check(t, err)
		check(t, os.CopyFS(filepath.Join(dir, folder), sub))
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		content, err := fs.ReadFile(root, name)
		check(t, err)
		check(t, os.WriteFile(filepath.Join(dir, name), content, 0o644))
	}
	return dir
}

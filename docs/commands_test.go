package docs

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// tutorial must work with nothing but the files that it shows.
const tutorial = "tutorial.md"

var commandLine = regexp.MustCompile(`^(?:.*\\\n)*.*`)

// TestCommandsGiveTheirOutput leaves the models' programs in optgen's usual cache, so a second run compiles only what has changed.
func TestCommandsGiveTheirOutput(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("needs a shell")
	}
	install(t)
	for _, p := range pages(t) {
		if !strings.Contains(p.text, "```console") {
			continue
		}
		t.Run(p.name(), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			if p.path != tutorial {
				check(t, os.CopyFS(filepath.Join(dir, "testdata/data"), os.DirFS("../testdata/data")))
			}
			for _, b := range p.blocks() {
				dir = follow(t, dir, b)
			}
		})
	}
}

// install puts optgen on the path. It is built in the checkout itself, where Go's build cache knows its packages.
func install(t *testing.T) {
	checkout, err := filepath.Abs("..")
	check(t, err)
	bin := t.TempDir()
	t.Setenv("CHECKOUT", checkout)
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("GOBIN", bin)
	t.Setenv("GOWORK", "off")
	run(t, checkout, "go install ./cmd/optgen")
	// The go command repeats a test only if a file or a folder that the test itself has read has changed.
	for _, folder := range []string{"../cmd", "../specs", "../generated"} {
		check(t, filepath.WalkDir(folder, func(_ string, _ fs.DirEntry, err error) error { return err }))
	}
}

// follow does in dir what a block tells the reader to do, and returns the folder that this leaves the shell in.
func follow(t *testing.T, dir string, b block) string {
	if b.file != "" {
		path := filepath.Join(dir, b.file)
		check(t, os.MkdirAll(filepath.Dir(path), 0o755))
		check(t, os.WriteFile(path, []byte(b.text), 0o644))
	}
	if b.language != "console" {
		return dir
	}
	for _, step := range strings.Split("\n"+b.text, "\n$ ")[1:] {
		command := commandLine.FindString(step)
		var got string
		// The README runs the command from its source, which install has just built.
		got, dir = run(t, dir, strings.Replace(command, "go run ./cmd/optgen ", "optgen ", 1))
		if want := step[len(command):]; !outputMatches(want, got) {
			t.Errorf("%s printed\n%s\nbut the page shows%s", command, got, want)
		}
	}
	return dir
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

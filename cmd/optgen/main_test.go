package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/optgen/optgen/cmd/optgen/internal/runner/runnertest"
	"github.com/optgen/optgen/specs"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"optgen": main})
}

// TestScripts runs testdata/*.txtar, each in a copy of testdata/files. The scripts
// share one cache, so a model is seldom built twice.
func TestScripts(t *testing.T) {
	goCache, err := exec.Command("go", "env", "GOCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	cache := runnertest.Cache(t)
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GOCACHE", strings.TrimSpace(string(goCache)))
			env.Setenv("GOPROXY", "off")
			env.Setenv("OPTGEN_CACHE", cache)
			env.Setenv("OPTGEN_ONLY", filepath.SplitList(env.Getenv("PATH"))[0])
			return os.CopyFS(env.WorkDir, os.DirFS("testdata/files"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is the script command `exits STATUS PROGRAM ARG...`.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
		ts.Fatalf("got %v, want exit status %s", err, args[0])
	}
}

func TestEveryModelHasALineInTheList(t *testing.T) {
	for _, name := range specs.Names() {
		if readEntry(name).Description == "" {
			t.Errorf("%s has no description", name)
		}
	}
	for src, want := range map[string]string{
		"# Ignored.\ndescription: >\n  A peak\n  on 0.5. More.\n":  "A peak on 0.5.",
		"# yaml-language-server: $schema=x\n# A dip.\nname: dip\n": "A dip.",
	} {
		if got := parseEntry([]byte(src)).Description; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEveryFlagIsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../docs/commands.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, cmd := range newRoot().Commands() {
		for word := range strings.FieldsSeq(cmd.Name() + " " + cmd.Flags().FlagUsages()) {
			if (word == cmd.Name() || strings.HasPrefix(word, "--")) && !strings.Contains(string(page), strings.TrimSuffix(word, ",")) {
				t.Errorf("docs/commands.md does not mention %s", word)
			}
		}
	}
}

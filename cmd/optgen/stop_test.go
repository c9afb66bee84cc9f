//go:build unix

package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/optgen/optgen/cmd/optgen/internal/runner/runnertest"
)

// inFolderWithGroups moves to a new folder with plate.csv, whose report is far more than a pipe holds.
func inFolderWithGroups(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	text := []byte("g,x,y\n")
	for g := range 5000 {
		text = fmt.Appendf(text, "%[1]d,0,0.1\n%[1]d,1,%[1]d\n%[1]d,2,7\n", g)
	}
	if err := os.WriteFile("plate.csv", text, 0o666); err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, args ...string) (cmd *exec.Cmd, stdout *os.File, stderr *bytes.Buffer) {
	t.Helper()
	stdout, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	t.Cleanup(func() { stdout.Close() })
	cmd, stderr = exec.CommandContext(t.Context(), "optgen", args...), new(bytes.Buffer)
	cmd.Stdout, cmd.Stderr = w, stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return cmd, stdout, stderr
}

func wantExit(t *testing.T, cmd *exec.Cmd, status int) {
	t.Helper()
	defer time.AfterFunc(time.Minute, func() { _ = cmd.Process.Kill() }).Stop()
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != status {
		t.Errorf("got %v, want exit status %d; it printed %s", err, status, cmd.Stderr)
	}
}

func wantNoFiles(t *testing.T, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if left, _ := filepath.Glob(pattern); len(left) > 0 {
			t.Errorf("%v is left", left)
		}
	}
}

func TestStoppingWhileOutputIsBlocked(t *testing.T) {
	t.Setenv("OPTGEN_CACHE", runnertest.Cache(t))
	inFolderWithGroups(t)
	args := []string{"fit", "line", "plate.csv", "--by", "g", "--plot", "fit.svg", "--fitted", "rows.csv"}

	cmd, stdout, _ := start(t, args...)
	first := make([]byte, 1)
	if _, err := stdout.Read(first); err != nil {
		t.Fatal(err)
	}
	time.Sleep(200 * time.Millisecond) // for the pipe to fill; the test must pass whether or not it has
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	wantExit(t, cmd, 130)
	rest, _ := io.ReadAll(stdout)
	if lines := bytes.Count(rest, []byte("\n")); lines >= 5000 || !bytes.HasSuffix(rest, []byte("\n")) {
		t.Errorf("there are %d lines, which end in %q", lines, rest[max(len(rest)-40, 0):])
	}

	cmd, stdout, stderr := start(t, args...)
	stdout.Close()
	wantExit(t, cmd, 141)
	if stderr.Len() > 0 {
		t.Errorf("a closed pipe is reported: %s", stderr)
	}
	wantNoFiles(t, ".optgen-*", "fit.svg", "rows.csv")
}

// The go command is a script that never ends, with a child that holds a pipe open for as long as it lives.
func TestStoppingABuild(t *testing.T) {
	inFolderWithGroups(t)
	bin, cache := t.TempDir(), t.TempDir()
	if err := os.WriteFile(filepath.Join(bin, "go"), []byte("#!/bin/sh\nsleep 100 >\"$ALIVE\" &\nwait\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	alive := filepath.Join(bin, "alive")
	if err := exec.Command("mkfifo", alive).Run(); err != nil {
		t.Skip(err)
	}
	t.Setenv("PATH", bin+":"+os.Getenv("PATH"))
	t.Setenv("ALIVE", alive)
	t.Setenv("OPTGEN_CACHE", cache)
	for _, s := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if s == syscall.SIGHUP && signal.Ignored(s) {
			continue // the command would inherit that
		}
		cmd, _, stderr := start(t, "fit", "line", "plate.csv", "-o", "report.txt", "--plot", "fit.svg")
		child, err := os.Open(alive)
		if err != nil {
			t.Fatal(err)
		}
		defer child.Close()
		if err := cmd.Process.Signal(s); err != nil {
			t.Fatal(err)
		}
		wantExit(t, cmd, 128+int(s))
		ended := time.AfterFunc(time.Minute, func() {})
		if _, err := io.ReadAll(child); err != nil || !ended.Stop() {
			t.Errorf("the go command's child lived on, or %v", err)
		}
		if got := stderr.String(); got != "" && got != "interrupted\n" {
			t.Errorf("%v: it printed %q", s, got)
		}
		wantNoFiles(t, ".optgen-*", "report.txt", "fit.svg", filepath.Join(cache, "optgen-build-*"))
	}
}

// Work that watches no context, as generating does, stands here as the reading of a spec that never ends.
func TestStoppingWorkThatDoesNotListen(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := exec.Command("mkfifo", "spec.yaml").Run(); err != nil {
		t.Skip(err)
	}
	cmd, _, _ := start(t, "generate", "spec.yaml")
	spec, err := os.OpenFile("spec.yaml", os.O_WRONLY, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer spec.Close()
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	wantExit(t, cmd, 130)
}

func TestAFullDiskIsAFailure(t *testing.T) {
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	if err != nil {
		t.Skip(err)
	}
	defer full.Close()
	for _, line := range []string{"version", "--version", "--help", "explain decay", "list", "init decay -o -", "completion bash"} {
		cmd, stderr := exec.Command("optgen", strings.Fields(line)...), new(strings.Builder)
		cmd.Stdout, cmd.Stderr = full, stderr
		if err := cmd.Run(); cmd.ProcessState.ExitCode() != 2 || !strings.Contains(stderr.String(), "cannot write to standard output: no space") {
			t.Errorf("optgen %s: %v, and it printed %q", line, err, stderr)
		}
	}
}

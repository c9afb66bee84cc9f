package runner

import (
	"bytes"
	"context"
	"debug/buildinfo"
	"errors"
	"fmt"
	"go/version"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
)

// leastGo is the oldest Go that compiles generated code.
const leastGo = "1.26.0"

// targetEnv makes a program for this machine, and the one that a plain `go build`
// makes. No value is empty, because an empty one lets `go env -w` decide.
var targetEnv = []string{
	"GOOS=" + runtime.GOOS, "GOARCH=" + runtime.GOARCH, "GOAMD64=v1", "GOARM64=v8.0", "GO111MODULE=on",
}

// goTool is the go command.
type goTool struct {
	path    string
	version string // "" for a wrapper script
	id      string // changes when Go is upgraded
	cache   *cache

	userFlags []string // with which it finds the user's packages
}

// findGo identifies the go command without starting it.
func findGo(c *cache) (*goTool, error) {
	path, err := exec.LookPath("go")
	if err != nil {
		return nil, errors.New("there is no go command on PATH, and fit needs one to compile the model: install Go " + leastGo + " or later from https://go.dev/dl")
	}
	tool := &goTool{path: path, cache: c}
	if info, err := buildinfo.ReadFile(path); err == nil && info.Path == "cmd/go" {
		tool.version = info.GoVersion
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	tool.id = digest(fmt.Appendln(nil, tool.version, info.Size(), info.ModTime().UnixNano()))
	return tool, nil
}

// userEnv keeps the settings that say how the user's packages are found.
func (t *goTool) userEnv() []string {
	env := slices.Concat(os.Environ(), targetEnv)
	if goCache := os.Getenv("GOCACHE"); !filepath.IsAbs(goCache) && (goCache != "" || t.cache.homeless) {
		env = append(env, "GOCACHE="+t.cache.goCache())
	}
	return env
}

// isolatedEnv overrides every setting that could change or break the build of a scratch module.
func (t *goTool) isolatedEnv(scratch string) []string {
	env := append(t.userEnv(), "GOWORK=off", "GOFLAGS=-mod=mod", "CGO_ENABLED=0", "GOEXPERIMENT=,", "GOFIPS140=off", "GOTMPDIR="+scratch)
	if t.version != "" {
		env = append(env, "GOROOT=") // the go command knows its own
	}
	// A go command that is too old, as the one behind a wrapper may be, switches to a newer one if the user's settings allow.
	if version.Compare(t.version, "go"+leastGo) >= 0 {
		env = append(env, "GOTOOLCHAIN=local")
	}
	return env
}

// allStandard reports whether packages are all in the standard library. A path
// does not tell, since a module's need not have a dot in it.
func (t *goTool) allStandard(ctx context.Context, dir string, packages []string) bool {
	out, err := t.run(ctx, dir, t.userEnv(), slices.Concat([]string{"list", "-e", "-f", "{{.Standard}}"}, t.userFlags, []string{"--"}, packages)...)
	return err == nil && !bytes.Contains(out, []byte("false"))
}

// run returns the standard output of a go command that starts in dir, or in the working directory if dir is "".
func (t *goTool) run(ctx context.Context, dir string, env []string, args ...string) ([]byte, error) {
	cmd := exec.CommandContext(ctx, t.path, args...)
	cancelWithChildren(cmd)
	if cmd.Dir, cmd.Env = dir, env; dir != "" {
		cmd.Env = append(env, "PWD="+dir)
	}
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("cannot compile the model: go %s: %w\n%s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
	}
	return out, nil
}

// Package runner builds a model's generated package into a program, keeps that
// in a cache, and runs it. Build the program, Start a Session, Load data and Fit.
package runner

import (
	"context"
	"errors"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/optgen/optgen/gen"
)

// Config says how to build.
type Config struct {
	// Recipe, unless it is empty, names the program in the cache, so that finding it there needs no source.
	Recipe string
	// PureGo selects the pure Go kernel, as does building optgen with the tag purego.
	PureGo bool
	// SpecDir is the spec's folder, whose module provides the packages of `functions`.
	SpecDir string
	// Building, if not nil, is called when the cache does not have the program.
	Building func()
}

// Program is a model that has been built.
type Program struct{ path string }

// Build returns a model's program. It starts no go command if the cache has it,
// unless the spec has `functions`.
func Build(ctx context.Context, m *gen.Model, cfg Config) (*Program, error) {
	c, err := openCache()
	if err != nil {
		return nil, err
	}
	tool, toolErr := findGo(c)
	if len(m.Imports) > 0 {
		if toolErr != nil {
			return nil, toolErr
		}
		tool.userFlags = m.ImportFlags
		if !tool.allStandard(ctx, cfg.SpecDir, m.Imports) {
			return buildInUserModule(ctx, tool, cfg.SpecDir, func(root string) (sources, error) { return programSources(m, root) })
		}
	}
	generate := sync.OnceValues(func() (sources, error) {
		src, err := programSources(m, ownModule)
		if err == nil {
			src["go.mod"] = []byte("module " + ownModule + "\n\ngo " + leastGo + "\n")
		}
		return src, err
	})
	flags := buildFlags(cfg.PureGo || builtPureGo)
	var named sources
	if cfg.Recipe == "" {
		if named, err = generate(); err != nil {
			return nil, err
		}
	}
	key := named.hash(slices.Concat([]string{cfg.Recipe, m.Name}, flags, targetEnv)...) + "-"

	// With no go command, a program that any version built will serve.
	if toolErr == nil {
		key += tool.id + "-"
	}
	if exe, ok := c.find(key); ok {
		return &Program{exe}, nil
	}
	if toolErr != nil {
		return nil, toolErr
	}
	if cfg.Building != nil {
		cfg.Building()
	}
	src, err := generate()
	if err != nil {
		return nil, err
	}
	return c.produce(key, func(scratch, exe string) error {
		dir, err := c.moduleDir(src, scratch)
		if err != nil {
			return err
		}
		overlay, err := src.overlay(scratch, dir)
		if err != nil {
			return err
		}
		// A version manager's script chooses its Go by the folder that it starts in, so that must be the user's.
		_, err = tool.run(ctx, "", tool.isolatedEnv(scratch), slices.Concat([]string{"build", "-C", dir, "-o", exe, overlay}, flags, []string{"."})...)
		return err
	})
}

func buildFlags(pureGo bool) []string {
	flags := []string{"-buildvcs=false", "-buildmode=exe", "-ldflags=-s -w"}
	if pureGo {
		flags = append(flags, "-tags=purego")
	}
	return flags
}

// buildInUserModule lays the program over a folder beside the spec that does not
// exist, so that imports resolve as they do for the user: through go.work, vendor
// and internal. Only the go command knows whether those packages have changed, so
// it always runs. It cannot assemble in a folder that does not exist, so the kernel
// is the pure Go one.
func buildInUserModule(ctx context.Context, tool *goTool, specDir string, program func(root string) (sources, error)) (*Program, error) {
	specDir, err := filepath.Abs(specDir)
	if err == nil {
		specDir, err = filepath.EvalSymlinks(specDir)
	}
	if err != nil {
		return nil, err
	}
	importPath, err := importPathOf(ctx, tool, specDir)
	if err != nil {
		return nil, err
	}
	const folder = "optgen_fit_overlay"
	src, err := program(path.Join(importPath, folder))
	if err != nil {
		return nil, err
	}
	maps.DeleteFunc(src, func(name string, _ []byte) bool { return path.Ext(name) == ".s" })
	return tool.cache.produce(src.hash()+"-"+tool.id+"-", func(scratch, exe string) error {
		overlay, err := src.overlay(scratch, filepath.Join(specDir, folder))
		if err != nil {
			return err
		}
		args := []string{"build", "-o", exe, overlay}
		_, err = tool.run(ctx, specDir, append(tool.userEnv(), "GOTMPDIR="+scratch), slices.Concat(args, tool.userFlags, buildFlags(true), []string{"./" + folder})...)
		return err
	})
}

// importPathOf returns the import path that a package in dir would have.
func importPathOf(ctx context.Context, tool *goTool, dir string) (string, error) {
	out, err := tool.run(ctx, dir, tool.userEnv(), slices.Concat([]string{"list", "-m", "-f", "{{.Path}} {{.Dir}}"}, tool.userFlags)...)
	if err != nil {
		return "", err
	}
	// A workspace has several modules. The innermost one around dir holds it.
	importPath, holder := "", ""
	for line := range strings.Lines(string(out)) {
		module, root, _ := strings.Cut(strings.TrimRight(line, "\r\n"), " ")
		if resolved, err := filepath.EvalSymlinks(root); err == nil && root != "" {
			root = resolved
		}
		if rel, err := filepath.Rel(root, dir); err == nil && filepath.IsLocal(rel) && len(root) > len(holder) {
			importPath, holder = path.Join(module, filepath.ToSlash(rel)), root
		}
	}
	if holder == "" {
		return "", errors.New("a spec with `functions` must lie in the Go module that provides them, and " + dir + " is in none")
	}
	return importPath, nil
}

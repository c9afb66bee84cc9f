package runner

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/optgen/optgen/cmd/internal/stop"
)

// When programs leave the cache.
const (
	maxUnused   = 30 * 24 * time.Hour
	maxPrograms = 200       // of about 3 MB each
	maxInUse    = time.Hour // a run may be about to start anything used since
	maxBuild    = 24 * time.Hour
)

// Pruning removes only these, because OPTGEN_CACHE may name a folder with other things in it.
var (
	programName = regexp.MustCompile(`^([0-9a-f]{24}-){2}[0-9a-f]{24}(\.exe)?$`)
	scratchName = regexp.MustCompile(`^optgen-build-[0-9]+$`)
)

// cache is a folder of programs, each named by the hashes of its recipe or sources, its go
// command and its own bytes. A program arrives whole, by a rename, and never
// changes, so runs share the folder without locks.
type cache struct {
	dir      string
	homeless bool // the user has no cache folder, so Go's build cache has no place either
}

func openCache() (*cache, error) {
	home, homeErr := os.UserCacheDir()
	if dir := os.Getenv("OPTGEN_CACHE"); dir != "" {
		dir, err := filepath.Abs(dir)
		if err == nil {
			err = os.MkdirAll(dir, 0o777)
		}
		if err != nil {
			return nil, fmt.Errorf("cannot use OPTGEN_CACHE: %w", err)
		}
		return &cache{dir, homeErr != nil || !writable(home)}, nil
	}
	if dir := filepath.Join(home, "optgen"); homeErr == nil && writable(dir) {
		return &cache{dir, false}, nil
	}
	// Programs are run from here, so it must not be a folder that someone else prepared.
	dir, err := filepath.Abs(filepath.Join(os.TempDir(), fmt.Sprintf("optgen-cache-%d", os.Getuid())))
	if err != nil {
		return nil, err
	}
	_ = os.Mkdir(dir, 0o700) // judged below
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() || !private(info) {
		return nil, fmt.Errorf("there is no cache folder, and %s cannot be made a private one: set OPTGEN_CACHE", dir)
	}
	return &cache{dir, true}, nil
}

// writable creates dir if need be, and reports whether files can be made in it.
func writable(dir string) bool {
	if os.MkdirAll(dir, 0o777) != nil {
		return false
	}
	probe, err := os.MkdirTemp(dir, "optgen-build-")
	return err == nil && os.Remove(probe) == nil
}

func (c *cache) goCache() string { return filepath.Join(c.dir, "go-build") }

// moduleDir returns the folder over which every program's sources are laid. Go's build
// cache knows a package by its folder, so a fixed one lets all models share the compiled
// runtime and driver. So would -trimpath, but it would first compile the standard library again.
//
// No source is written there, so builds can run at once. The folders are made because the assembler runs in them,
// and go.mod is moved in from scratch because the go command chooses its toolchain before it reads the overlay.
func (c *cache) moduleDir(src sources, scratch string) (string, error) {
	dir := filepath.Join(c.dir, "optgen-module")
	for name := range src {
		if err := os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777); err != nil {
			return "", fmt.Errorf("cannot write to the cache (OPTGEN_CACHE chooses another): %w", err)
		}
	}
	goMod, fresh := filepath.Join(dir, "go.mod"), filepath.Join(scratch, "go.mod")
	if old, _ := os.ReadFile(goMod); !slices.Equal(old, src["go.mod"]) && os.WriteFile(fresh, src["go.mod"], 0o666) == nil {
		_ = os.Rename(fresh, goMod) // this fails on Windows if another run has just put it there
	}
	return filepath.EvalSymlinks(dir)
}

func exeSuffix() string {
	if runtime.GOOS == "windows" {
		return ".exe"
	}
	return ""
}

// find returns an undamaged program whose name starts with key.
func (c *cache) find(key string) (string, bool) {
	entries, _ := os.ReadDir(c.dir) // what cannot be read is built again
	for _, e := range entries {
		if path := filepath.Join(c.dir, e.Name()); strings.HasPrefix(e.Name(), key) && intact(path) {
			_ = os.Chtimes(path, time.Time{}, time.Now()) // only pruning reads it
			return path, true
		}
	}
	return "", false
}

func intact(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || runtime.GOOS != "windows" && info.Mode()&0o100 == 0 {
		return false
	}
	content, err := os.ReadFile(path)
	return err == nil && strings.HasSuffix(path, "-"+digest(content)+exeSuffix())
}

// produce has build make the file exe in a scratch folder, and keeps it under key.
func (c *cache) produce(key string, build func(scratch, exe string) error) (*Program, error) {
	defer stop.Hold()() // a stop cancels the build, and waits until the scratch folder is gone
	c.prune(time.Now())
	scratch, err := os.MkdirTemp(c.dir, "optgen-build-")
	if err != nil {
		return nil, fmt.Errorf("cannot write to the cache (OPTGEN_CACHE chooses another): %w", err)
	}
	defer os.RemoveAll(scratch)
	exe := filepath.Join(scratch, "model"+exeSuffix())
	if err := build(scratch, exe); err != nil {
		return nil, err
	}
	content, err := os.ReadFile(exe)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(c.dir, key+digest(content)+exeSuffix())
	if info, err := os.Lstat(path); err == nil && info.IsDir() {
		_ = os.RemoveAll(path) // the rename reports a failure
	}
	// Windows cannot replace a program that another run has just stored and started.
	if err := os.Rename(exe, path); err != nil && !intact(path) {
		return nil, err
	}
	return &Program{path}, nil
}

// prune removes old programs and what killed builds left. Failing to is harmless.
func (c *cache) prune(now time.Time) {
	entries, _ := os.ReadDir(c.dir)
	var programs []fs.FileInfo
	for _, e := range entries {
		switch info, err := e.Info(); {
		case err != nil:
		case programName.MatchString(e.Name()):
			programs = append(programs, info)
		case scratchName.MatchString(e.Name()) && now.Sub(info.ModTime()) > maxBuild:
			_ = os.RemoveAll(filepath.Join(c.dir, e.Name()))
		}
	}
	slices.SortFunc(programs, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for i, info := range programs {
		if unused := now.Sub(info.ModTime()); unused > maxUnused || i >= maxPrograms && unused > maxInUse {
			_ = os.Remove(filepath.Join(c.dir, info.Name()))
		}
	}
}

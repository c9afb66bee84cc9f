package runner

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

var testKey = digest([]byte("sources")) + "-" + digest([]byte("go")) + "-"

func store(t *testing.T, c *cache, content string) string {
	t.Helper()
	p, err := c.produce(testKey, func(_, exe string) error { return os.WriteFile(exe, []byte(content), 0o777) })
	if err != nil {
		t.Fatal(err)
	}
	return p.path
}

func TestADamagedProgramIsNotFoundAndIsReplaced(t *testing.T) {
	for name, damage := range map[string]func(string) error{
		"cut short": func(path string) error { return os.Truncate(path, 3) },
		"altered":   func(path string) error { return os.WriteFile(path, []byte("pr0gram"), 0) },
		"a folder":  func(path string) error { return errors.Join(os.Remove(path), os.Mkdir(path, 0o777)) },
	} {
		c := &cache{dir: t.TempDir()}
		path := store(t, c, "program")
		if err := damage(path); err != nil {
			t.Fatal(err)
		}
		if _, ok := c.find(testKey); ok {
			t.Errorf("%s: found", name)
		}
		store(t, c, "program")
		if got, _ := c.find(testKey); got != path {
			t.Errorf("%s: after a new build, found %q", name, got)
		}
	}
}

func TestPrune(t *testing.T) {
	c, now := &cache{dir: t.TempDir()}, time.Now()
	stays := map[string]bool{}
	add := func(name string, age time.Duration, kept bool) {
		path := filepath.Join(c.dir, name)
		if err := errors.Join(os.WriteFile(path, nil, 0o666), os.Chtimes(path, now, now.Add(-age))); err != nil {
			t.Fatal(err)
		}
		stays[path] = kept
	}
	check := func() {
		t.Helper()
		c.prune(now)
		for path, want := range stays {
			if _, err := os.Stat(path); (err == nil) != want {
				t.Errorf("%s: kept is %t", path, !want)
			}
		}
	}
	add("notes.txt", 10*maxUnused, true)
	add("optgen-build-1", time.Minute, true)
	add("optgen-build-2", 2*maxBuild, false)
	add(testKey+digest(nil), 2*maxUnused, false)
	check()
	for i := range maxPrograms + 3 {
		add(testKey+digest(fmt.Append(nil, i)), 2*maxInUse+time.Duration(i)*time.Minute, i < maxPrograms)
	}
	check()
}

func TestCacheWithoutAHome(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("every user has a temporary folder of their own")
	}
	for _, name := range []string{"HOME", "XDG_CACHE_HOME", "OPTGEN_CACHE"} {
		t.Setenv(name, "")
	}
	t.Setenv("TMPDIR", t.TempDir())
	c, err := openCache()
	if err != nil || filepath.Dir(c.dir) != os.TempDir() || !c.homeless {
		t.Fatalf("got %v, %v", c, err)
	}
	if err := os.Chmod(c.dir, 0o777); err != nil {
		t.Fatal(err)
	}
	if _, err := openCache(); err == nil || !strings.Contains(err.Error(), "OPTGEN_CACHE") {
		t.Errorf("a folder that anyone can write to gives %v", err)
	}
}

func TestHashCoversNamesContentsAndSettings(t *testing.T) {
	seen := map[string]bool{}
	for _, h := range []string{
		sources{"a": []byte("bc")}.hash(), sources{"ab": []byte("c")}.hash(), sources{"a": []byte("bd")}.hash(),
		sources{"a": []byte("bc"), "d": nil}.hash(), sources{"a": []byte("bc")}.hash("-tags=purego"),
	} {
		if seen[h] {
			t.Errorf("two programs have the hash %s", h)
		}
		seen[h] = true
	}
}

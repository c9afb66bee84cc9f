// Package specs is the catalogue of models that is built into the optgen command.
package specs

import (
	"embed"
	"io/fs"
	"slices"
	"strings"
)

//go:embed *.yaml
var files embed.FS

// Names returns the catalogue's names in alphabetical order.
func Names() []string {
	names, _ := fs.Glob(files, "*.yaml") // fails only for a malformed pattern
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	slices.Sort(names)
	return names
}

// Source returns the YAML text of a model, and whether the catalogue has it.
func Source(name string) ([]byte, bool) {
	src, err := files.ReadFile(name + ".yaml")
	return src, err == nil
}

package gen

import (
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/optgen/optgen/gen/internal/spec"
)

// checkFunctions checks the signatures of the user's Go functions. Their packages
// are looked up as from the spec's folder.
func (m *Model) checkFunctions(s *spec.Model) error {
	if len(m.Imports) == 0 {
		return nil
	}
	faults := spec.Errors{File: s.File}
	config := packages.Config{Mode: packages.NeedName | packages.NeedTypes, Dir: filepath.Dir(s.File)}
	liftModfile(&config)
	m.ImportFlags = config.BuildFlags
	loaded, err := packages.Load(&config, m.Imports...)
	if err != nil {
		faults.Addf(s.Keys["functions"], "cannot load the functions' packages: %s", oneLine(err.Error()))
		return faults.Err()
	}
	byPath := map[string]*packages.Package{}
	for _, p := range loaded {
		byPath[p.PkgPath] = p
	}
	for _, f := range s.Functions {
		switch p := byPath[f.Func.Import]; {
		case p == nil:
			faults.Addf(f.Pos, "cannot find the package %s from the spec's folder", f.Func.Import)
		case len(p.Errors) > 0:
			faults.Addf(f.Pos, "cannot load the package %s: %s", f.Func.Import, oneLine(p.Errors[0].Msg))
		case p.Name == "main":
			faults.Addf(f.Pos, "%s is a command, which generated code cannot import", f.Func.Import)
		default:
			for _, name := range append([]string{f.Func.Go}, f.Derivatives...) {
				checkSignature(&faults, f, p.Types, name)
			}
		}
	}
	return faults.Err()
}

// liftModfile moves a -modfile from GOFLAGS to the build flags, and makes its path absolute, since the
// go command will run in another folder. In GOFLAGS it would also reach the query for Go's version,
// which the loader makes with modules turned off, and which then fails.
func liftModfile(config *packages.Config) {
	flags := os.Getenv("GOFLAGS")
	if flags == "" {
		written, _ := exec.Command("go", "env", "GOFLAGS").Output() // by go env -w; the loader reports a failure
		flags = string(written)
	}
	var others []string
	for _, flag := range goFlag.FindAllString(flags, -1) {
		name, value, _ := strings.Cut(strings.Trim(flag, `"'`), "=")
		if path, err := filepath.Abs(value); err == nil && value != "" && strings.TrimLeft(name, "-") == "modfile" {
			config.BuildFlags = []string{"-modfile=" + path}
		} else {
			others = append(others, flag)
		}
	}
	if config.BuildFlags != nil {
		// The blank keeps the variable from being empty, which would let `go env -w` decide.
		config.Env = append(os.Environ(), "GOFLAGS= "+strings.Join(others, " "))
	}
}

// goFlag matches one flag of GOFLAGS, which may be in quotes.
var goFlag = regexp.MustCompile(`"[^"]*"|'[^']*'|\S+`)

func checkSignature(faults *spec.Errors, f spec.Function, p *types.Package, name string) {
	object := p.Scope().Lookup(name)
	if object == nil {
		advice := ""
		if meant := spec.Suggest(name, p.Scope().Names()); meant != "" {
			advice = "; did you mean " + meant + "?"
		}
		faults.Addf(f.Pos, "the package %s has no %s%s", p.Path(), name, advice)
		return
	}
	number := types.NewParam(0, nil, "", types.Typ[types.Float64])
	params := make([]*types.Var, f.Func.Arity)
	for i := range params {
		params[i] = number
	}
	want := types.NewSignatureType(nil, nil, nil, types.NewTuple(params...), types.NewTuple(number), false)
	if _, isType := object.(*types.TypeName); isType || !types.Identical(object.Type().Underlying(), want) {
		faults.Addf(f.Pos, "%s.%s must be a %s, but is a %s", p.Name(), name, want, types.TypeString(object.Type(), (*types.Package).Name))
	}
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

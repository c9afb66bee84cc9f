package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/cmd/optgen/internal/table"
	"github.com/optgen/optgen/gen"
)

// problemFlags are the flags of any command that runs a model on a data file.
type problemFlags struct {
	method, effort, covariance            string
	start, fix, set, load, negate, column []string
	settings                              driver.Settings
	table                                 table.Options
	pureGo                                bool
}

func (f *problemFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.start, "start", nil, "start parameters at these values, a `LIST` such as a=1,c[2]=0.5")
	flags.StringArrayVar(&f.fix, "fix", nil, "hold parameters at these values or at their starts, a `LIST` such as c=0.9,k")
	flags.StringArrayVar(&f.set, "set", nil, "give the spec's inputs, a `LIST` such as mass=2.5")
	flags.StringArrayVar(&f.negate, "negate", nil, "change the sign of the columns in a `LIST`, such as im for one that is headed -Im(Z)")
	flags.StringArrayVar(&f.load, "load", nil, "read the spec's tables from files, a `LIST` such as ref=ref.csv,psf=psf.npy")
	addMethodFlag(cmd, &f.method)
	flags.StringVar(&f.effort, "effort", "", "the `EFFORT`: quick, normal or thorough (default: thorough for one fit that lacks a start, else normal)")
	flags.Float64Var(&f.settings.Tolerance, "tolerance", 0, "stop once the cost would fall by less than `X` times itself (default: all the digits)")
	flags.IntVar(&f.settings.MaxIterations, "max-iterations", 0, "give up after `N` iterations")
	flags.IntVar(&f.settings.MaxEvaluations, "max-evaluations", 0, "give up after `N` passes over the rows")
	flags.Float64Var(&f.settings.Level, "confidence", 0.95, "the `LEVEL` of the intervals and the plot's band")
	flags.StringVar(&f.covariance, "covariance", "", "read the observations' covariance matrix from `FILE`")
	flags.BoolVar(&f.pureGo, "purego", false, "use the pure Go kernel, not the assembly")
	flags.StringArrayVar(&f.column, "column", nil, "find columns by header or by position from 1, a `LIST` such as t=Time,y=3")
	addTableFlags(cmd, &f.table)
	completeFlag(cmd, "effort", "quick", "normal", "thorough")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("fix", completeParams))
}

// parse loads the spec and checks the arguments SPEC [DATA] and the flags against
// it. With an error it still returns a problem, whose model may be nil.
func (f *problemFlags) parse(cmd *cobra.Command, args []string) (*problem, error) {
	p := &problem{specPath: args[0], covariancePath: f.covariance, settings: f.settings, tableOptions: f.table, pureGo: f.pureGo}
	if len(args) > 1 {
		p.dataPath = args[1]
	}
	model, src, err := command.LoadSpec(cmd.ErrOrStderr(), p.specPath, f.method)
	if err != nil {
		return p, errors.Join(err, f.checkNumbers(), p.setEffort(f.effort))
	}
	p.model, p.recipe = model, runner.Recipe(src, f.method)
	return p, errors.Join(f.checkNumbers(), p.setEffort(f.effort), p.checkFiles(), p.keepGaps(), p.setStarts(f.start, f.fix), p.setInputs(f.set), p.loadTables(f.load), p.setColumns(f.column), p.setNegated(f.negate))
}

func (f *problemFlags) checkNumbers() error {
	var errs []error
	if x := f.settings.Tolerance; !(x >= 0 && x < 1) {
		errs = append(errs, fmt.Errorf("--tolerance must be between 0 and 1, such as 1e-8, not %g", x))
	}
	if x := f.settings.Level; !(x > 0 && x < 1) {
		errs = append(errs, fmt.Errorf("--confidence must be between 0 and 1, such as 0.95, not %g", x))
	}
	if f.settings.MaxIterations < 0 {
		errs = append(errs, errors.New("--max-iterations cannot be negative"))
	}
	if f.settings.MaxEvaluations < 0 {
		errs = append(errs, errors.New("--max-evaluations cannot be negative"))
	}
	if f.table.SkipLines < 0 {
		errs = append(errs, errors.New("--skip-lines cannot be negative"))
	}
	return errors.Join(errs...)
}

func fieldNames(fields []gen.Field) (names []string) {
	for _, f := range fields {
		names = append(names, f.Name)
	}
	return names
}

// assignments reads lists such as "a=1,k=0.5", and returns the texts by their
// places in names. A comma that no name=value follows is part of the text before it.
func assignments(flag, kind string, names, lists []string) (map[int]string, error) {
	values := map[int]string{}
	var errs []error
	for _, list := range lists {
		var items []string
		for part := range strings.SplitSeq(strings.TrimSuffix(list, ","), ",") {
			if len(items) == 0 || strings.Contains(part, "=") {
				items = append(items, part)
			} else {
				items[len(items)-1] += "," + part
			}
		}
		for _, item := range items {
			name, value, _ := strings.Cut(item, "=")
			name, value = strings.TrimSpace(name), strings.TrimSpace(value)
			i := slices.Index(names, name)
			switch _, repeated := values[i]; {
			case name == "" || value == "":
				errs = append(errs, fmt.Errorf("%s: %q is not of the form name=value", flag, item))
			case i < 0:
				errs = append(errs, fmt.Errorf("%s: the spec has no %s %q; %s", flag, kind, name, choices(name, names)))
			case repeated:
				errs = append(errs, fmt.Errorf("%s: %s is given twice", flag, name))
			default:
				values[i] = value
			}
		}
	}
	return values, errors.Join(errs...)
}

func choices(wrong string, names []string) string {
	if len(names) == 0 {
		return "it has none"
	}
	if near := command.Nearest(wrong, names); near != "" {
		return "did you mean " + near + "?"
	}
	return "it has " + strings.Join(names, ", ")
}

func numberAssignments(flag, kind string, names, lists []string) (map[int]float64, error) {
	texts, err := assignments(flag, kind, names, lists)
	values, errs := map[int]float64{}, []error{err}
	for i, name := range names {
		text, ok := texts[i]
		if !ok {
			continue
		}
		x, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			errs = append(errs, fmt.Errorf("%s: %s needs a finite number such as 1.5e-3, not %q", flag, name, text))
		}
		values[i] = x
	}
	return values, errors.Join(errs...)
}

// keepGaps has missing values read as NaN, if the spec gives them a meaning.
func (p *problem) keepGaps() error {
	sparse := slices.IndexFunc(p.model.Columns, func(c gen.Column) bool { return c.Sparse })
	if p.tableOptions.KeepMissing = p.model.Selects || sparse >= 0; sparse >= 0 && p.tableOptions.SkipMissing {
		return fmt.Errorf("--skip-missing would drop the rows that give only %s, which still act on the states; put `missing: skip` in the spec", p.model.Columns[sparse].Name)
	}
	return nil
}

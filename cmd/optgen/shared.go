package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// shareFlags make one fit of all the groups.
type shareFlags struct {
	share []string
	csv   bool
}

func (f *shareFlags) registerShare(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.share, "share", nil, "make one fit of all the groups, in which these parameters have one value: a `LIST` such as k,c")
	flags.BoolVar(&f.csv, "csv", false, "print a row of CSV for each curve of a stack, or with --share for each group")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("share", completeParams))
}

// setShared puts the lists of --share into p's settings, and refuses what does not go with them. A vector's name stands for each of its elements.
func (f *fitFlags) setShared(p *problem) error {
	var errs []error
	if f.csv && f.json {
		errs = append(errs, errors.New("--csv and --json cannot be used together"))
	}
	if f.share != nil && !f.table.Grouped() {
		errs = append(errs, errors.New("--share needs groups of a table to share between: add --by COLUMN or --wide NAME"))
	}
	if f.share == nil || p.model == nil {
		return errors.Join(errs...)
	}
	if why := cannotShare(p.model); why != "" {
		errs = append(errs, fmt.Errorf("--share: %s %s", p.specPath, why))
	}
	var names []string
	for _, param := range p.model.Params {
		names = append(names, param.Name)
	}
	p.settings.Shared = map[int]bool{}
	for name := range strings.SplitSeq(strings.TrimSuffix(strings.Join(f.share, ","), ","), ",") {
		name = strings.TrimSpace(name)
		for i, known := range names {
			p.settings.Shared[i] = p.settings.Shared[i] || standsFor(name, known)
		}
		switch {
		case slices.ContainsFunc(names, func(known string) bool { return standsFor(name, known) }):
		case strings.Contains(name, "="):
			errs = append(errs, fmt.Errorf("--share takes only names, not %q: --start or --fix gives a value", name))
		case slices.Contains(fieldNames(p.model.Derived), name):
			errs = append(errs, fmt.Errorf("--share: %s is a derived value and no parameter; share those that it comes from", name))
		default:
			errs = append(errs, fmt.Errorf("--share: the spec has no parameter %q; %s", name, choices(name, names)))
		}
	}
	return errors.Join(errs...)
}

// cannotShare returns why a model cannot have shared parameters, or "".
func cannotShare(m *gen.Model) string {
	switch {
	case m.PerRow == 0:
		return "has an `objective`, but shared parameters need a `model` or residuals"
	case m.Loss == "l1" || m.Loss == "linf":
		return "has the loss " + m.Loss + ", but shared parameters need least squares or a smooth loss, such as huber"
	case m.Constrained():
		return "has `constraints`, which cannot be combined with shared parameters; bounds can"
	}
	return ""
}

// fitShared is fit with --share.
func (f *fitFlags) fitShared(p *problem, session *runner.Session, files *outputs, stderr io.Writer) error {
	about, names := p.reportContext(), p.table.Groups
	groups := groupRows(p.table.GroupOf, len(names))
	if err := files.prepare(p, session, groups); err != nil {
		return err
	}
	asCSV := !f.json && (f.csv || strings.EqualFold(filepath.Ext(f.output), ".csv"))
	p.settings.Separates = report.HasFTest(p.model) && !asCSV // which has no place for the test
	whole, outcomes, err := session.FitShared(p.settings, groups.ends)
	if err != nil {
		return err
	}
	if whole.BadData != nil {
		err := p.locate(whole.BadData, func(row int) int { return groups.original(groups.first(whole.Group) + row) })
		if whole.Group >= 0 {
			err = fmt.Errorf("%w (group %s)", err, command.Printable(names[whole.Group]))
		}
		return err
	}
	parts := make([]report.Group, len(names))
	for g, name := range names {
		parts[g] = report.Group{Name: name, Rows: groups.ends[g] - groups.first(g), Line: p.lines(groups, g), Outcome: outcomes[g]}
	}
	r := report.NewShared(about, p.settings.Shared, whole, parts)

	out := bufio.NewWriter(files.report)
	switch {
	case f.json:
		err = r.WriteJSON(out)
	case asCSV:
		for _, note := range about.Notes {
			command.PrintLines(stderr, "warning: "+note)
		}
		err = r.WriteCSV(out, p.tableOptions.GroupHeader())
	default:
		err = r.WriteText(out, p.tableOptions.GroupHeader())
	}
	err = cmp.Or(err, out.Flush())
	for g := 0; g < len(names) && err == nil; g++ {
		err = files.add(g, r.Groups[g])
	}
	if err == nil && whole.Status != rt.Converged {
		return command.Failure{Err: fmt.Errorf("the fit did not converge: %s", r.Whole.Message)}
	}
	return err
}

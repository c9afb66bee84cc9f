package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/optgen/optgen/cmd/internal/command"
	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	rt "github.com/optgen/optgen/runtime"
)

// fitGroups is fit with --by. Groups come out in the order in which they first appear.
func fitGroups(p *problem, session *runner.Session, asJSON bool, files *outputs, stderr io.Writer) error {
	about := p.reportContext()
	for _, note := range about.Notes {
		command.PrintLines(stderr, "warning: "+note)
	}
	about.Notes = nil

	names := p.table.Groups
	groups := groupRows(p.table.GroupOf, len(names))
	p.table.GroupOf = nil // of no further use, and as long as a column
	if err := files.prepare(p, session, groups); err != nil {
		return err
	}

	bar := report.Bar{Out: io.Discard, Total: len(names)}
	if isTerminal(stderr) {
		bar.Out = stderr
	}
	defer bar.Clear()
	out, onScreen := bufio.NewWriter(files.report), isTerminal(files.report)
	write := (*report.Report).WriteGroupJSON
	if !asJSON {
		write = (*report.Report).WriteCSV
		if err := about.WriteCSVHeader(out, p.tableOptions.GroupHeader()); err != nil {
			return err
		}
	}

	failed := 0
	err := session.FitGroups(p.settings, groups.ends, bar.Show, func(g int, o driver.Outcome) error {
		first := groups.first(g)
		about.Rows, about.Line = groups.ends[g]-first, p.lines(groups, g)
		r := report.New(about, o)
		if o.BadData != nil {
			r.Message = p.locate(o.BadData, func(row int) int { return groups.original(first + row) }).Error()
		}
		if o.Status != rt.Converged {
			failed++
		}
		if onScreen {
			bar.Clear()
			defer out.Flush() // an error stays for the last Flush
		}
		return cmp.Or(write(r, out, names[g]), files.add(g, r))
	})
	if err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if failed > 0 {
		return command.Failure{Err: fmt.Errorf("%d of %s failed: each has its status and a message", failed, report.Count(len(names), "group"))}
	}
	return nil
}

// grouping arranges rows so that each group's are together, in the file's order.
type grouping struct {
	order []int32 // the file's row at each place, or nil if that is how they lie
	ends  []int   // the place after each group's last row
}

func groupRows(groupOf []int32, groups int) grouping {
	g := grouping{ends: make([]int, groups)}
	for _, group := range groupOf {
		g.ends[group]++
	}
	for i := 1; i < groups; i++ {
		g.ends[i] += g.ends[i-1]
	}
	if slices.IsSorted(groupOf) {
		return g
	}
	g.order = make([]int32, len(groupOf))
	next := slices.Clone(g.ends)
	for row, group := range slices.Backward(groupOf) {
		next[group]--
		g.order[next[group]] = int32(row)
	}
	return g
}

func (g grouping) first(group int) int {
	if group == 0 {
		return 0
	}
	return g.ends[group-1]
}

func (g grouping) original(place int) int {
	if g.order == nil {
		return place
	}
	return int(g.order[place])
}

// lines returns a function that gives the line in the data file of each of a group's rows.
func (p *problem) lines(groups grouping, group int) func(row int) int {
	return func(row int) int { return p.table.Line(groups.original(groups.first(group) + row)) }
}

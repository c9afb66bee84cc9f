package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/report"
	rt "github.com/optgen/optgen/runtime"
)

func (p *problem) setEffort(name string) error {
	switch name {
	case "quick":
		p.settings.Effort = rt.Quick
	case "", "normal":
		p.settings.Effort = rt.Normal
	case "thorough":
		p.settings.Effort = rt.Thorough
	default:
		return fmt.Errorf("--effort must be quick, normal or thorough, not %q", name)
	}
	return nil
}

// planSearch settles how far a single fit looks beyond its start. Unless the user has chosen the effort, it is thorough if a start is missing.
func (p *problem) planSearch(chosen bool) {
	s := &p.settings
	for i, param := range p.model.Params {
		if _, given := s.Start[i]; !chosen && param.NeedsStart && !param.Fixed && !given {
			s.Effort = rt.Thorough
		}
	}
	// A brief search would go beyond the user's limits.
	s.Searches = s.Effort == rt.Thorough || s.MaxEvaluations == 0 && s.MaxIterations == 0
}

// setStarts reads the lists of --start and --fix.
func (p *problem) setStarts(starts, fixes []string) error {
	var names []string
	for _, param := range p.model.Params {
		names = append(names, param.Name)
	}
	var startErr error
	p.settings.Start, startErr = numberAssignments("--start", "parameter", names, starts)
	fixErr := p.setFixed(names, fixes)
	for i, param := range p.model.Params {
		if x, ok := p.settings.Start[i]; ok && report.MovedStart(param, x) != "" {
			p.settings.Start[i] = min(max(x, param.Min), param.Max)
			p.notes = append(p.notes, report.MovedStart(param, x))
		}
	}
	return errors.Join(startErr, fixErr)
}

// standsFor reports whether a name that the user gives is that of a parameter, or of the vector that it belongs to.
func standsFor(name, param string) bool { return param == name || strings.HasPrefix(param, name+"[") }

// setFixed reads lists such as "c=0.9,k". A value becomes the parameter's start, and a vector's name stands for each of its elements.
func (p *problem) setFixed(names, lists []string) error {
	p.settings.Fixed = map[int]bool{}
	var errs []error
	var valued []string
	for _, list := range lists {
		for item := range strings.SplitSeq(strings.TrimSuffix(list, ","), ",") {
			name, value, hasValue := strings.Cut(item, "=")
			name = strings.TrimSpace(name)
			meant := func(known string) bool { return standsFor(name, known) }
			if !slices.ContainsFunc(names, meant) {
				errs = append(errs, fmt.Errorf("--fix: the spec has no parameter %q; %s", name, choices(name, names)))
			}
			for i, known := range names {
				if !meant(known) {
					continue
				}
				p.settings.Fixed[i], p.model.Params[i].Fixed = true, true
				if hasValue {
					valued = append(valued, known+"="+value)
				}
			}
		}
	}
	values, err := numberAssignments("--fix", "parameter", names, valued)
	for i, name := range names {
		if x, ok := values[i]; ok {
			if _, started := p.settings.Start[i]; started {
				errs = append(errs, fmt.Errorf("--fix and --start both give %s a value", name))
			}
			p.settings.Start[i] = x
		}
	}
	return errors.Join(append(errs, err)...)
}

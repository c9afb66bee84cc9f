package stack

import (
	"strings"

	"github.com/optgen/optgen/cmd/optgen/internal/ndarray"
	"github.com/optgen/optgen/gen"
)

// Kind says what a map holds.
type Kind uint8

// The kinds of map.
const (
	Parameter Kind = iota
	Derived
	StdErr // of the map before it
	Cost
	Status
)

// Map is one number for each curve.
type Map struct {
	Kind  Kind
	Name  string // of the parameter or the derived value, or "cost" or "status"
	Stem  string // of its files' names
	Fixed bool   // the parameter was not fitted

	out *ndarray.MapWriter
}

// Title returns the map's name for a reader.
func (m *Map) Title() string {
	if m.Kind == StdErr {
		return "standard error of " + m.Name
	}
	return m.Name
}

// mapsOf returns a model's maps, in the order of a record: see driver.RecordSize.
func mapsOf(m *gen.Model) (maps []*Map) {
	for _, p := range m.Params {
		maps = append(maps, &Map{Kind: Parameter, Name: p.Name, Fixed: p.Fixed}, &Map{Kind: StdErr, Name: p.Name, Fixed: p.Fixed})
	}
	for _, d := range m.Derived {
		maps = append(maps, &Map{Kind: Derived, Name: d.Name}, &Map{Kind: StdErr, Name: d.Name})
	}
	maps = append(maps, &Map{Kind: Cost, Name: "cost"}, &Map{Kind: Status, Name: "status"})
	nameFiles(maps)
	return maps
}

// nameFiles gives each map a stem of its own, even where file names ignore case. The spec's
// own names have the first choice, and a name that is taken gets underscores added.
func nameFiles(maps []*Map) {
	taken := map[string]bool{}
	take := func(stem string) string {
		for taken[strings.ToLower(stem)] {
			stem += "_"
		}
		taken[strings.ToLower(stem)] = true
		return stem
	}
	withoutBrackets := strings.NewReplacer("[", "_", "]", "") // which a shell would take for a pattern
	for _, m := range maps {
		if m.Kind == Parameter || m.Kind == Derived {
			m.Stem = take(withoutBrackets.Replace(m.Name))
		}
	}
	for i, m := range maps {
		if m.Kind == StdErr {
			m.Stem = take(maps[i-1].Stem + "_stderr")
		} else if m.Stem == "" {
			m.Stem = take(m.Name)
		}
	}
}

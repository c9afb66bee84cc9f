package plan

import (
	"fmt"
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
)

// A dynamic model has tracks: values that depend on the earlier rows. The templates fill them for all the rows whenever
// the parameters change. Kernels and routines read them as columns, whose indices follow those of the spec's own.

// dynamic reports whether the model has tracks.
func (p *Plan) dynamic() bool { return len(p.usedTracks) > 0 }

// findTracks notes the tracks that the spec's formulas use.
func (p *Plan) findTracks() {
	p.usedTracks = p.g.Tracks(p.differentiated()...)
}

// layOutTracks lists every track that a kernel or a routine can read. Each kind adds its own, in the order in which the templates fill them.
func (p *Plan) layOutTracks() {
	p.planConvolutions()
	p.planStates()
	p.flag("hasTracks", p.dynamic(), "some values depend on the earlier rows")
	p.count("numTracks", len(p.Tracks), "columns for those and their derivatives")

	columns := map[*expr.Node]*expr.Node{}
	for j, track := range slices.Concat(p.Tracks, p.Lookups) {
		columns[track] = p.g.Column(len(p.Model.Columns)+j, fmt.Sprint("track", j))
	}
	if p.readTracks = unchanged; len(columns) > 0 {
		p.readTracks = p.g.Substituter(columns)
	}
}

// readTracksInKernels makes the kernels read the tracks as columns. It must follow all that tells data from what depends on the parameters.
func (p *Plan) readTracksInKernels() {
	for _, k := range p.Kernels() {
		k.Sums, k.RowStores = slices.Clone(k.Sums), slices.Clone(k.RowStores)
		for i, s := range k.Sums {
			k.Sums[i].A, k.Sums[i].B = p.readTracks(s.A), p.readTracks(s.B)
		}
		for i, s := range k.RowStores {
			k.RowStores[i].Value = p.readTracks(s.Value)
		}
	}
}

package driver

import (
	"context"
	"runtime"
	"slices"
	"sync/atomic"

	rt "github.com/optgen/optgen/runtime"
)

// groupsAtOnce returns how many groups are fitted, described and sent together. It bounds the
// memory of a batch, most of which is each group's two matrices, but gives each core a group.
func groupsAtOnce(params int) int {
	const mostGroups, mostNumbers = 2048, 1 << 19
	return max(runtime.GOMAXPROCS(0), min(mostGroups, mostNumbers/(2*params*params)))
}

func (m *server) batch(set *dataSet, s Settings, ends []int, send func(Reply)) error {
	row, finished := 0, 0
	opts := s.options()
	opts.Progress = func(done, _ int) { send(Reply{Progress: finished + done}) }
	atOnce := groupsAtOnce(m.params)
	if s.Intervals.Kind.Refits() {
		// Each group takes long, so a few for each core keep the output flowing.
		const groupsEach = 8
		atOnce, opts.Progress = min(atOnce, groupsEach*runtime.GOMAXPROCS(0)), nil
	}
	s.Intervals.workers = max(1, runtime.GOMAXPROCS(0)/max(len(ends), 1))
	for ends := range slices.Chunk(ends, atOnce) {
		data, starts := m.groups(set, s, finished, row, ends)
		results, outcomes := make([]Result, len(ends)), make([]Outcome, len(ends))
		if err := m.solver(opts, s.Fixed).FitBatch(context.Background(), results, data, starts); err != nil {
			return err
		}
		onAllCores(len(ends), func(i int) {
			var err error
			if results[i].Status == rt.BadData {
				_, err = fitOne(m.solver(s.options(), s.Fixed), data[i], starts[i*m.params:][:m.params]) // only Fit says where the fault is
			}
			outcomes[i] = m.outcome(data[i], results[i], err, s)
		})
		row, finished = ends[len(ends)-1], finished+len(ends)
		send(Reply{Progress: finished, Outcomes: outcomes})
	}
	return nil
}

// onAllCores calls do for each number from 0 to n-1.
func onAllCores(n int, do func(i int)) {
	var taken atomic.Int64
	rt.Parallel(min(runtime.GOMAXPROCS(0), n), func() {
		for i := int(taken.Add(1)) - 1; i < n; i = int(taken.Add(1)) - 1 {
			do(i)
		}
	})
}

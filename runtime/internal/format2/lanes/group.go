package lanes

import (
	"math/bits"
	"unsafe"

	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/internal/samples"
)

// NextGroup puts the run's next curves in the lanes, with their starts if the caller gave any. It reports whether there were any.
func (w *Stack) NextGroup() bool {
	w.First += w.Size
	n := min(Lanes, w.end-w.First)
	w.Size, w.running, w.refused, w.converged, w.passes = n, 1<<n-1, 0, 0, 0
	if n == 0 {
		return false
	}
	rows := w.Rows
	w.group = w.call.curves.Read(w.buffers, w.First*rows, n*rows)
	if params := w.call.params; w.call.starts != nil {
		spread(w.state[w.call.Kernels.Layout.Start:][:params], w.call.starts[w.First*params:][:n*params])
	}
	stride, single := w.call.Kernels.Layout.Own*blockFloats, samples.View[float32](w.own32)
	for l := 0; l < n; l += lineFloats {
		double, curves := w.own[l/lineFloats], w.group[l*rows:]
		for lo, at := 0, 0; lo < rows; lo, at = lo+BlockRows, at+stride {
			samples.Transpose(double[at:], single[2*at+l:], curves[lo:], min(lineFloats, n-l), rows, min(BlockRows, rows-lo))
		}
	}
	return true
}

// spread puts one start after another in the lanes.
func spread(slots [][Lanes]float64, starts []float64) {
	for k := range slots {
		slot := &slots[k]
		for l, i := uint(0), uint(k); i < uint(len(starts)); l, i = l+1, i+uint(len(slots)) {
			slot[l%Lanes] = starts[i]
		}
	}
}

// Curve returns the curve in a lane.
func (w *Stack) Curve(lane int) []float64 { return w.group[lane*w.Rows:][:w.Rows] }

// Passes returns the number of passes that the fit in a lane has made.
func (w *Stack) Passes(lane int) int {
	return w.passes + int(w.state[w.call.Kernels.Layout.Size+earlyPasses][lane])
}

// Converge iterates the group's fits, writes the results of those that converge, and returns -1. But if standard errors
// are wanted it leaves each result to the caller: it fills the state and returns the lane, and must then be called again.
func (w *Stack) Converge(state []float64) (lane int) {
	if w.passes == 0 {
		w.begin()
	}
	for w.converged == 0 && w.running != 0 {
		if w.converged = w.iterate(); !w.Options.StdErr {
			w.report()
		}
	}
	if w.converged == 0 {
		return -1
	}
	lane = bits.TrailingZeros32(w.converged)
	w.converged &= w.converged - 1
	for slot := range state {
		state[slot] = w.state[slot][lane]
	}
	return lane
}

// outcome is what a generated Result has between its Params and its StdErr.
type outcome struct {
	cost, rss               float64
	iterations, evaluations int
	status                  rt.Status
}

// report writes the results of the fits that have converged.
func (w *Stack) report() {
	l, params, size := &w.call.Kernels.Layout, w.call.params, w.call.resultBytes
	point, results := w.state[l.Point:][:params], w.call.results[w.First*size:][:w.Size*size]
	cost, predicted, rss, early := &w.state[l.Cost], &w.state[l.Predicted], &w.state[l.RSS], &w.state[l.Size+earlyPasses]
	for left := w.converged; left != 0; left &= left - 1 {
		lane := bits.TrailingZeros32(left) % Lanes
		result := unsafe.Pointer(&results[lane*size])
		x, o := unsafe.Slice((*float64)(result), params), (*outcome)(unsafe.Add(result, 8*params))
		stdErr := unsafe.Slice((*float64)(unsafe.Add(unsafe.Pointer(o), unsafe.Sizeof(*o))), params)
		for k := range point {
			x[k], stdErr[k] = point[k][lane], 0
		}
		if l.RSS != 0 {
			o.cost, o.rss = cost[lane]/2, rss[lane]
		} else {
			o.rss = rt.If(cost[lane] > predicted[lane], cost[lane]-predicted[lane], 0)
			o.cost = o.rss / 2
		}
		passes := w.passes + int(early[lane])
		o.iterations, o.evaluations, o.status = max(passes-1, 1), passes, rt.Converged
	}
	w.converged = 0
}

// iterate makes passes and steps until some fits have converged or none is left, and returns the lanes of the former.
func (w *Stack) iterate() (converged uint32) {
	k := w.call.Kernels
	for converged == 0 && w.running != 0 {
		if len(k.Delays) > 0 {
			w.delayInputs()
		}
		w.overRows(w.pass)
		w.onState(k.Step)
		w.passes++
		verdicts := &w.state[k.Layout.Verdict]
		converged = w.running & lanesEqual(verdicts, finished)
		if w.running &^= converged; w.running != 0 {
			w.keep(lanesEqual(verdicts, running), w.passes < mostPasses)
		}
	}
	return converged
}

// keep hands back the fits that are not in the set, or all unless they may go on.
func (w *Stack) keep(set uint32, mayGoOn bool) {
	if !mayGoOn {
		set = 0
	}
	for left := w.running &^ set; left != 0; left &= left - 1 {
		lane := bits.TrailingZeros32(left)
		w.rest = append(w.rest, Curve{w.First + lane, w.Passes(lane)})
	}
	w.running &= set
}

func (w *Stack) begin() {
	k := w.call.Kernels
	*(*[earlyPasses + 1][Lanes]float64)(w.state[k.Layout.Size:]) = [earlyPasses + 1][Lanes]float64{}
	w.keep(^w.refused, w.pass != nil)
	if w.onState(k.Begin); w.early {
		w.takeEarlySteps()
		w.onState(k.Begin)
	}
	if k.Prepare != nil {
		w.overRows(k.Prepare)
	}
}

func (w *Stack) takeEarlySteps() {
	k := w.call.Kernels
	size, carried := k.Layout.Size, k.Layout.Carried
	samples.Narrow(samples.View[float32](w.state32[:carried]), samples.View[float64](w.state))
	for slot := size; slot < len(w.state32); slot++ {
		w.state32[slot] = [Lanes]float32{}
	}
	if k.Prepare32 != nil {
		w.overRows32(k.Prepare32, w.running)
	}
	verdicts := &w.state32[size+earlyVerdict]
	for passes, left := 0, w.running; left != 0 && passes < mostEarlyPasses; passes++ {
		if len(k.Delays) > 0 {
			w.delayInputs32(left)
		}
		w.overRows32(w.pass32, left)
		w.onState32(k.Step32, left)
		left &= samples.Equal32(verdicts, running)
	}
	samples.Widen(samples.View[float64](w.state[:carried]), samples.View[float32](w.state32))
	samples.Widen(samples.View[float64](w.state[size:size+earlyCarried]), samples.View[float32](w.state32[size:]))
	w.keep(samples.Equal32(verdicts, finished)|samples.Equal32(verdicts, unsuitable), true)
}

// These call a kernel for each vector that has a running fit.

func (w *Stack) onState(kernel Kernel) {
	for l, width := 0, w.call.VectorLanes; l < Lanes; l += width {
		if w.running>>l&(1<<width-1) != 0 {
			kernel(&w.state[0][l], nil, nil, 0, 0)
		}
	}
}

func (w *Stack) onState32(kernel Kernel, set uint32) {
	for l, width := 0, 2*w.call.VectorLanes; l < Lanes; l += width {
		if set>>l&(1<<width-1) != 0 {
			kernel((*float64)(unsafe.Pointer(&w.state32[0][l])), nil, nil, 0, 0)
		}
	}
}

func (w *Stack) overRows(kernel Kernel) {
	for l, width := 0, w.call.VectorLanes; l < Lanes; l += width {
		if w.running>>l&(1<<width-1) != 0 {
			w.overBlocks(kernel, &w.state[0][l], &w.shared[0], w.own[l/lineFloats][l%lineFloats:])
		}
	}
}

func (w *Stack) overRows32(kernel Kernel, set uint32) {
	for l, width := 0, 2*w.call.VectorLanes; l < Lanes; l += width {
		if set>>l&(1<<width-1) != 0 {
			w.overBlocks(kernel, (*float64)(unsafe.Pointer(&w.state32[0][l])), &w.shared[len(w.shared)/2], w.own32[l/2:])
		}
	}
}

func (w *Stack) overBlocks(kernel Kernel, state *float64, shared *[]float64, own []float64) {
	rows, stride := w.Rows, w.call.Kernels.Layout.Own*blockFloats
	for lo, at := 0, 0; lo < rows; lo, at = lo+BlockRows, at+stride {
		kernel(state, shared, &own[at], lo, min(BlockRows, rows-lo))
	}
}

// lanesEqual returns a bit for each lane that holds v.
func lanesEqual(slot *[Lanes]float64, v float64) uint32 {
	return samples.Equal((*[samples.Half]float64)(slot[:]), (*[samples.Half]float64)(slot[samples.Half:]), v)
}

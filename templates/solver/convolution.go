package solver

import "github.com/optgen/optgen/runtime/library/dynamic"

// loadSignals gives the library the inputs of the convolutions.
func (f *fit) loadSignals(rows int) {
	for j, plain := range signalColumns {
		signal := &f.memory.signals[j]
		if columns := f.d.columns(); plain[0] >= 0 && plain[1] >= 0 {
			signal.Load(columns[plain[0]][:rows], columns[plain[1]][:rows])
			continue
		}
		values, times := signal.Columns(rows)
		for i := range values {
			value, time := signalRow(f.d, i)
			values[i], times[i] = value[j], time[j]
		}
		signal.Load(values, times)
	}
}

// convolve fills the tracks of the convolutions at x.
func (f *fit) convolve(x *vector, detail dynamic.Detail) {
	rates, delays := convolutionArguments(f.d, x)
	for c, j := range signalOf {
		tracks := (*[dynamic.ConvolutionTracks][]float64)(f.d.tracks[firstConvolutionTrack+c*dynamic.ConvolutionTracks:])
		if convolutionsRepeat {
			f.memory.signals[j].ConvolveRepeated(rates[c], delays[c], convolutionPeriods(f.d)[c], tracks, detail == dynamic.Errors)
		} else {
			f.memory.signals[j].Convolve(rates[c], delays[c], tracks, detail == dynamic.Errors)
		}
	}
}

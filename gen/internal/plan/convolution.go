package plan

import (
	"slices"

	"github.com/optgen/optgen/gen/internal/expr"
	"github.com/optgen/optgen/runtime/library/dynamic"
)

// planConvolutions adds the tracks of the model's calls of expconv, and offers the routines that give their arguments.
func (p *Plan) planConvolutions() {
	for _, track := range p.usedTracks {
		if c, ok := p.g.Tracker(track).(expr.ConvolutionTrack); ok {
			p.Convolutions = append(p.Convolutions, c.Convolution)
			if !slices.Contains(p.signals, c.Signal) {
				p.signals = append(p.signals, c.Signal)
			}
		}
	}
	p.flag("convolves", len(p.Convolutions) > 0, "the model calls expconv")
	p.flag("convolutionsRepeat", slices.ContainsFunc(p.Convolutions, expr.Convolution.Repeats), "one has a period")
	p.count("numConvolutions", len(p.Convolutions), "different calls")
	p.count("numSignals", len(p.signals), "different inputs of those")
	p.count("firstConvolutionTrack", len(p.Tracks), "the index of their first track")
	for _, c := range p.Convolutions {
		for part := range expr.ConvolutionPart(dynamic.ConvolutionTracks) {
			p.Tracks = append(p.Tracks, c.Track(p.g, part))
		}
	}
	p.table("signalOf", Array{"numConvolutions", IntType}, listOf(len(p.Convolutions), func(c int) Int {
		return Int(slices.Index(p.signals, p.Convolutions[c].Signal))
	}), "has the index of each convolution's input")
	column := func(n *expr.Node) Int {
		if n.Op != expr.Column {
			return -1
		}
		return Int(n.Index)
	}
	columns := listOf(len(p.signals), func(j int) List { return List{column(p.signals[j].Value), column(p.signals[j].Time)} })
	p.table("signalColumns", Array{"numSignals", Array{"2", IntType}}, columns, "has the columns that each input and its time are, or -1 for a formula")

	values, times := Variable{"values", floats("numSignals")}, Variable{"times", floats("numSignals")}
	p.routine(Routine{
		Name: "signalRow", Doc: "returns the convolutions' inputs and their times at row i", Params: []Variable{Data, Row}, Results: []Variable{values, times},
	}, func(b *body) {
		for j, s := range p.signals {
			b.set(values.at(j), s.Value)
			b.set(times.at(j), s.Time)
		}
	})
	rates, delays := Variable{"rates", floats("numConvolutions")}, Variable{"delays", floats("numConvolutions")}
	p.routine(Routine{
		Name: "convolutionArguments", Doc: "returns each convolution's rate and delay", Params: []Variable{Data, Point}, Results: []Variable{rates, delays},
	}, func(b *body) {
		for j, c := range p.Convolutions {
			b.set(rates.at(j), c.Rate)
			b.set(delays.at(j), c.Delay)
		}
	})
	periods := Variable{"periods", floats("numConvolutions")}
	p.routine(Routine{Name: "convolutionPeriods", Doc: "returns each one's period, or +Inf", Params: []Variable{Data}, Results: []Variable{periods}}, func(b *body) {
		for j, c := range p.Convolutions {
			b.set(periods.at(j), c.Period)
		}
	})
}

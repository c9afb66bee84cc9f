package chart

import (
	"image/color"
	"math"
	"sync"

	"gonum.org/v1/plot/palette/moreland"

	"github.com/optgen/optgen/cmd/optgen/internal/stack"
	rt "github.com/optgen/optgen/runtime"
)

// The colours of a curve that has no value in a map. None is near a colour of the ramp.
var (
	failedColor  = color.NRGBA{0xff, 0x20, 0x50, 0xff}
	maskedColor  = color.NRGBA{0xd9, 0xd9, 0xd9, 0xff}
	noValueColor = color.NRGBA{0xff, 0xff, 0xff, 0xff} // such as the standard error of a parameter on its bound
)

// statusColors are those of the map of statuses, in which a success is the quietest.
var statusColors = map[rt.Status]color.NRGBA{
	rt.NotRun:         maskedColor,
	rt.Converged:      {0xa9, 0xcc, 0xe8, 0xff},
	rt.IterationLimit: {0xe6, 0x9f, 0x00, 0xff},
	rt.Plateau:        {0x00, 0x7a, 0x55, 0xff},
	rt.Diverged:       failedColor,
	rt.Stalled:        {0x6a, 0x2c, 0x91, 0xff},
	rt.BadStart:       {0x8c, 0x51, 0x0a, 0xff},
	rt.BadData:        {0x00, 0x00, 0x00, 0xff},
	rt.Saddle:         {0xf0, 0xe4, 0x42, 0xff},
	rt.Unbounded:      {0xf7, 0x81, 0xbf, 0xff},
	rt.Infeasible:     {0x00, 0x3c, 0xb4, 0xff},
}

// rampColours leaves room in a palette of 256 for the other colours of a map.
const rampColours = 200

// ramp goes from dark purple to yellow, as viridis does, and its lightness grows evenly.
var ramp = sync.OnceValue(func() (colors []color.NRGBA) {
	scale, err := moreland.NewLuminance([]color.Color{
		color.NRGBA{0x44, 0x01, 0x54, 0xff}, color.NRGBA{0x3b, 0x52, 0x8b, 0xff}, color.NRGBA{0x21, 0x91, 0x8c, 0xff},
		color.NRGBA{0x5e, 0xc9, 0x62, 0xff}, color.NRGBA{0xfd, 0xe7, 0x25, 0xff},
	})
	if err != nil {
		panic(err) // only if a colour above is darker than the one before it
	}
	scale.SetMax(1)
	for _, c := range scale.Palette(rampColours).Colors() {
		colors = append(colors, color.NRGBAModel.Convert(c).(color.NRGBA))
	}
	return colors
})

// rampAt returns the colour of a place from 0 to 1, or that of the nearer end.
func rampAt(place float64) color.NRGBA {
	return ramp()[int(math.Round(min(max(place, 0), 1)*float64(len(ramp())-1)))]
}

// clipped is the share of a map's values that may lie beyond each end of its colours, so that a few wild fits do not flatten the rest.
const clipped = 0.02

// colourAxis spans all but the extremes of a distribution. It is logarithmic if the values suit that, as standard errors often do.
func colourAxis(d stack.Distribution) axis {
	spare := int(clipped * float64(len(d)))
	if inner := d[spare : len(d)-spare]; len(inner) > 0 && inner[0] < inner[len(inner)-1] {
		d = inner
	}
	return newAxis(len(d) > 0 && d[0] > 0 && suitsLogarithm(d), d)
}

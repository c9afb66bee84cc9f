package suggest

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Spec returns the best curve's spec, with the candidates in a comment. The names must suit a formula.
func (g *Suggestion) Spec(x, y string) string {
	var b strings.Builder
	g.writeTable(&b)
	best, c, u := g.tried[g.best], unused("c", x, y), unused("u", x, y)
	fmt.Fprintf(&b, "description: A %s.\ndata: [%s, %s]\nparameters:\n  %s: {size: %d}\n", g, x, y, c, best.params)
	if best.knots != nil {
		fmt.Fprintf(&b, "model: %s ~ spline(%s, %s, [%s])\n", y, x, c, wrapped(best.knots))
		return b.String()
	}
	shifted := x
	if g.centre != 0 {
		shifted = fmt.Sprintf("(%s - %s)", x, number(g.centre))
	}
	fmt.Fprintf(&b, "let:\n  # This runs from about -1 to 1, so that its powers are far from dependent.\n  %s: %s/%s\n",
		u, strings.Replace(shifted, "- -", "+ ", 1), number(g.scale))
	fmt.Fprintf(&b, "model: %s ~ poly(%s, %s)\n", y, u, c)
	return b.String()
}

// String describes the best curve, as in "polynomial of degree 2".
func (g *Suggestion) String() string {
	best := g.tried[g.best]
	if best.knots != nil {
		return fmt.Sprintf("cubic spline with %d knots", len(best.knots))
	}
	return fmt.Sprintf("polynomial of degree %d", best.params-1)
}

// Warning returns a doubt about the best curve, or "".
func (g *Suggestion) Warning() string {
	best, cause := g.tried[g.best], "the curve misses some detail, or the noise is correlated"
	if best.trend <= clearTrend {
		return ""
	}
	if best.params == mostCoefficients {
		cause = fmt.Sprintf("a spec has at most %d parameters, so fit the data in parts", mostCoefficients)
	}
	return fmt.Sprintf("the residuals still follow a trend (measure %.1f): %s", best.trend, cause)
}

func (g *Suggestion) writeTable(b *strings.Builder) {
	b.WriteString(`# The variance of the residuals falls until a curve is flexible enough, and then settles.
# A trend above 1 hints, and above 3 shows, that it is still too stiff.
#
#   curve              parameters    variance    trend
`)
	for i, c := range g.tried {
		name, variance, trend, mark := fmt.Sprintf("degree %d", c.params-1), fmt.Sprintf("%.3e", c.variance), fmt.Sprintf("%.1f", c.trend), ""
		if c.knots != nil {
			name = fmt.Sprintf("spline, %d knots", len(c.knots))
		}
		if c.exact {
			variance, trend = "exact", "-"
		}
		if math.IsNaN(c.variance) {
			variance = "-"
		}
		if i == g.best {
			mark = "   <- chosen"
		}
		fmt.Fprintf(b, "#   %-18s %10d %11s %8s%s\n", name, c.params, variance, trend, mark)
	}
	b.WriteString("\n")
}

// unused returns name, lengthened until it differs from the others in more than case.
func unused(name string, taken ...string) string {
	for slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(name, other) }) {
		name += name[:1]
	}
	return name
}

func number(v float64) string {
	if size := math.Abs(v); 1e-4 <= size && size < 1e15 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// wrapped lists numbers, ten to a line.
func wrapped(values []float64) string {
	var lines []string
	for chunk := range slices.Chunk(values, 10) {
		var texts []string
		for _, v := range chunk {
			texts = append(texts, number(v))
		}
		lines = append(lines, strings.Join(texts, ", "))
	}
	return strings.Join(lines, ",\n  ")
}

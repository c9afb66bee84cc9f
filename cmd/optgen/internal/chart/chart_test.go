package chart

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
)

// line evaluates y ~ a + b*x.
type line struct{ data runner.Data }

func (l *line) Load(d runner.Data) error { l.data = d; return nil }

func (l *line) Evaluate(p []float64) (v driver.Values, _ error) {
	for _, x := range l.data.Columns[0] {
		v.Predicted, v.Sigma = append(v.Predicted, p[0]+p[1]*x), append(v.Sigma, 1)
	}
	v.Observed = l.data.Columns[1]
	return v, nil
}

// lineFit has a = 1 ± 0.3 and b = 2 ± 0.1, with correlation -0.8 and intervals of two errors.
func lineFit(x, y []float64) Fit { return lineFitWith(x, y, -0.8) }

func lineFitWith(x, y []float64, correlation float64) Fit {
	m := &gen.Model{
		Name: "line", Predicts: true, PerRow: 1, Left: "y",
		Columns: []gen.Column{{Field: gen.Field{Name: "x"}, Predictor: true}, {Field: gen.Field{Name: "y"}}},
		Params:  []gen.Param{{Field: gen.Field{Name: "a"}, Min: -9, Max: 9}, {Field: gen.Field{Name: "b"}, Min: -9, Max: 9}},
	}
	r := report.New(report.Context{Model: m, Data: "d.csv", Rows: len(x), Level: 0.95}, driver.Outcome{
		Result: driver.Result{Params: []float64{1, 2}, Status: rt.Converged},
		Stats: &driver.Statistics{
			StdErr: []float64{0.3, 0.1}, Low: []float64{0.4, 1.8}, High: []float64{1.6, 2.2},
			Correlation: [][]float64{{1, correlation}, {correlation, 1}},
		},
	})
	sample := NewSample(runner.Data{Columns: [][]float64{x, y}}, nil)
	return Fit{Report: r, Sample: sample, Headers: []string{"<t> & \x1b", ""}, Model: &line{}}
}

func TestBandOfALineIsTheTextbookOne(t *testing.T) {
	f := lineFit([]float64{0, 5, 2}, []float64{1.5, 11, 4})
	panels, err := f.panels()
	if err != nil {
		t.Fatal(err)
	}
	k := panels[0].curve
	if len(k.band) < curvePoints {
		t.Fatalf("the band has %d points", len(k.band))
	}
	for i, x := range k.x {
		if want := 2 * math.Sqrt(0.09+0.01*x*x-2*0.8*0.03*x); math.Abs(k.band[i]-want) > 1e-8 {
			t.Fatalf("the band at %g is %g, want %g", x, k.band[i], want)
		}
	}
	if got := panels[1].points.y; !slices.Equal(got, []float64{0.5, 0, -1}) {
		t.Errorf("the residuals are %v", got)
	}

	f.Report.Params[0].Role, f.Report.Params[0].StdErr = rt.Undetermined, math.NaN()
	if panels, err = f.panels(); err != nil || panels[0].curve.band != nil {
		t.Errorf("an undetermined parameter gives a band, or the error %v", err)
	}
}

func TestABandThatIsLostInRoundingIsLeftOut(t *testing.T) {
	f := lineFitWith([]float64{3 - 1e-9, 3 + 1e-9}, []float64{7, 7}, -1)
	if panels, err := f.panels(); err != nil || panels[0].curve.band != nil {
		t.Errorf("there is a band, or the error %v", err)
	}
}

func TestAnyNumbersCanBeDrawn(t *testing.T) {
	for _, x := range [][]float64{
		{1}, {0, 0}, {1, 1 + 1e-15}, {1e-100, 3e-100}, {-1.7e308, 1.7e308}, {1.7e308, 1.7e308}, {5e-324, 1e-323},
		{1.7e9, 1.7e9 + 1}, {1e-280, 1, 1e280}, {1, math.NaN(), math.Inf(1)},
	} {
		var b bytes.Buffer
		if err := lineFit(x, x).Write(&b, "a.svg"); err != nil {
			t.Fatal(err)
		}
		var svg struct {
			Texts []string `xml:"g>text"`
		}
		if err := xml.Unmarshal(b.Bytes(), &svg); err != nil || !slices.Contains(svg.Texts, `<t> & \x1b`) {
			t.Errorf("%v: texts %q, error %v", x, svg.Texts, err)
		}
		if s := b.String(); strings.Contains(s, "NaN") || strings.Contains(s, "Inf") {
			t.Errorf("%v: the picture has a coordinate that is not finite", x)
		}
	}
}

func TestPNG(t *testing.T) {
	var b bytes.Buffer
	if err := lineFit([]float64{0, 1}, []float64{1, 3}).Write(&b, "a.PNG"); err != nil {
		t.Fatal(err)
	}
	if c, err := png.DecodeConfig(&b); err != nil || c.Width != 1600 {
		t.Errorf("got %v, %v", c, err)
	}
}

func TestTicks(t *testing.T) {
	for want, x := range map[string][]float64{
		"0 2 4 6 8 10":                     {0, 10},
		"-0.2 -0.1 0 0.1 0.2 0.3":          {-0.2, 0.3},
		"0 1e-100 2e-100 3e-100 4e-100":    {0, 4e-100},
		"1700000000 1700000020 1700000040": {1.7e9, 1.7e9 + 50},
		"0.01 0.1 1 10":                    {0.01, 0.1, 10},
	} {
		var labels []string
		for _, tick := range suitableAxis(x).ticks(5) {
			labels = append(labels, strings.Fields(tick.Label)...)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%v has the ticks %s, want %s", x, got, want)
		}
	}
}

func TestSampleIsSmallAndKeepsExtremes(t *testing.T) {
	y := make([]float64, 100*mostPoints)
	for i := range y {
		y[i] = float64(i % 2)
	}
	y[1234], y[56789] = 50, -50
	kept := NewSample(runner.Data{Columns: [][]float64{y}}, nil).data.Columns[0]
	if len(kept) > mostPoints+2 {
		t.Errorf("kept %d rows", len(kept))
	}
	for _, want := range []float64{-50, 0, 1, 50} {
		if !slices.Contains(kept, want) {
			t.Errorf("no row with %v was kept", want)
		}
	}
}

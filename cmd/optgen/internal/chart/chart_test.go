package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/font/gofont/goregular"

	"github.com/optgen/optgen/cmd/optgen/internal/driver"
	"github.com/optgen/optgen/cmd/optgen/internal/report"
	"github.com/optgen/optgen/cmd/optgen/internal/runner"
	"github.com/optgen/optgen/gen"
	rt "github.com/optgen/optgen/runtime"
	"github.com/optgen/optgen/runtime/library"
)

// line evaluates y ~ a + b*x.
type line struct{ data runner.Data }

func (l *line) Load(d runner.Data) error { l.data = d; return nil }

func (l *line) Evaluate(p []float64, e library.Errors) (driver.Values, error) {
	v := driver.Values{Observed: l.data.Columns[1]}
	for _, x := range l.data.Columns[0] {
		v.Predicted, v.Sigma = append(v.Predicted, p[0]+p[1]*x), append(v.Sigma, 1)
		if e.StdErr != nil {
			a, b := e.StdErr[0], e.StdErr[1]*x
			variance := a*a + 2*e.Correlation[1]*a*b + b*b
			v.Band = append(v.Band, rt.If(variance < 1e-14*a*a, math.NaN(), math.Sqrt(variance))) // as Band has it
		}
	}
	return v, nil
}

func (p Page) panels() ([]*panel, error) {
	f, err := p.figure(p.Fits[0], p.chooseScales())
	return f.panels, err
}

// svgOf returns a page's texts and warnings, and checks that it is well formed.
func svgOf(t *testing.T, p Page) (texts, warnings []string) {
	t.Helper()
	var b bytes.Buffer
	warnings, err := p.Write(&b, "a.svg")
	if err != nil {
		t.Fatal(err)
	}
	if s := b.String(); strings.Contains(s, "NaN") || strings.Contains(s, "Inf") {
		t.Errorf("%v: the picture has a coordinate that is not finite", p.Fits[0].Sample)
	}
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal(b.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	return svg.Texts, warnings
}

// lineFit has a = 1 ± 0.3 and b = 2 ± 0.1, with correlation -0.8 and intervals of two errors.
func lineFit(x, y []float64) Page { return lineFitWith(x, y, -0.8) }

func lineFitWith(x, y []float64, correlation float64) Page {
	m := &gen.Model{
		Name: "line", Predicts: true, PerRow: 1, Left: "y", Outputs: []gen.Output{{Left: "y"}},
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
	return Page{Fits: []Fit{{Report: r, Sample: sample}}, Headers: []string{"<t> & \x1b\uffff温", ""}, Model: &line{}}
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

	f.Fits[0].Report.Params[0].Role, f.Fits[0].Report.Params[0].StdErr = rt.Undetermined, math.NaN()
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
		for _, log := range []Log{Automatic, "xy"} {
			p := lineFit(x, x)
			p.Log = log
			if texts, _ := svgOf(t, p); !slices.Contains(texts, `<t> & \x1b\uffff温`) {
				t.Errorf("%v: texts %q", x, texts)
			}
		}
	}
}

func TestLogarithmicAxes(t *testing.T) {
	doses := []float64{0, 0.01, 0.1, 1, 10}
	for log, want := range map[Log][2]bool{Automatic: {true, false}, "none": {}, "y": {false, true}, "xy": {true, true}} {
		p := lineFit(doses, []float64{1, 2, 3, 4, 900})
		p.Log = log
		if panels, err := p.panels(); err != nil || [2]bool{panels[0].x.log, panels[0].y.log} != want {
			t.Errorf("--log %q gives %v and %v, or %v", log, panels[0].x, panels[0].y, err)
		}
	}
	// The zero comes first, and the decades lie evenly after it.
	a := abscissa(true, doses)
	if decade := a.place(0.1) - a.place(0.01); !(0 < a.place(0) && a.place(0) < a.place(0.01)) || math.Abs(a.place(10)-a.place(1)-decade) > 1e-12 || decade < 0.25 {
		t.Errorf("the axis is %+v", a)
	}
	p := lineFit([]float64{-1, 0, 1, 2}, []float64{1, 2, 0, 4})
	p.Log = "xy"
	if _, warnings := svgOf(t, p); len(warnings) != 1 || !strings.HasPrefix(warnings[0], "2 points") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestAPNGLosesNoCharacter(t *testing.T) {
	l, folder := newLettering(true), t.TempDir()
	l.folders = []string{folder}
	// The Go font has the gopher at U+F800, and no Chinese.
	if err := errors.Join(os.WriteFile(filepath.Join(folder, "go.ttf"), goregular.TTF, 0o666), os.WriteFile(filepath.Join(folder, "a.ttf"), []byte("damaged"), 0o666)); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, s := range l.spans("µ\uf800温度", l.style(10).Font) {
		got = append(got, s.text)
		if strings.ContainsFunc(s.text, func(c rune) bool { return !hasGlyph(s.face.Face, c) }) {
			t.Errorf("the font of %q lacks some of it", s.text)
		}
	}
	if !slices.Equal(got, []string{"µ", "\uf800", `\u6e29\u5ea6`}) || len(l.warnings()) != 1 || !strings.Contains(l.warnings()[0], "温度") {
		t.Errorf("the spans are %q, and the warnings %q", got, l.warnings())
	}
}

func TestPNG(t *testing.T) {
	var b bytes.Buffer
	if _, err := lineFit([]float64{0, 1}, []float64{1, 3}).Write(&b, "a.PNG"); err != nil {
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
		"0.01 0.1 1 10 0":                  {0, 0, 0, 0, 0.01, 0.1, 10},
		"0 200 400 600 800 1000":           {0, 1, 200, 400, 600, 800, 1000},
		"0.01 0.1 1 10":                    {0.01, 0.1, 10},
	} {
		var labels []string
		for _, tick := range abscissa(suitsLogarithm(x), x).ticks(5) {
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

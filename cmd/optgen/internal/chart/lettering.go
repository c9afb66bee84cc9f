package chart

import (
	"image/color"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/optgen/optgen/cmd/internal/command"
)

// lettering is a text.Handler for one line of the user's text, none of which may vanish or break the file.
// An SVG's viewer finds its own glyphs. A PNG takes those that the built-in font lacks from the
// machine's fonts, and spells out any that it cannot find, as in \u6e29.
type lettering struct {
	text.Handler
	raster  bool
	folders []string // of the machine's fonts, until they have been listed
	paths   []string
	loaded  []*sfnt.Font
	fonts   map[rune]*sfnt.Font // nil for a character that no font has
	lacking []rune
}

func newLettering(raster bool) *lettering {
	folders := []string{"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"}
	if home, err := os.UserHomeDir(); err == nil {
		folders = append(folders, filepath.Join(home, ".local/share/fonts"), filepath.Join(home, ".fonts"), filepath.Join(home, "Library/Fonts"))
	}
	if windows := os.Getenv("WINDIR"); windows != "" {
		folders = append(folders, filepath.Join(windows, "Fonts"))
	}
	return &lettering{Handler: plot.DefaultTextHandler, raster: raster, folders: folders, fonts: map[rune]*sfnt.Font{}}
}

func (l *lettering) style(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, YAlign: draw.YCenter, Handler: l}
}

// fit shortens a line to a width.
func (l *lettering) fit(line string, size, width vg.Length) string {
	runes := []rune(line)
	kept := min(len(runes), int(width)) // no glyph is narrower than a point
	if kept == len(runes) && l.style(size).Width(line) <= width {
		return line
	}
	for kept > 0 && l.style(size).Width(string(runes[:kept])+"…") > width {
		kept--
	}
	return string(runes[:kept]) + "…"
}

func (l *lettering) warnings() []string {
	if len(l.lacking) == 0 {
		return nil
	}
	return []string{"no font on this machine has " + strconv.Quote(shorten(string(l.lacking), 20)) + ", so codes stand in for those characters; an .svg keeps them"}
}

// span is a part of a line in one font.
type span struct {
	face font.Face
	text string
}

func (l *lettering) spans(line string, f font.Font) (spans []span) {
	builtIn := l.Cache().Lookup(f, f.Size)
	for _, c := range command.Printable(line) {
		s := span{builtIn, string(c)}
		switch {
		case unicode.Is(unicode.Noncharacter_Code_Point, c): // XML forbids U+FFFE and U+FFFF
			s.text = code(c)
		case !l.raster || hasGlyph(builtIn.Face, c):
		case l.fontFor(c) != nil:
			s.face.Face = l.fontFor(c)
		default:
			s.text = code(c)
		}
		if last := len(spans) - 1; last >= 0 && spans[last].face == s.face {
			spans[last].text += s.text
		} else {
			spans = append(spans, s)
		}
	}
	return spans
}

func code(c rune) string { return strings.Trim(strconv.QuoteRuneToASCII(c), "'") }

// width allows a whole em for a glyph that an SVG's viewer will have to find, as Chinese and Japanese need.
func (s span) width() (width vg.Length) {
	for _, c := range s.text {
		if hasGlyph(s.face.Face, c) {
			width += s.face.Width(string(c))
		} else {
			width += s.face.Font.Size
		}
	}
	return width
}

// Lines implements text.Handler.
func (l *lettering) Lines(line string) []string { return []string{line} }

// Box implements text.Handler.
func (l *lettering) Box(line string, f font.Font) (width, height, depth vg.Length) {
	for _, s := range l.spans(line, f) {
		width += s.width()
	}
	extents := l.Extents(f)
	return width, extents.Ascent, extents.Descent
}

// Draw implements text.Handler.
func (l *lettering) Draw(c vg.Canvas, line string, style text.Style, at vg.Point) {
	c.SetColor(style.Color)
	if style.Rotation != 0 {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(style.Rotation)
		at = vg.Point{}
	}
	width, ascent, descent := l.Box(line, style.Font)
	at.X += vg.Length(style.XAlign) * width
	at.Y += vg.Length(style.YAlign)*(ascent+descent) + descent
	for _, s := range l.spans(line, style.Font) {
		c.FillString(s.face, at, s.text)
		at.X += s.width()
	}
}

// hasGlyph is false too for a glyph that is a coloured bitmap, which cannot be drawn.
func hasGlyph(f *sfnt.Font, c rune) bool {
	var buffer sfnt.Buffer
	index, err := f.GlyphIndex(&buffer, c)
	if err != nil || index == 0 {
		return false
	}
	_, err = f.LoadGlyph(&buffer, index, 1024, nil)
	return err == nil
}

// fontFor returns one of the machine's fonts that has a character, or nil.
func (l *lettering) fontFor(c rune) *sfnt.Font {
	if f, known := l.fonts[c]; known {
		return f
	}
	if l.folders != nil {
		l.paths, l.folders = fontFiles(l.folders), nil
	}
	i := slices.IndexFunc(l.loaded, func(f *sfnt.Font) bool { return hasGlyph(f, c) })
	if i >= 0 {
		l.fonts[c] = l.loaded[i]
		return l.fonts[c]
	}
	for _, path := range l.paths {
		if f := loadIfHas(path, c); f != nil {
			l.fonts[c], l.loaded = f, append(l.loaded, f)
			return f
		}
	}
	l.fonts[c], l.lacking = nil, append(l.lacking, c)
	return nil
}

// fontFiles lists the fonts in folders, with the shortest names first: those of bold and italic faces are longer.
func fontFiles(folders []string) (paths []string) {
	for _, folder := range folders {
		_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error { // a folder may be absent
			if slices.Contains([]string{".ttf", ".otf", ".ttc"}, strings.ToLower(filepath.Ext(path))) {
				paths = append(paths, path)
			}
			return nil
		})
	}
	length := func(path string) int { return len(strings.Replace(filepath.Base(path), "-Regular", "", 1)) }
	slices.SortStableFunc(paths, func(a, b string) int { return length(a) - length(b) })
	return paths
}

// loadIfHas returns a file's first font if it has a character. Only then is the whole file read.
func loadIfHas(path string, c rune) *sfnt.Font {
	first := func(collection *sfnt.Collection, err error) *sfnt.Font {
		if err != nil {
			return nil
		}
		if f, err := collection.Font(0); err == nil && hasGlyph(f, c) {
			return f
		}
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	if first(sfnt.ParseCollectionReaderAt(file)) == nil {
		return nil
	}
	content, _ := os.ReadFile(path) // what is cut short does not parse
	return first(sfnt.ParseCollection(content))
}

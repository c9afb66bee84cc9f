package xlsx

import (
	"strings"

	"github.com/xuri/nfp"
)

// A format is what a number format shows a number as: Number, Date or Duration.
type format = Kind

func (b *Book) format(style int) format {
	if style < 0 || style >= len(b.formats) {
		return Number // a workbook need not have styles
	}
	return b.formats[style]
}

// readStyles finds the format of each style of cell.
func (b *Book) readStyles(part string) error {
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Cells  []numberFormat `xml:"cellXfs>xf"`
	}
	err := decode(b, part, &styles)
	custom := map[int]format{}
	for _, f := range styles.Custom {
		custom[f.ID] = customFormat(f.Code)
	}
	for _, style := range styles.Cells {
		f, isCustom := custom[style.ID]
		if !isCustom {
			f = builtInFormat(style.ID)
		}
		b.formats = append(b.formats, f)
	}
	return err
}

// builtInFormat knows the formats that a workbook names only by number. Those from 27 to 36 and
// from 50 to 58 are East Asian, and those from 71 are Thai.
func builtInFormat(id int) format {
	within := func(low, high int) bool { return id >= low && id <= high }
	switch {
	case within(18, 21), within(32, 35), within(45, 47), within(75, 76), within(78, 80):
		return Duration
	case within(14, 22), within(27, 36), within(50, 58), within(71, 81):
		return Date
	}
	return Number
}

// customFormat goes by the first section of a format's code.
func customFormat(code string) format {
	parser := nfp.NumberFormatParser()
	sections := parser.Parse(code)
	if len(sections) == 0 {
		return Number
	}
	letters := ""
	for _, token := range sections[0].Items {
		switch token.TType {
		case nfp.TokenTypeElapsedDateTimes:
			return Duration
		case nfp.TokenTypeDateTimes:
			letters += strings.ToLower(token.TValue) + " "
		case nfp.TokenTypeZeroPlaceHolder, nfp.TokenTypeHashPlaceHolder, nfp.TokenTypeDigitalPlaceHolder, nfp.TokenTypeGeneral:
			if letters == "" {
				return Number // letters after the digits are a unit
			}
		}
	}
	switch {
	case letters == "":
		return Number
	case strings.ContainsAny(letters, "hs") && !strings.ContainsAny(letters, "yd"):
		return Duration
	}
	return Date
}

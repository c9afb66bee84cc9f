//go:build linux && !race

package main

import (
	"archive/zip"
	"bytes"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/optgen/optgen/cmd/internal/command"
)

// numbered joins n copies of a format, which may use the numbers i+1 as %[1]d and i as %[2]d.
func numbered(format string, n int) string {
	var all strings.Builder
	for i := range n {
		fmt.Fprintf(&all, format, i+1, i)
	}
	return all.String()
}

// workbookOf returns a workbook with one sheet. That claims to unpack to so many bytes, unless they are 0.
func workbookOf(t *testing.T, sheet string, claimed uint64) string {
	const links = `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` +
		`<Relationship Id="r1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/%s" Target="%s"/></Relationships>`
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for name, text := range map[string]string{
		"_rels/.rels":                fmt.Sprintf(links, "officeDocument", "xl/workbook.xml"),
		"xl/_rels/workbook.xml.rels": fmt.Sprintf(links, "worksheet", "worksheets/sheet1.xml"),
		"xl/workbook.xml": `<workbook xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main" xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">` +
			`<sheets><sheet name="S" sheetId="1" r:id="r1"/></sheets></workbook>`,
		"xl/worksheets/sheet1.xml": "<worksheet>" + sheet + "</worksheet>",
	} {
		size := uint64(len(text))
		header := &zip.FileHeader{Name: name, CRC32: crc32.ChecksumIEEE([]byte(text)), CompressedSize64: size, UncompressedSize64: size}
		if strings.Contains(name, "sheet1") {
			header.UncompressedSize64 = max(size, claimed)
		}
		w, err := archive.CreateRaw(header)
		if err == nil {
			_, err = w.Write([]byte(text))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

// arrayHeader returns a .npy file that has a header and no elements.
func arrayHeader(shape string) string {
	header := "{'descr': '<f8', 'fortran_order': False, 'shape': " + shape + ", }\n"
	return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header
}

// Each input is far beyond its limit, and comes from a pipe, whose size cannot be known beforehand.
func TestLimitsAreRefusedUnderAMemoryCap(t *testing.T) {
	const (
		capKB   = 400 << 10
		small   = "parameters: {a: 1}\nresidual: a\n"
		lastRow = `<row r="1048576"><c><v>1</v></c></row>`
	)
	spec, data := []string{"explain", "/dev/stdin"}, []string{"fit", "line", "-"}
	for name, c := range map[string]struct {
		args        []string
		input, want string
	}{
		"spec's size": {spec, small + strings.Repeat("#", 20<<20), "too large to be a spec"},
		"keys":        {spec, numbered("k%[1]d:\n", 50_000), "at most 25000 keys"},
		"nesting":     {spec, "data: " + strings.Repeat("[", 20_000) + strings.Repeat("]", 20_000), "nested at most 16 deep"},
		"aliases":     {spec, "a0: &a0 [x]\n" + numbered("a%[1]d: &a%[1]d [*a%[2]d, *a%[2]d]\n", 80), "aliases may expand"},
		"parameters":  {spec, "parameters: {c: {size: 1000000000}}\nresidual: poly(1, c)", "from 1 to 100"},
		"columns":     {spec, small + "data:\n" + numbered("- x%[1]d\n", 10_000), "at most 256"},
		"knots":       {spec, "data: [x, y]\nparameters: {c: {size: 100}}\nmodel: y ~ spline(x, c, [0" + numbered(",%[1]d", 50_000) + "])", "at most 100 knots"},
		"name":        {spec, small + "name: " + strings.Repeat("a", 500_000), "it is too long"},
		"brackets":    {spec, "parameters: {a: 1}\nresidual: " + strings.Repeat("(", 500_000), "nested more than 500 deep"},
		"operations":  {spec, "parameters: {c: {size: 100}}\nresiduals:\n" + numbered("- poly(%[1]d, c)\n", 20_000), "more than 250000 operations"},
		"derivatives": {spec, "data: [x, y]\nparameters: {c: {size: 100}}\nsigma_x: {x: 1}\nmodel: y ~ 0" + numbered("+poly(x+%[1]d, c)", 200), "may have 150000 operations"},
		"errors":      {spec, small + "let:\n" + numbered("  u%[1]d: v%[1]d\n", 10_000), "too many errors"},

		"line":  {data, strings.Repeat("1,", 10<<20), "longer than 8 MB"},
		"cells": {data, strings.Repeat("1,", 3_000_000) + "\n", "more than 65536 cells"},

		"unpacked size": {data, workbookOf(t, "", 2<<30), "unpacks to more than 1073741824 bytes"},
		"array formula": {data, workbookOf(t, `<sheetData><row><c><f t="array" ref="A1:XFD1048576">1</f></c></row>`+lastRow+"</sheetData>", 0), "cover more than 4194304 cells"},
		"merged ranges": {data, workbookOf(t, "<sheetData><row><c><v>1</v></c></row>"+lastRow+"</sheetData>"+strings.Repeat(`<mergeCell ref="A1:A1048576"/>`, 20_000), 0), "cover more than 4194304 cells"},
		"formula chain": {data, workbookOf(t, "<sheetData>"+numbered(`<row><c><v>%[2]d</v></c><c><f>B%[1]d+1</f></c></row>`, 30_000)[len(`<row><c><v>0</v></c><c><f>B1+1</f></c></row>`):]+"</sheetData>", 0), "cannot be computed here"},

		"array's header": {data, "\x93NUMPY\x02\x00\xff\xff\xff\xff", "the limit is 10000"},
		"curve":          {data, arrayHeader("(10, 2000000000)"), "the limit is 4194304"},
	} {
		t.Run(name, func(t *testing.T) {
			cmd := exec.CommandContext(t.Context(), "optgen", c.args...)
			cmd.Stdin, cmd.Env = strings.NewReader(c.input), append(os.Environ(), "GOGC=100")
			out, _ := cmd.CombinedOutput() // the status is checked below
			if cmd.ProcessState.ExitCode() != command.ExitBadInput || !bytes.Contains(out, []byte(c.want)) {
				t.Errorf("got %v and %.300q, want a refusal with %q", cmd.ProcessState, out, c.want)
			}
			if peak := cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss; peak > capKB {
				t.Errorf("the refusal took %d MB", peak>>10)
			}
		})
	}
}

package table

import (
	"fmt"
	"strings"
	"testing"
)

const (
	firstRows  = "1 5\n2 4\n3 6\n"
	secondRows = "91 7\n92 9\n93 8\n"
)

func TestSeveralTables(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		refused bool
		groups  []string
	}{
		"regions":            {"# Points: 3\n# Region: C 1s\n# Labels: t y\n" + firstRows + "\n# Points: 3\n# Region: O 1s\n# Labels: t y\n" + secondRows, true, []string{"Region: C 1s", "Region: O 1s"}},
		"JCAMP":              {"##TITLE=a\n##XYPOINTS=(XY..XY)\n" + firstRows + "##END=\n##TITLE=b\n##XYPOINTS=(XY..XY)\n" + secondRows + "##END=\n", true, []string{"TITLE=a", "TITLE=b"}},
		"repeated header":    {"% scan 1\nt y\n" + firstRows + "% scan 2\nt y\n" + secondRows, true, []string{"scan 1", "scan 2"}},
		"only the header":    {"t y\n" + firstRows + "t y\n" + secondRows, false, []string{"1", "2"}},
		"a comment, a jump":  {"t y\n" + firstRows + "# next\n" + secondRows, false, []string{"1", "2"}},
		"titles, not marked": {"Run A\nt y\n" + firstRows + "\nRun B\nt y\n" + secondRows, true, []string{"Run A", "Run B"}},
	} {
		t.Run(name, func(t *testing.T) {
			table, err := readText(c.text, Options{})
			if c.refused {
				checkError(t, err, "--table")
			} else if err != nil || !strings.Contains(fmt.Sprint(table.Notes), "--table") {
				t.Errorf("got %+v, %v", table, err)
			}
			equal(t, "first", mustRead(t, c.text, Options{Table: "1"}).Columns, [][]float64{{1, 2, 3}, {5, 4, 6}})
			equal(t, "second", mustRead(t, c.text, Options{Table: "2"}).Columns, [][]float64{{91, 92, 93}, {7, 9, 8}})
			equal(t, "all", mustRead(t, c.text, Options{Table: "all"}).Rows(), 6)
			table = mustRead(t, c.text, Options{Table: "each"})
			equal(t, "groups", table.Groups, c.groups)
			equal(t, "group of each row", table.GroupOf, []int32{0, 0, 0, 1, 1, 1})
			_, err = readText(c.text, Options{Table: "3"})
			checkError(t, err, "--table 3: the file has 2 tables")
		})
	}
}

func TestWhatPartsTables(t *testing.T) {
	checkNotes(t, mustRead(t, "# log\nt y\n"+firstRows+"# lid opened\n\n4 1\n", Options{}))
	checkNotes(t, mustRead(t, "t y\n"+firstRows+"\n\n"+firstRows, Options{}), "may be 2 tables, from line 2, line 7")

	_, err := readText("# run 1\nt y\n1 1\n2 2\n3 3\n# run 2\n1 4\n", Options{})
	checkError(t, err, "d.csv:7:1: the file holds 2 tables")

	const plate = "# plate\nw t y\na 1 5\nb 1 4\n# plate\n"
	checkNotes(t, mustRead(t, plate+"c 1 5\n", Options{By: "w"}))
	checkNotes(t, mustRead(t, plate+"a 1 5\n", Options{By: "w"}), "2 tables")

	for _, header := range []string{"t z", "y t"} {
		text := "# Labels: t y\n" + firstRows + firstRows + "# Labels: " + header + "\n" + secondRows
		equal(t, "rows", mustRead(t, text, Options{Table: "1"}).Rows(), 6)
		_, err := readText(text, Options{Table: "each"})
		checkError(t, err, "d.csv:8:1: this table has other columns")
	}
	equal(t, "above a wider table", mustRead(t, "# scan\nt y\n"+firstRows+"# scan\n1 2 3\n", Options{Table: "1"}).Rows(), 3)
	_, err = readText("t y\n"+firstRows+"ERR ERR\n4 1\n", Options{Table: "1"})
	checkError(t, err, "d.csv:5:1:")
	_, err = readText(firstRows, Options{Table: "0"})
	checkError(t, err, "--table")
	_, err = readText(firstRows, Options{Table: "each", By: "1"})
	checkError(t, err, "both make groups")
}

func TestLabelsThatStartLikeComments(t *testing.T) {
	for text, groups := range map[string][]string{
		"w,t,y\nctrl,0,1\n#2,0,2\n# 3,0,3\n":      {"ctrl", "#2", "# 3"},
		"w t y\n#1 0 1\n#2 0 2\n# see 1 2\n":      {"#1", "#2"},
		"w;t;y\n#A;0;1\n%B;0;2\n":                 {"#A", "%B"},
		"w\tt\ty\n1\t0\t1\n#2\t0\t2\n#1\t1\t9\n":  {"1", "#2"},
		"w,t,y\na,0,1\n#a,1,9\n# b,0,1\n!b,0,2\n": {"a", "!b"},
	} {
		table := mustRead(t, text, Options{By: "w"})
		equal(t, text, table.Groups, groups)
		equal(t, "rows", table.Rows(), len(groups))
	}
	table := mustRead(t, "w,t,y\na,0,1\n#2,0,2\n#c,0,3\n", Options{})
	equal(t, "without groups", table.Columns[1], []float64{1, 2})
	checkNotes(t, table, "starts like a comment: line 3", "commented out: line 4")
	checkNotes(t, mustRead(t, "n,t,y\n1,0,1\n#2,0,2\n3,0,3\n", Options{}), "commented out: line 3")

	book := workbookOf(t, sheetOf("S", []any{"w", "t", "y"}, []any{"#1", 0, 1}, []any{"#2", 0, 2}))
	equal(t, "sheet", mustRead(t, book, Options{By: "w"}).Groups, []string{"#1", "#2"})
}

func TestSettingsBesideTheRows(t *testing.T) {
	for _, text := range []string{
		"t,y,Start,Increment,\nSequence,Volt,0.0e+00,2.0e-06\n0,4.25,\n0.5,-3,\n1,1250.5,\n",
		"t,y,Start,Increment\n0,4.25,0,2e-6\n0.5,-3\n1,1250.5\n",
		"t\ty\n0\t4.25\t\tGain\t5\n0.5\t-3\tRate\t100\n1\t1250.5\n",
		"t;y;;Model;DS1054\n0;4,25;;Gain;5\n0,5;-3\n1;1250,5\n",
	} {
		equal(t, text, mustRead(t, text, Options{}).Columns, ty)
	}
	_, err := readText("X,CH1,Start,Increment,\nSequence,Volt,0,2e-6\n0,1.5,\n1,1.6,\n2,1.7,\n", Options{})
	checkError(t, err, "--column t=X --column y=CH1")
	scope := "Record Length,40,,0,4.25,\nSample Interval,0.002,,0.5,-3,\nSource,CH2,,1,1250.5,\n" + strings.Repeat(",,,2,1,\n", 5)
	_, err = readText(scope, Options{})
	checkError(t, err, "--column t=4 --column y=5")
	table := mustRead(t, scope, Options{Rename: map[string]string{"t": "4", "y": "5"}})
	equal(t, "y", table.Columns[1], []float64{4.25, -3, 1250.5, 1, 1, 1, 1, 1})

	_, err = readText("t y z\n0 1 2\n1 3\n2 3\n3 4\n", Options{})
	checkError(t, err, "d.csv:3:4:")
}

func TestLimitsOfALine(t *testing.T) {
	long := strings.Repeat("1,", 3<<20)
	for _, text := range []string{long, "t,y\n" + long, "t,y\n" + strings.Repeat("1,2\n", headLines) + long} {
		_, err := readText(text, Options{})
		checkError(t, err, "more than 65536 cells")
	}
	cells, _ := delimiter(',').split(nil, []byte(long))
	equal(t, "cells kept", len(cells), maxCells+1)
	_, err := readText(long+long, Options{})
	checkError(t, err, "line 1 is longer than 8 MB")
	equal(t, "under a long comment", mustRead(t, "# "+long+"\n"+quietForms["plain"], Options{}).Columns, ty)
}

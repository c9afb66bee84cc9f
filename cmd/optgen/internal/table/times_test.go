package table

import (
	"math"
	"slices"
	"strings"
	"testing"
)

// timesFile has the given cells, which "|" parts, in its column t.
func timesFile(cells string) string {
	return "t;y\n" + strings.ReplaceAll(cells, "|", ";1\n") + ";1\n"
}

func near(t *testing.T, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12*math.Abs(y) }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTimes(t *testing.T) {
	for _, c := range []struct {
		cells string
		opts  Options
		want  []float64
		note  string
	}{
		{"0:20:00|1:00:30|26:00:00", Options{}, []float64{1200, 3630, 93600}, `read as seconds since 0:00:00: "0:20:00" is 1200`},
		{"-0:00:05|0|00:00:01,25|1.02:00:00|2 days 00:00:01", Options{}, []float64{-5, 0, 1.25, 93600, 172801}, "seconds"},
		{"0:20:00|0:50:00", Options{TimeUnit: "min", TimeOrigin: "first"}, []float64{0, 30}, "minutes since 0:20:00"},
		{"9:00:00|10:30:00", Options{TimeUnit: "hours", TimeOrigin: "8:00"}, []float64{1, 2.5}, "hours since 8:00:00"},
		{"12:05 AM|11:00:00 am|12:30 p.m.|1:00\u202fPM", Options{TimeUnit: "min"}, []float64{5, 660, 750, 780}, "minutes"},
		{"0:30|1:15", Options{}, []float64{1800, 4500}, "as hours and minutes (--clock m:ss"},
		{"0:30|1:15", Options{Clock: "m:ss", TimeOrigin: "0:10"}, []float64{20, 65}, "as minutes and seconds"},
		{"0:30|1:15.5", Options{}, []float64{30, 75.5}, "as minutes and seconds"},
		{"00:00|59:00|1:01:00", Options{}, []float64{0, 3540, 3660}, "as minutes and seconds"},
		{"23:50:00|00:10:00|13:00:00|00:00:00", Options{TimeUnit: "min"}, []float64{1430, 1450, 2220, 2880}, "passes midnight"},
		{"0:00:00|20:00:00|0:00:00", Options{TimeUnit: "h"}, []float64{0, 20, 0}, "if it passes midnight, add the dates: line 4"},
		{"2024-03-05 22:40:00|2024-03-06|2024-03-06T00:00:00.001", Options{}, []float64{0, 4800, 4800.001}, "seconds since 2024-03-05 22:40:00"},
		{"2024-03-01|2024/02/28|2025.2.28|2024年3月2日", Options{}, []float64{2, 0, 366, 3}, "days since 2024-02-28"},
		{"2024-03-31T01:30:00+01:00|2024-03-31T03:30:00+0200|2024-03-31 02:30:00Z", Options{}, []float64{0, 3600, 7200}, "since 2024-03-31T01:30:00+01:00"},
		{"2024-03-05 22:40|2024-03-06 00:00", Options{TimeUnit: "h", TimeOrigin: "2024-03-05 21:10"}, []float64{1.5, 17.0 / 6}, "hours since 2024-03-05 21:10:00"},
		{"1600-01-01|2000-01-01", Options{}, []float64{0, 146097}, "days"},
		{"01/03/2024|13/03/2024", Options{}, []float64{0, 12}, "in the order dmy"},
		{"3/1/24 6:00 PM|3/13/24 6:00 AM", Options{TimeUnit: "d"}, []float64{0, 11.5}, "in the order mdy"},
		{"01.02.2024|01.03.2024", Options{DateOrder: "dmy"}, []float64{0, 29}, "since 2024-02-01"},
		{"01/02/2024|01/03/2024", Options{DateOrder: "mdy"}, []float64{0, 1}, "since 2024-01-02"},
		{"5 Mar 2024|07-MAR-24|Fri, 8 March 2024", Options{}, []float64{0, 2, 3}, "since 2024-03-05"},
		{"Dec 31, 1999|January 2 2000", Options{}, []float64{0, 2}, "since 1999-12-31"},
	} {
		t.Run(c.cells, func(t *testing.T) {
			table := mustRead(t, timesFile(c.cells), c.opts)
			near(t, table.Columns[0], c.want)
			if !strings.Contains(strings.Join(table.Notes, "\n"), c.note) {
				t.Errorf("notes: got %q, want %q", table.Notes, c.note)
			}
		})
	}
}

func TestDoubtfulTimesAreRefused(t *testing.T) {
	for _, c := range []struct {
		cells string
		opts  Options
		want  string
	}{
		{"01/02/2024|01/03/2024", Options{}, `d.csv:2:1: column "t": dates such as "01/02/2024" may have the day or the month first, and none in the column settles it; give --date-order dmy or mdy`},
		{"24-03-05|24-03-06", Options{}, "--date-order dmy or ymd"},
		{"13/02/2024|02/14/2024", Options{}, `d.csv:3:1: column "t": "02/14/2024" is not a date in the order dmy`},
		{"13/02/2024", Options{DateOrder: "mdy"}, "which --date-order gives"},
		{"2024-03-05 10:00|11:00", Options{}, "d.csv:3:1:"},
		{"2024-03-05 10:00Z|2024-03-05 11:00", Options{}, "zone"},
		{"0:10:00|0|5|0:30:00|0:40:00", Options{}, `d.csv:4:1: column "t": "5" is a number, but "0:10:00" on line 2 is a date or a time`},
		{"1|2|1.5.2024", Options{}, `d.csv:4:1: column "t": "1.5.2024" is a date or a time`},
		{"0:61:00", Options{}, "is not a number"},
		{"1.2.3", Options{}, "is not a number"},
		{"13:00 PM", Options{}, "is not a number"},
		{"0:10:00", Options{TimeOrigin: "2024-03-05"}, "cannot have a date"},
		{"2024-03-05", Options{TimeOrigin: "8:00"}, "needs a date"},
		{"1", Options{TimeOrigin: "01/02/2024"}, "--time-origin"},
		{"1", Options{TimeUnit: "m"}, "--time-unit"},
		{"1", Options{DateOrder: "dym"}, "--date-order"},
		{"1", Options{Clock: "24"}, "--clock"},
	} {
		_, err := readText(timesFile(c.cells), c.opts)
		checkError(t, err, c.want)
	}
}

func TestTimesInTheirFiles(t *testing.T) {
	table := mustRead(t, "Reader,example\nDate,05/03/2024\n\n,t (mm:ss),y\n,0:20,1\n,0:40,2\nResults\n", Options{})
	equal(t, "t", table.Columns[0], []float64{20, 40})
	equal(t, "headers", table.Headers, []string{"t (s since 0:00:00)", "y"})

	table = mustRead(t, "t,y\n2024-01-03,2024-01-05\n,2024-01-06\n2024-01-01,2024-01-02\n", Options{KeepMissing: true})
	equal(t, "one origin", []float64{table.Columns[0][0], table.Columns[0][2], table.Columns[1][1]}, []float64{2, 0, 5})

	table = mustRead(t, "w,t,y\na,23:00:00,1\nb,23:00:00,1\na,1:00:00,2\nb,1:00:00,2\n", Options{By: "w", TimeUnit: "h"})
	equal(t, "midnight in each group", table.Columns[0], []float64{23, 23, 25, 25})

	table = mustRead(t, "0:00:01 5\n0:00:02 6\n", Options{})
	equal(t, "no header", table.Columns, [][]float64{{1, 2}, {5, 6}})

	_, err := readText("Elapsed,Signal\n0:00:01,5\n", Options{})
	checkError(t, err, "--column t=Elapsed --column y=Signal")
	checkNotes(t, mustRead(t, "t,y\n1,2\n", Options{TimeUnit: "h"}), "change nothing")

	pair, err := ReadPair("d.csv", strings.NewReader("When,Signal\n0:00:01,5\n"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "pair", pair.Columns, [][]float64{{1}, {5}})
}

func TestDatesInAColumnOfTheirOwn(t *testing.T) {
	const log = "Date t y\n13.03.2024 10:00 1\n13.03.2024 11:00 2\n15.03.2024 10:30 3\n"
	checkNotes(t, mustRead(t, log, Options{}), "the date changes on line 4; if its times are times of day, give --date-column 1", "seconds")
	table := mustRead(t, log, Options{DateColumn: "date", TimeUnit: "h"})
	equal(t, "t", table.Columns[0], []float64{0, 1, 48.5})
	checkNotes(t, table, "hours since 2024-03-13 10:00:00")

	_, err := readText(log, Options{DateColumn: "y"})
	checkError(t, err, `d.csv:2:18: --date-column: "1" is not a date`)
	_, err = readText(log, Options{DateColumn: "Day"})
	checkError(t, err, `--date-column "Day"`)
}

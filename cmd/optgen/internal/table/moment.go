package table

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const secondsPerDay = 24 * 60 * 60

// A moment is a date, a time or both, as far as one cell settles it.
type moment struct {
	seconds float64  // since midnight, or elapsed; a short clock counts as hours and minutes
	date    [3]int16 // the numbers in the order of the cell, or all 0
	zone    int16    // minutes east of Greenwich
	orders  orders   // those in which the date exists; none if there is no date
	clock   clockForm
	zoned   bool
}

type clockForm uint8

const (
	noClock      clockForm = iota
	fullClock              // 1:20:00, or 1:20 with a date or with PM
	shortClock             // 1:20, which is hours and minutes or else minutes and seconds
	minutesClock           // 1:20.5
)

// orders is a set of the orders in which a date can be written.
type orders uint8

const (
	dayFirst orders = 1 << iota
	monthFirst
	yearFirst
)

var (
	orderNames = map[orders]string{dayFirst: "dmy", monthFirst: "mdy", yearFirst: "ymd"}
	months     = strings.Fields("january february march april may june july august september october november december")

	// A date has three parts, of which the first or the second may be a month's name, and perhaps a weekday before them.
	datePattern = regexp.MustCompile(`^(?i:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?` +
		`(\d{1,4}|[A-Za-z]{3,9})(\. ?|[-/ 年])(\d{1,2}|[A-Za-z]{3,9})(\. ?|, |[-/ 月])(\d{1,4})[.日]?(?:$|(?:T|,? +|_)(\d.*)$)`)
	clockPattern = regexp.MustCompile(`^(-?)(?:(\d{1,4})(?:\.| days?,? |d ?))?(\d{1,6}):([0-5]\d)(?::([0-5]\d|60))?(?:[.,](\d+))?` +
		`(?i:[ \x{a0}\x{202f}]?([ap])\.?m\.?)? ?(Z|UTC|GMT)?(?:([-+])(\d\d)(?::?([0-5]\d))?)?$`)
)

// parseMoment reads a date, a date with a time of day, or a time alone.
func parseMoment(text []byte) (moment, bool) {
	const shortest, longest = len("0:00"), 64
	if len(text) < shortest || len(text) > longest || !bytes.ContainsAny(text, "0123456789") {
		return moment{}, false
	}
	if m, ok := parseClock(string(text), false); ok {
		return m, true
	}
	parts := datePattern.FindStringSubmatch(string(text))
	if parts == nil {
		return moment{}, false
	}
	m, ok := moment{}, true
	if parts[6] != "" {
		m, ok = parseClock(parts[6], true)
	}
	m.setDate([3]string{parts[1], parts[3], parts[5]}, parts[2], parts[4])
	return m, ok && m.orders != 0
}

func parseClock(text string, dated bool) (m moment, ok bool) {
	parts := clockPattern.FindStringSubmatch(text)
	if parts == nil {
		return m, false
	}
	value := func(i int) float64 {
		x, _ := strconv.Atoi(parts[i]) // digits, or else empty for 0
		return float64(x)
	}
	negative, days, hours, minutes, seconds := parts[1] != "", value(2), value(3), value(4), value(5)
	fraction, _ := strconv.ParseFloat("0."+parts[6], 64)
	halfDay, short := strings.ToLower(parts[7]), parts[5] == ""
	m.clock, m.zoned = fullClock, parts[8]+parts[9] != ""
	if m.zone = int16(60*value(10) + value(11)); parts[9] == "-" {
		m.zone = -m.zone
	}
	switch ofDay := dated || halfDay != ""; {
	case ofDay && (negative || days > 0 || hours > 24 || short && parts[6] != ""), m.zoned && !dated, halfDay != "" && hours > 12, short && parts[2] != "":
		return m, false
	case halfDay == "a":
		hours = math.Mod(hours, 12)
	case halfDay == "p":
		hours = math.Mod(hours, 12) + 12
	case short && parts[6] != "":
		m.clock, hours, minutes, seconds = minutesClock, 0, hours, minutes
	case short && !dated:
		m.clock = shortClock
	}
	if m.seconds = days*secondsPerDay + hours*3600 + minutes*60 + seconds + fraction; negative {
		m.seconds = -m.seconds
	}
	return m, true
}

// setDate finds the orders in which three parts, with the marks between them, make a date.
func (m *moment) setDate(parts [3]string, firstMark, secondMark string) {
	possible, named := dayFirst|monthFirst|yearFirst, false
	for i, part := range parts {
		n, err := strconv.Atoi(part)
		if err != nil {
			n = 1 + slices.IndexFunc(months, func(month string) bool { return strings.HasPrefix(month, strings.ToLower(part)) })
			possible &= [...]orders{monthFirst, dayFirst | yearFirst}[i]
			named = true
		}
		m.date[i] = int16(n)
	}
	first, last := len(parts[0]), len(parts[2])
	switch {
	case !named && firstMark != "年" && (firstMark != secondMark || firstMark == " "):
		return
	case first == 4 && isDigit(parts[0][0]), firstMark == "年":
		possible &= yearFirst
	case last == 4, last == 2 && named:
		possible &^= yearFirst
	case last != 2:
		return
	case first != 2:
		possible &^= yearFirst
	}
	for order := dayFirst; order <= yearFirst; order <<= 1 {
		year, month, day := m.civil(order)
		if _, gotMonth, gotDay := time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Date(); gotMonth == month && gotDay == day {
			m.orders |= possible & order
		}
	}
}

// civil takes a year of two digits to be from 1969 to 2068, as POSIX does.
func (m moment) civil(order orders) (year int, month time.Month, day int) {
	y, mo, d := m.date[0], m.date[1], m.date[2]
	switch order {
	case dayFirst:
		y, d = d, y
	case monthFirst:
		y, mo, d = d, y, mo
	}
	if y < 69 {
		y += 2000
	} else if y < 100 {
		y += 1900
	}
	return int(y), time.Month(mo), int(d)
}

// instant takes a date without a zone to be in the given one.
func (m moment) instant(order orders, zone int16) time.Time {
	if m.zoned {
		zone = m.zone
	}
	year, month, day := m.civil(order)
	return time.Date(year, month, day, 0, 0, 0, 0, time.FixedZone("", 60*int(zone))).Add(time.Duration(math.Round(m.seconds * 1e9)))
}

// secondsBetween has no limit on the span, as Time.Sub has.
func secondsBetween(from, to time.Time) float64 {
	return float64(to.Unix()-from.Unix()) + float64(to.Nanosecond()-from.Nanosecond())/1e9
}

// appendDate leaves out a time of midnight.
func appendDate(dst []byte, t time.Time) []byte {
	return bytes.TrimSuffix(t.AppendFormat(dst, "2006-01-02 15:04:05.999999999"), []byte(" 00:00:00"))
}

func appendDuration(dst []byte, seconds float64) []byte {
	d := time.Duration(math.Round(math.Abs(seconds) * 1e9))
	if seconds < 0 {
		dst = append(dst, '-')
	}
	return time.Time{}.Add(d%time.Hour).AppendFormat(fmt.Appendf(dst, "%d:", d/time.Hour), "04:05.999999999")
}

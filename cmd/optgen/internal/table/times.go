package table

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"time"
)

// A timeUnit is what times are counted in.
type timeUnit struct {
	symbol, name string
	seconds      float64
}

var (
	second    = timeUnit{"s", "seconds", 1}
	day       = timeUnit{"d", "days", secondsPerDay}
	timeUnits = []timeUnit{{"ms", "milliseconds", 1e-3}, second, {"min", "minutes", 60}, {"h", "hours", 3600}, day}
)

// timeOptions are the flags about times, checked. Zero values leave the choice to the file.
type timeOptions struct {
	unit         timeUnit
	origin       *moment
	fromEarliest bool
	order        orders
	dateColumn   string
	clock        clockForm // how to read a short clock: shortClock or minutesClock
}

func newTimeOptions(opts Options) (o timeOptions, errs []error) {
	for _, u := range timeUnits {
		if name := strings.ToLower(opts.TimeUnit); name == u.symbol || name == u.name || name+"s" == u.name {
			o.unit = u
		}
	}
	if opts.TimeUnit != "" && o.unit.name == "" {
		errs = append(errs, fmt.Errorf("--time-unit %q: choose one of ms s min h d", opts.TimeUnit))
	}
	for order, name := range orderNames {
		if strings.EqualFold(opts.DateOrder, name) {
			o.order = order
		}
	}
	if opts.DateOrder != "" && o.order == 0 {
		errs = append(errs, fmt.Errorf("--date-order %q: choose dmy, mdy or ymd", opts.DateOrder))
	}
	clocks := map[string]clockForm{"h:mm": shortClock, "hh:mm": shortClock, "m:ss": minutesClock, "mm:ss": minutesClock}
	if o.clock = clocks[strings.ToLower(opts.Clock)]; opts.Clock != "" && o.clock == noClock {
		errs = append(errs, fmt.Errorf("--clock %q: choose h:mm or m:ss", opts.Clock))
	}
	o.fromEarliest, o.dateColumn = opts.TimeOrigin == "first", strings.TrimSpace(opts.DateColumn)
	if origin, ok := parseMoment([]byte(opts.TimeOrigin)); ok && bits.OnesCount8(uint8(origin.orders)) <= 1 {
		o.origin = &origin
	} else if opts.TimeOrigin != "" && !o.fromEarliest {
		errs = append(errs, fmt.Errorf(`--time-origin %q: give first, a time such as 0:20:00, or a date such as "2024-03-05 22:40:00"`, opts.TimeOrigin))
	}
	return o, errs
}

// A timeColumn gathers the times of a wanted column. Only all of them together settle how they are to be read.
type timeColumn struct {
	first   sighting
	rows    []int32
	moments []moment
	orders  orders // those that suit every date
	stored  bool   // the first is a sheet's number of days, not text
	remarks string // on what was decided, for the note
}

func (c *timeColumn) dated() bool { return c.moments[0].orders != 0 }

// addTime takes in a time for the row that is about to be stored.
func (b *body) addTime(s sighting, m moment) {
	c := b.times[s.column]
	if c == nil {
		c = &timeColumn{first: s, orders: m.orders, stored: b.sheet != nil && !b.sheet.isText(s.at)}
		// The flag is for dates that leave a doubt, and a workbook's own leave none.
		if b.req.times.order != 0 && m.orders != yearFirst {
			c.orders = b.req.times.order
		}
		b.times[s.column] = c
	}
	c.rows, c.moments = append(c.rows, int32(b.data.lines.rows)), append(c.moments, m)
	switch first := c.moments[0]; {
	case (m.orders != 0) != c.dated() || m.zoned != first.zoned:
		b.fault(s.at, "%s: %s and %s on line %d must both have a date and a zone, or both lack it", b.label(s.column), quote(s.text), quote(c.first.text), c.first.at.line)
	case c.dated() && c.orders&m.orders == 0:
		reason := fmt.Sprintf("which the dates from line %d on have", c.first.at.line)
		if c.orders == b.req.times.order {
			reason = "which --date-order gives"
		}
		b.fault(s.at, "%s: %s is not a date in the order %s, %s", b.label(s.column), quote(s.text), c.orders, reason)
	default:
		c.orders &= m.orders
	}
}

func (o orders) String() string {
	var names []string
	for order := dayFirst; order <= yearFirst; order <<= 1 {
		if o&order != 0 {
			names = append(names, orderNames[order])
		}
	}
	return strings.Join(names, " or ")
}

// settleTimes turns the times into numbers. All the columns have one unit, and all the dates one
// origin, so that a formula can take differences.
func (b *body) settleTimes(t *Table) {
	var dates, clocks []*timeColumn
	unit, allStored := day, true
	for _, c := range b.times {
		if c == nil {
			continue
		}
		if !c.stored && slices.ContainsFunc(c.moments, func(m moment) bool { return m.clock != noClock }) {
			unit = second
		}
		if allStored = allStored && c.stored; c.dated() {
			dates = append(dates, c)
		} else {
			clocks = append(clocks, c)
		}
	}
	o := b.req.times
	switch {
	case len(dates)+len(clocks) == 0:
		if o != (timeOptions{}) {
			b.note("the flags for dates and times change nothing, since no column that is used holds any")
		}
	case o.origin != nil && o.origin.orders == 0 && len(clocks) == 0:
		b.fault(dates[0].first.at, "%s holds dates, so --time-origin needs a date too", b.label(dates[0].first.column))
	case o.origin != nil && o.origin.orders != 0 && len(dates) == 0:
		b.fault(clocks[0].first.at, "%s holds times without dates, so --time-origin cannot have a date", b.label(clocks[0].first.column))
	default:
		b.timeUnit = cmp.Or(o.unit, unit)
		b.settleDates(t, dates, allStored)
		b.settleClocks(t, clocks)
	}
}

func (b *body) settleDates(t *Table, columns []*timeColumn, stored bool) {
	if len(columns) == 0 {
		return
	}
	model := columns[0].moments[0]
	var origin time.Time
	for n, c := range columns {
		if b.settleOrder(c); b.err() != nil {
			return
		}
		for i, m := range c.moments {
			if at := m.instant(c.orders, model.zone); n+i == 0 || at.Before(origin) {
				origin = at
			}
		}
	}
	switch o := b.req.times; {
	case o.origin != nil && o.origin.orders != 0:
		origin = o.origin.instant(o.origin.orders, model.zone)
	case stored && !o.fromEarliest:
		origin = b.sheet.epoch
	}
	name := string(appendDate(nil, origin))
	if model.zoned {
		name = origin.Format(time.RFC3339Nano)
	}
	for _, c := range columns {
		b.count(t, c, name, func(m moment) float64 { return secondsBetween(origin, m.instant(c.orders, model.zone)) })
	}
}

// settleOrder leaves a column one order for its dates, or reports that several would do.
func (b *body) settleOrder(c *timeColumn) {
	all := c.orders
	c.orders &= -all // the first of them
	for order := c.orders << 1; order <= yearFirst; order <<= 1 {
		if all&order != 0 && slices.ContainsFunc(c.moments, func(m moment) bool { return !m.instant(order, 0).Equal(m.instant(c.orders, 0)) }) {
			b.fault(c.first.at, "%s: dates such as %s may have the day or the month first, and none in the column settles it; give --date-order %s",
				b.label(c.first.column), quote(c.first.text), all)
			return
		}
	}
	if c.orders != yearFirst {
		c.remarks += ", in the order " + c.orders.String()
	}
}

// count writes a column's times into the table, and says how they were read.
func (b *body) count(t *Table, c *timeColumn, origin string, seconds func(moment) float64) {
	i := c.first.column
	for n, m := range c.moments {
		t.Columns[i][c.rows[n]] = seconds(m) / b.timeUnit.seconds
	}
	t.Headers[i] = fmt.Sprintf("%s (%s since %s)", cmp.Or(withoutUnit(t.Headers[i]), "time"), b.timeUnit.symbol, origin)
	b.note("%s holds dates or times, which are read as %s since %s: %s is %v%s; --time-unit and --time-origin choose otherwise",
		b.label(i), b.timeUnit.name, origin, quote(c.first.text), t.Columns[i][c.rows[0]], c.remarks)
}

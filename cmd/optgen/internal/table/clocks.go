package table

import (
	"math"
	"regexp"
	"slices"
)

var minutesHeader = regexp.MustCompile(`(?i)(^|[^:\pL])(m|mm|min):(s|ss|sec)\b`)

// settleClocks turns the times that have no date into numbers.
func (b *body) settleClocks(t *Table, columns []*timeColumn) {
	origin := math.Inf(1)
	inMinutes := false
	for _, c := range columns {
		inMinutes = b.settleShortClocks(t, c) || inMinutes
		b.passMidnight(t, c)
		b.noteUnusedDates(c)
		for _, m := range c.moments {
			origin = min(origin, m.seconds)
		}
	}
	switch o := b.req.times; {
	case o.origin != nil && o.origin.clock == shortClock && inMinutes:
		origin = o.origin.seconds / 60
	case o.origin != nil && o.origin.orders == 0:
		origin = o.origin.seconds
	case !o.fromEarliest:
		origin = 0
	}
	for _, c := range columns {
		b.count(t, c, string(appendDuration(nil, origin)), func(m moment) float64 { return m.seconds - origin })
	}
}

// settleShortClocks reports whether times such as 1:20 are minutes and seconds. They are if the flag or the header
// says so, if another has a fraction, or if they run on into 1:00:00, as a stopwatch's do.
func (b *body) settleShortClocks(t *Table, c *timeColumn) bool {
	has := func(form clockForm) bool {
		return slices.ContainsFunc(c.moments, func(m moment) bool { return m.clock == form })
	}
	if !has(shortClock) {
		return false
	}
	stopwatch := has(fullClock) && !slices.ContainsFunc(c.moments, func(m moment) bool { return m.clock == fullClock && m.seconds < 3600 }) &&
		slices.ContainsFunc(c.moments, func(m moment) bool { return m.clock == shortClock && m.seconds > secondsPerDay })
	header := t.Headers[c.first.column]
	shown := has(minutesClock) || stopwatch || minutesHeader.MatchString(header)
	if b.req.times.clock == shortClock || b.req.times.clock == noClock && !shown {
		c.remarks += ", as hours and minutes (--clock m:ss for minutes and seconds)"
		return false
	}
	c.remarks += ", as minutes and seconds"
	for i := range c.moments {
		if c.moments[i].clock == shortClock {
			c.moments[i].seconds /= 60
		}
	}
	return true
}

// passMidnight adds a day each time that a time of day goes back by more than half a day. It does so only if
// the times of each group otherwise increase, and go back to before the first: a return to it may be a new run.
func (b *body) passMidnight(t *Table, c *timeColumn) {
	type progress struct{ first, last, days float64 }
	groups, added := map[int32]progress{}, make([]float64, len(c.moments))
	var passed tally
	sure := true
	for i, m := range c.moments {
		group := int32(0)
		if t.GroupOf != nil {
			group = t.GroupOf[c.rows[i]]
		}
		p, ok := groups[group]
		switch {
		case m.seconds < 0 || m.seconds > secondsPerDay:
			return
		case !ok:
			p.first = m.seconds
		case m.seconds < p.last-secondsPerDay/2:
			p.days++
			passed.add(t.Line(int(c.rows[i])))
			sure = sure && m.seconds < p.first
		case m.seconds < p.last:
			sure = false
		}
		p.last = m.seconds
		groups[group], added[i] = p, p.days*secondsPerDay
	}
	switch {
	case passed.count == 0:
	case sure:
		b.note("%s passes midnight, so a day was added from there on: %v", b.label(c.first.column), passed)
		for i := range c.moments {
			c.moments[i].seconds += added[i]
		}
	default:
		b.note("%s goes back by more than 12 hours, and was read as it stands; if it passes midnight, add the dates: %v", b.label(c.first.column), passed)
	}
}

package codec

import (
	"regexp"
	"slices"
)

var timeOfDay = regexp.MustCompile(`^\d\d?:\d\d`)

// findClock lets the column headed "date" give the time, if the one that was to give it has only times of day.
func (p *edgeFileParser) findClock(rows [][]string) {
	heading, _ := p.separator.split(nil, p.heading)
	clock := slices.Index(p.columns, timeField)
	date := slices.IndexFunc(heading, func(cell string) bool { return foldHeading(cell) == "date" })
	if clock < 0 || date < 0 || p.columns[date] != noField || !column(rows, clock).most(timeOfDay.MatchString) {
		return
	}
	p.clock, p.columns[clock], p.columns[date] = clock, noField, timeField
	p.note("the time is the date in " + quote(heading[date]) + " with the time of day in " + quote(heading[clock]))
}

func (p *edgeFileParser) joinClock(cells []string) {
	if p.clock < 0 || p.clock >= len(cells) || cells[p.clock] == "" {
		return
	}
	if date := slices.Index(p.columns, timeField); date < len(cells) {
		cells[date] += " " + cells[p.clock]
	}
}

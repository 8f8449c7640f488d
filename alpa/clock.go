package alpa

import (
	"cmp"
	"time"
)

// Under a TTL or windows, a graph does not take one record's word for a leap in time:
// a wrong date would expire every edge, and leave every later record behind.
// docs/streams.md has the rule in words.
const (
	// steadyRecords without a gap show that gaps are not the stream's habit.
	steadyRecords = 100
	// longLeap, beyond a gap, is doubted in any stream.
	longLeap = instant(90 * 24 * time.Hour)
)

// doubt is how far a graph trusts its clock.
type doubt struct {
	leap   instant  // the last record's time while it waits for the next to bear it out, or noTime
	held   []expiry // of that record's edges
	run    int64    // records since the last gap, up to steadyRecords
	behind int64    // records in a row that were a gap behind the clock
}

// Clock returns the event time by which a graph's edges expire, or zero if it has none.
// It is the latest time seen, but for a leap that no second record has borne out.
func (e *Engine) Clock(graph string) time.Time {
	if g := e.byName[graph]; g != nil {
		return g.clock.time()
	}
	return time.Time{}
}

// gap is the longest silence that does no great harm if it is a mistake.
func (o *Options) gap() instant { return instant(cmp.Or(o.TTL, max(o.Window, time.Hour))) }

// advanceClock takes the time of a record.
func (g *graph) advanceClock(at instant, tick bool) {
	if at == noTime || g.options.TTL == 0 && g.options.Window == 0 {
		g.clock = max(g.clock, at)
		return
	}
	gap := g.options.gap()
	if g.leap != noTime {
		g.judgeLeap(at, gap)
	}
	switch {
	case g.clock == noTime:
		g.clock, g.run = at, 1
	case at+gap < g.clock:
		// A young clock may itself be the mistake: the first record, or several wrong ones in a row.
		g.behind++
		if g.run < steadyRecords && (g.behind >= steadyRecords || g.behind >= g.run && at+gap+longLeap < g.clock) {
			g.turnBack(at)
		}
		return
	case at <= g.clock+gap:
		g.clock, g.run = max(g.clock, at), min(g.run+1, steadyRecords)
	case at <= g.clock+gap+longLeap && (tick || g.run < steadyRecords):
		g.clock, g.run = at, 1
	default:
		g.leap = at
	}
	g.behind = 0
}

// judgeLeap moves the clock as far as both records agree. The leap's edges count as no newer than that.
func (g *graph) judgeLeap(next, gap instant) {
	agreed := min(g.leap, next)
	if g.leap <= next+gap {
		agreed = g.leap
	}
	if agreed > g.clock+gap {
		g.run = 1
	}
	g.clock, g.leap = max(g.clock, agreed), noTime
	g.stepTime = min(g.stepTime, g.clock)
	l := &g.ledger
	for _, e := range g.held {
		e.at = min(e.at, g.lastExpiry())
		switch s := l.strands.at(e.strand); {
		case s.serial != e.serial:
		case g.options.SumRepeats:
			l.expiries.push(e)
		default:
			s.expires = max(s.expires, e.at)
		}
	}
	g.held = nil
}

// lastExpiry is that of an edge dated at the clock.
func (g *graph) lastExpiry() instant { return g.clock + instant(g.options.TTL) }

// holdExpiry keeps back the expiry of a contribution that is ahead of the clock, and returns one to stand in for it.
func (g *graph) holdExpiry(s int32, weight float64, expires instant) instant {
	if g.leap == noTime || expires <= g.lastExpiry() {
		return expires
	}
	g.held = append(g.held, expiry{expires, g.ledger.strands.at(s).serial, weight, s})
	if g.options.SumRepeats {
		return never
	}
	return g.lastExpiry()
}

// turnBack sets the clock to an earlier time, and dates all that came after it then.
func (g *graph) turnBack(to instant) {
	g.clock, g.stepTime, g.run, g.behind = to, min(g.stepTime, to), 1, 0
	l := &g.ledger
	for i := range l.strands.length {
		if s := l.strands.at(i); s.serial != 0 && s.expires != never {
			s.expires = min(s.expires, g.lastExpiry())
		}
	}
	old := l.expiries
	l.expiries = expiryHeap{}
	for i := range old.length {
		e := *old.at(i)
		e.at = min(e.at, g.lastExpiry())
		l.expiries.push(e)
	}
}

func (d *doubt) transfer(w *wire, strands int) {
	number(w, &d.leap)
	number(w, &d.run)
	number(w, &d.behind)
	table(w, &d.held)
	transferExpiries(w, d.held, strands)
}

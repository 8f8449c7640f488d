package alpa

import (
	"math"
	"time"
)

// instant is an event time in nanoseconds since 1970.
type instant int64

const (
	noTime instant = math.MinInt64
	never  instant = math.MaxInt64
)

func instantOf(t time.Time) instant {
	if t.IsZero() {
		return noTime
	}
	return instant(t.UnixNano())
}

func (t instant) time() time.Time {
	if t == noTime {
		return time.Time{}
	}
	return time.Unix(0, int64(t)).UTC()
}

// pace is where a graph stands in its records, steps and event time.
type pace struct {
	step      int64   // steps ended
	events    int64   // events applied
	clock     instant // the latest time that is believed
	stepTime  instant // the latest time in the open step
	windowEnd instant // of the open step
	open      bool    // a step has begun
	staged    bool    // the open step goes on in the next record, whatever its time
	ticked    bool    // the open step has a tick

	inRecord    bool
	recordTime  instant
	recordTicks bool
}

func (g *graph) beginRecord() {
	at := g.recordTime
	if at != noTime && at < g.clock {
		g.stats.Late++
	}
	g.advanceClock(at, g.recordTicks)
	if window := instant(g.options.Window); window > 0 && g.clock != noTime {
		if g.open && !g.staged && at >= g.windowEnd {
			g.endStep()
		}
		latest := max(g.clock, g.leap)
		g.windowEnd = latest - (latest%window+window)%window + window
	}
	g.open, g.stepTime = true, max(g.stepTime, at)
}

func (g *graph) apply(e *Event) {
	g.events++
	found := true
	switch e.Op {
	case AddEdge:
		g.addEdge(e)
	case RemoveEdge:
		found = g.removeEdge(e)
	case AddNode:
		u := g.addNode(e.Source)
		g.nodes[u].declared = true
	case RemoveNode:
		var u int32
		if u, found = g.findNode(e.Source); found {
			g.removeNode(u)
		}
	case Tick:
		g.ticked = true
	}
	if !found {
		g.stats.Absent++
	}
}

func (g *graph) endRecord(staged bool) {
	// Expiry follows the events, so that an edge renewed at its last moment never leaves.
	if g.options.TTL > 0 {
		g.expire()
	}
	g.inRecord, g.recordTime, g.recordTicks, g.staged = false, noTime, false, staged
	if !staged && g.options.Window == 0 {
		g.endStep()
	}
}

func (g *graph) endStep() {
	if !g.paper {
		g.settle()
	}
	g.step++
	r := &g.results
	changes, memberships := len(r.changes), len(r.memberships)
	if len(g.moved) > 0 {
		g.report()
		if len(g.freeNodes) == len(g.nodes) {
			g.release()
		}
	}
	r.steps = append(r.steps, Step{
		Graph: g.name, Number: g.step, Time: g.stepTime.time(),
		Changes: tail(r.changes, changes), Memberships: tail(r.memberships, memberships),
	})
	g.open, g.staged, g.ticked, g.stepTime = false, false, false, noTime
}

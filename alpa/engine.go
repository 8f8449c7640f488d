package alpa

import (
	"fmt"
	"iter"
	"strings"
	"time"
)

// Engine holds any number of independent, weighted, undirected graphs with
// their communities. It is not safe for concurrent use.
//
// The steps that its methods return are valid until the next call that returns steps.
type Engine struct {
	shared
	graphs  []*graph // in order of creation
	byName  map[string]*graph
	recent  *graph
	touched []*graph // by the record being applied

	savedShare float64 // the last saved state's size, over the usual one for its nodes and edges
	lastPiece  int     // bytes of the last frozen state's last piece, which is all of it if the graphs are small
}

// shared is what the graphs of an engine have in common, so that a small graph costs little.
type shared struct {
	options Options
	paper   bool // options.Method, ready for inner loops
	guards
	stats   Stats
	results results
	scratch
}

// Stats are totals over all graphs.
type Stats struct {
	Graphs      int
	Nodes       int
	Edges       int   // linked pairs of nodes
	Communities int   // announced ones
	Absent      int64 // removals of something that was not there
	Late        int64 // records dated before one that their graph had already seen
}

// New returns an engine without graphs.
func New(options Options) (*Engine, error) {
	options = options.withDefaults()
	if err := options.validate(); err != nil {
		return nil, err
	}
	e := &Engine{byName: map[string]*graph{}}
	e.options, e.paper, e.guards = options, options.Method == Paper, guardsOf[options.Method]
	return e, nil
}

// Apply takes the events of one record, and returns the steps that this ended:
// one for each graph that the events name, or with [Options.Window] those
// whose window the record has passed. No events make an empty step of the
// default graph. If an event is not valid, nothing changes.
func (e *Engine) Apply(events ...Event) ([]Step, error) { return e.take(events, false) }

// Stage is like [Engine.Apply], but the step goes on in the graph's next record.
func (e *Engine) Stage(events ...Event) ([]Step, error) { return e.take(events, true) }

func (e *Engine) take(events []Event, staged bool) ([]Step, error) {
	for i := range events {
		if err := events[i].Validate(); err != nil {
			return nil, fmt.Errorf("event %d: %w", i+1, err)
		}
	}
	e.results.reset()
	e.findGraphs(events)
	for _, g := range e.touched {
		g.beginRecord()
	}
	for i := range events {
		if i%PrefetchEvents == 0 && len(events)-i >= PrefetchEvents/4 {
			e.Prefetch(events[i:])
		}
		e.graph(events[i].Graph).apply(&events[i])
	}
	for _, g := range e.touched {
		g.endRecord(staged)
	}
	return e.results.steps, nil
}

// findGraphs lists the graphs that the record names, each with its latest time.
func (e *Engine) findGraphs(events []Event) {
	e.touched = e.touched[:0]
	if len(events) == 0 {
		e.touched = append(e.touched, e.graph(""))
	}
	for i := range events {
		g := e.graph(events[i].Graph)
		if !g.inRecord {
			g.inRecord = true
			e.touched = append(e.touched, g)
		}
		g.recordTime = max(g.recordTime, instantOf(events[i].Time))
		g.recordTicks = g.recordTicks || events[i].Op == Tick
	}
}

func (e *Engine) graph(name string) *graph {
	if e.recent != nil && e.recent.name == name {
		return e.recent
	}
	g := e.byName[name]
	if g == nil {
		g = newGraph(&e.shared, strings.Clone(name))
		e.adopt(g)
	}
	e.recent = g
	return g
}

func (e *Engine) adopt(g *graph) {
	e.graphs = append(e.graphs, g)
	e.byName[g.name] = g
	e.stats.Graphs++
}

// Flush ends every open step: call it at the end of the input.
func (e *Engine) Flush() []Step {
	return e.closeSteps(func(*graph) bool { return true })
}

// CloseWindows ends the steps whose window is over at the given time, for graphs that have gone quiet.
func (e *Engine) CloseWindows(now time.Time) []Step {
	at := instantOf(now)
	return e.closeSteps(func(g *graph) bool { return !g.staged && g.windowEnd <= at })
}

func (e *Engine) closeSteps(over func(*graph) bool) []Step {
	e.results.reset()
	for _, g := range e.graphs {
		if g.open && over(g) {
			g.endStep()
		}
	}
	return e.results.steps
}

// Options returns the engine's options, with the defaults filled in.
func (e *Engine) Options() Options { return e.options }

// Stats returns the current totals.
func (e *Engine) Stats() Stats { return e.stats }

// Memberships yields each node of a graph with its community, or 0 for none,
// as of the graph's last ended step.
func (e *Engine) Memberships(graph string) iter.Seq2[string, int64] {
	return func(yield func(string, int64) bool) {
		g := e.byName[graph]
		if g == nil {
			return
		}
		for u := range g.standings {
			if s := &g.standings[u]; s.published && !yield(g.names[u], g.lives[s.life].id) {
				return
			}
		}
	}
}

// results holds the memory behind the steps of one call, to be used again by the next.
type results struct {
	steps       []Step
	changes     []Change
	memberships []Membership
	sizes       []Size
	hubs        []string
}

func (r *results) reset() {
	r.steps, r.changes, r.memberships = r.steps[:0], r.changes[:0], r.memberships[:0]
	r.sizes, r.hubs = r.sizes[:0], r.hubs[:0]
}

// tail returns s[from:] such that appending to it cannot overwrite what follows.
func tail[T any](s []T, from int) []T { return s[from:len(s):len(s)] }

package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/score"
	"example.com/alpa/codec"
)

// pastGraph rebuilds the edges that a replay had after each step, without finding communities.
type pastGraph struct {
	files   *codec.Reader
	name    string
	onBad   func(error) error
	options alpa.Options

	step   int64 // the last one begun
	ahead  *codec.Record
	staged bool

	pacer  *alpa.Engine // gets only the records' times, to tell windows and the clock as the replay did
	closes bool         // the record ahead begins a new window
	clock  time.Time
	latest time.Time // of any contribution

	links map[string]map[string]*link // both ends share a link
	ends  map[string][2]string        // by edge id
}

// link is all that has been added between two nodes.
type link []contribution

func (l *link) drop(id string) {
	if l != nil {
		*l = slices.DeleteFunc(*l, func(c contribution) bool { return c.id == id })
	}
}

type contribution struct {
	id     string
	weight float64
	time   time.Time
}

func newPastGraph(files *codec.Reader, name string, onBad func(error) error, options alpa.Options) *pastGraph {
	return &pastGraph{files: files, name: name, onBad: onBad, options: options, links: map[string]map[string]*link{}, ends: map[string][2]string{}}
}

// advance applies the records up to the end of a step, and reports whether others follow.
func (g *pastGraph) advance(ctx context.Context, until int64) (more bool, err error) {
	for ctx.Err() == nil {
		if g.ahead == nil {
			if g.ahead, err = g.read(); g.ahead == nil {
				return false, err
			}
			if err := g.pace(); err != nil {
				return false, err
			}
		}
		if g.step == 0 || g.closes || !g.staged && g.options.Window == 0 {
			if g.step == until {
				return true, nil
			}
			g.step++
		}
		g.followClock()
		for _, e := range g.ahead.Events {
			g.apply(e)
		}
		g.staged, g.ahead = g.ahead.More, nil
	}
	return false, ctx.Err()
}

// pace shows the pacer the record ahead.
func (g *pastGraph) pace() (err error) {
	if g.pacer == nil {
		if g.pacer, err = alpa.New(g.options); err != nil {
			return err
		}
	}
	stand := alpa.Event{Op: alpa.RemoveNode, Source: "nobody"}
	for _, e := range g.ahead.Events {
		if e.Time.After(stand.Time) {
			stand.Time = e.Time
		}
		if e.Op == alpa.Tick {
			stand.Op = e.Op
		}
	}
	apply := g.pacer.Apply
	if g.ahead.More {
		apply = g.pacer.Stage
	}
	ended, err := apply(stand)
	g.closes = g.options.Window > 0 && len(ended) > 0
	return err
}

// followClock takes the pacer's clock. A time that the record ahead has not borne out gives way to it.
func (g *pastGraph) followClock() {
	clock := g.pacer.Clock("")
	if clock.Before(g.clock) {
		g.edges() // what has expired stays so
	}
	g.clock = clock
	if !g.latest.After(clock) || !slices.ContainsFunc(g.ahead.Events, func(e alpa.Event) bool { return !e.Time.IsZero() }) {
		return
	}
	g.latest = clock
	for _, neighbours := range g.links {
		for _, l := range neighbours {
			for i, c := range *l {
				if c.time.After(clock) {
					(*l)[i].time = clock
				}
			}
		}
	}
}

// read returns the graph's part of its next record, or nil at the end.
func (g *pastGraph) read() (*codec.Record, error) {
	for {
		record, err := g.files.Read(nil)
		if _, bad := errors.AsType[*codec.RecordError](err); bad {
			err = g.onBad(err)
		} else if errors.Is(err, io.EOF) {
			return nil, nil
		} else if err == nil {
			empty := len(record.Events) == 0
			record.Events = slices.DeleteFunc(record.Events, func(e alpa.Event) bool { return e.Graph != g.name })
			if len(record.Events) > 0 || empty && g.name == "" {
				return &record, nil
			}
		}
		if err != nil {
			return nil, err
		}
	}
}

func (g *pastGraph) apply(e alpa.Event) {
	ends := [2]string{min(e.Source, e.Target), max(e.Source, e.Target)}
	if old, known := g.ends[e.ID]; known && (e.Op == alpa.RemoveEdge || e.Op == alpa.AddEdge && old != ends) {
		g.links[old[0]][old[1]].drop(e.ID)
		delete(g.ends, e.ID)
	}
	switch {
	case e.Op == alpa.AddEdge && e.Source != e.Target:
		l := g.link(e.Source, e.Target)
		if e.Time.After(g.latest) {
			g.latest = e.Time
		}
		if !g.options.SumRepeats {
			l.drop(e.ID)
		}
		if *l = append(*l, contribution{e.ID, e.Weight, cmp.Or(e.Time, g.clock)}); e.ID != "" {
			g.ends[e.ID] = ends
		}
	case e.Op == alpa.RemoveEdge && e.ID == "":
		g.unlink(e.Source, e.Target)
	case e.Op == alpa.RemoveNode:
		for neighbour := range g.links[e.Source] {
			g.unlink(e.Source, neighbour)
		}
		delete(g.links, e.Source)
	}
}

func (g *pastGraph) link(u, v string) *link {
	if g.links[u][v] == nil {
		for _, node := range [...]string{u, v} {
			if g.links[node] == nil {
				g.links[node] = map[string]*link{}
			}
		}
		l := new(link)
		g.links[u][v], g.links[v][u] = l, l
	}
	return g.links[u][v]
}

func (g *pastGraph) unlink(u, v string) {
	delete(g.links[u], v)
	delete(g.links[v], u)
}

// edges returns each linked pair once.
func (g *pastGraph) edges() (edges []score.Edge) {
	for u, neighbours := range g.links {
		for v, l := range neighbours {
			if u > v {
				continue
			}
			if weight := g.weight(l); weight > 0 {
				edges = append(edges, score.Edge{Source: u, Target: v, Weight: weight})
			}
		}
	}
	// Sums of floats depend on their order.
	slices.SortFunc(edges, func(a, b score.Edge) int {
		if a.Source != b.Source {
			return cmp.Compare(a.Source, b.Source)
		}
		return cmp.Compare(a.Target, b.Target)
	})
	return edges
}

// weight sums what has not expired, and drops the rest.
func (g *pastGraph) weight(l *link) (sum float64) {
	*l = slices.DeleteFunc(*l, func(c contribution) bool {
		return g.options.TTL > 0 && !c.time.IsZero() && !c.time.Add(g.options.TTL).After(g.clock)
	})
	for _, c := range *l {
		sum += c.weight
	}
	return sum
}

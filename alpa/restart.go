package alpa

import (
	"errors"
	"slices"
)

// Restart removes every node, and returns the steps that tell subscribers so. The engine then goes on
// under the options, with empty graphs whose steps, ids and Seq count on from where they were.
func (e *Engine) Restart(options Options) ([]Step, error) {
	next, err := New(options)
	if err != nil {
		return nil, err
	}
	old, oldStats := e.graphs, e.stats
	*e = *next
	e.stats.Absent, e.stats.Late = oldStats.Absent, oldStats.Late
	for _, before := range old {
		t := &told{communities: map[string]int64{}, sizes: map[int64]int{}, lastID: before.lastID, extraEvents: before.seq}
		for u, s := range before.standings {
			if l := &before.lives[s.life]; s.published {
				t.communities[before.names[u]], t.sizes[l.id] = l.id, int(l.eventSize)
			}
		}
		g := e.graph(before.name)
		if g.step = before.step; len(t.communities) == 0 {
			g.lastID, g.seq = before.lastID, before.seq
			continue
		}
		g.resume(t)
		g.endStep()
	}
	return e.results.steps, nil
}

// Adopt takes over another engine's graphs, and returns for each a step that tells all of it to a new subscriber.
// Under the same options a graph goes on exactly as it would have; under others its communities are found anew.
// The other engine is of no use afterwards.
func (e *Engine) Adopt(other *Engine) ([]Step, error) {
	if e.options.TTL != other.options.TTL || e.options.SumRepeats != other.options.SumRepeats {
		return nil, errors.New("the edges of a graph cannot be taken under another TTL or another rule for repeats")
	}
	if slices.ContainsFunc(other.graphs, func(g *graph) bool {
		return len(g.nodes) > 0 && e.byName[g.name] != nil && len(e.byName[g.name].nodes) > 0
	}) {
		return nil, errors.New("both engines have a graph of the same name")
	}
	e.results.reset()
	for _, from := range other.graphs {
		if e.byName[from.name] != nil && len(from.nodes) == 0 {
			continue
		}
		if g := e.graph(from.name); e.options == other.options {
			*g = *from
			g.shared = &e.shared
			g.retell()
		} else {
			g.rebuild(from)
		}
	}
	if e.options == other.options {
		e.stats.Nodes, e.stats.Edges = e.stats.Nodes+other.stats.Nodes, e.stats.Edges+other.stats.Edges
		e.stats.Communities += other.stats.Communities
	}
	return e.results.steps, nil
}

// retell tells the last step's state as births and memberships, numbered so that the next event follows without a gap.
func (g *graph) retell() {
	step, seq := Step{Graph: g.name, Number: g.step, Time: g.clock.time()}, g.seq-int64(len(g.living))
	for _, l := range g.lives {
		if l.id != 0 {
			seq++
			l.label = none // so that its hubs are the last ones told
			step.Changes = append(step.Changes, Change{Type: Birth, Community: l.id, Into: []Size{{l.id, int(l.eventSize)}}, Hubs: g.hubNames(&l), Seq: seq})
		}
	}
	for u, s := range g.standings {
		if s.published {
			step.Memberships = append(step.Memberships, Membership{Node: g.names[u], Community: g.lives[s.life].id})
		}
	}
	g.results.steps = append(g.results.steps, step)
}

// rebuild fills an empty graph with another's nodes and edges, as one step.
func (g *graph) rebuild(from *graph) {
	*g = *newGraph(g.shared, g.name)
	g.step, g.clock, g.stepTime, g.doubt, g.ledger = max(from.step-1, 0), from.clock, from.clock, from.doubt, from.ledger
	index := make([]int32, len(from.nodes))
	for u, n := range from.nodes {
		if from.seats[u].label != none {
			index[u] = g.addNode(from.names[u])
			g.nodes[index[u]].declared = n.declared
		}
	}
	for u, n := range from.nodes {
		for _, a := range n.arcs {
			if int(a.to) > u {
				g.events++
				g.setWeight(index[u], index[a.to], a.weight)
			}
		}
	}
	g.ledger.renumber(index)
	g.endStep()
}

package alpa

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"
)

// twin is the slow, obvious model of one graph's edges and of what a subscriber knows.
type twin struct {
	options Options
	nodes   map[string]bool // true if declared
	parts   []twinPart
	clock   time.Time

	community map[string]int64
	alive     map[int64]int // size at the last event
	used      map[int64]bool
	seq, step int64
}

type twinPart struct {
	ends    [2]string
	id      string
	weight  float64
	expires time.Time
}

func newTwin(o Options) *twin {
	return &twin{options: o, nodes: map[string]bool{}, community: map[string]int64{}, alive: map[int64]int{}, used: map[int64]bool{}}
}

func endsOf(u, v string) [2]string { return [2]string{min(u, v), max(u, v)} }

func (m *twin) drop(match func(twinPart) bool) { m.parts = slices.DeleteFunc(m.parts, match) }

func (m *twin) apply(events []Event) {
	for _, e := range events {
		if e.Time.After(m.clock) {
			m.clock = e.Time
		}
	}
	for _, e := range events {
		ends := endsOf(e.Source, e.Target)
		switch e.Op {
		case AddNode:
			m.nodes[e.Source] = true
		case RemoveNode:
			delete(m.nodes, e.Source)
			m.drop(func(p twinPart) bool { return slices.Contains(p.ends[:], e.Source) })
		case RemoveEdge:
			m.drop(func(p twinPart) bool { return e.ID != "" && p.id == e.ID || e.ID == "" && p.ends == ends })
		case AddEdge:
			m.addEdge(e, ends)
		case Tick:
		}
	}
	if m.options.TTL > 0 {
		m.drop(func(p twinPart) bool { return !p.expires.After(m.clock) })
		maps.DeleteFunc(m.nodes, func(u string, declared bool) bool {
			return !declared && !slices.ContainsFunc(m.parts, func(p twinPart) bool { return slices.Contains(p.ends[:], u) })
		})
	}
}

func (m *twin) addEdge(e Event, ends [2]string) {
	part := twinPart{ends, e.ID, e.Weight, e.Time.Add(m.options.TTL)}
	links := e.Weight > 0 && e.Source != e.Target
	for _, u := range ends {
		if _, known := m.nodes[u]; !known {
			m.nodes[u] = false
		}
		if !links {
			m.parts = append(m.parts, twinPart{ends: endsOf(u, u), expires: part.expires})
		}
	}
	m.drop(func(p twinPart) bool {
		same := p.id == e.ID && p.ends == ends && p.weight > 0 && !m.options.SumRepeats
		if same && p.expires.After(part.expires) {
			part.expires = p.expires
		}
		return same || e.ID != "" && p.id == e.ID && p.ends != ends
	})
	if links {
		m.parts = append(m.parts, part)
	}
}

// compareGraph checks the engine's nodes and arcs against the model's.
func (m *twin) compareGraph(g *graph) error {
	want := map[[2]string]float64{}
	for _, p := range m.parts {
		if p.weight > 0 {
			want[p.ends] += p.weight
		}
	}
	nodes, arcs := 0, 0
	for u, name := range g.names {
		if _, known := m.nodes[name]; known != (g.seats[u].label != none) {
			return fmt.Errorf("node %q: the twin has it: %v", name, known)
		} else if known {
			nodes++
		}
		for _, a := range g.nodes[u].arcs {
			arcs++
			if w := want[endsOf(name, g.names[a.to])]; math.Abs(float64(a.weight)-w) > 1e-6*w {
				return fmt.Errorf("edge %s-%s weighs %v, want %v", name, g.names[a.to], a.weight, w)
			}
		}
	}
	if nodes != len(m.nodes) || arcs != 2*len(want) {
		return fmt.Errorf("%d nodes and %d arcs, want %d and %d", nodes, arcs, len(m.nodes), 2*len(want))
	}
	return nil
}

// follow folds a step as a subscriber would, and checks all that a subscriber relies on.
func (m *twin) follow(s Step) error {
	if m.step++; s.Number != m.step {
		return fmt.Errorf("step %d, want %d", s.Number, m.step)
	}
	for _, c := range s.Changes {
		if err := m.followChange(c); err != nil {
			return fmt.Errorf("%+v: %w", c, err)
		}
	}
	told := map[string]bool{}
	for _, ms := range s.Memberships {
		old, known := m.community[ms.Node]
		if told[ms.Node] || old != ms.Previous || ms.Removed && !known || !ms.Removed && known && old == ms.Community {
			return fmt.Errorf("%+v does not follow from community %d (known: %v)", ms, old, known)
		}
		told[ms.Node], m.community[ms.Node] = true, ms.Community
		if ms.Removed {
			delete(m.community, ms.Node)
		}
	}
	sizes := map[int64]int{}
	for _, id := range m.community {
		sizes[id]++
	}
	delete(sizes, 0)
	if got, want := slices.Sorted(maps.Keys(sizes)), slices.Sorted(maps.Keys(m.alive)); !slices.Equal(got, want) {
		return fmt.Errorf("ids in memberships %v, alive by the events %v", got, want)
	}
	least := m.options.MinSize
	for id, now := range sizes {
		if then := m.alive[id]; 4*now >= 5*then && now-then >= least || 5*now <= 4*then && then-now >= least {
			return fmt.Errorf("community %d went from %d to %d members untold", id, then, now)
		}
	}
	for _, c := range s.Changes {
		for _, into := range c.Into {
			if size, alive := sizes[into.Community]; alive && size != into.Size {
				return fmt.Errorf("%+v: the community has %d members", c, size)
			}
		}
		for _, hub := range c.Hubs {
			if sizes[c.Community] > 0 && m.community[hub] != c.Community {
				return fmt.Errorf("%+v: hub %s is no member", c, hub)
			}
		}
	}
	return nil
}

func (m *twin) followChange(c Change) error {
	if m.seq++; c.Seq != m.seq {
		return fmt.Errorf("want seq %d", m.seq)
	}
	from, into := len(c.From), len(c.Into)
	if !map[ChangeType]bool{
		Birth: from == 0 && into == 1, Death: from == 1 && into == 0, Split: from == 1 && into > 1,
		Merge: from > 1 && into == 1, Grow: from == 1 && into == 1, Shrink: from == 1 && into == 1,
	}[c.Type] {
		return fmt.Errorf("%d into %d is no %s", from, into, c.Type)
	}
	for _, s := range c.From {
		if size, alive := m.alive[s.Community]; !alive || size != s.Size {
			return fmt.Errorf("community %d: alive %v with size %d", s.Community, alive, size)
		}
		delete(m.alive, s.Community)
	}
	for _, s := range c.Into {
		if m.used[s.Community] != (from > 0 && s.Community == c.Community) {
			return fmt.Errorf("id %d: used before: %v", s.Community, m.used[s.Community])
		}
		m.used[s.Community], m.alive[s.Community] = true, s.Size
	}
	return nil
}

// compareCommunities checks that what was published is the engine's partition.
func (m *twin) compareCommunities(g *graph) error {
	seen, nodes := map[int64]bool{}, 0
	for _, c := range g.communities {
		if len(c.members) == 0 {
			continue
		}
		id := m.community[g.names[c.members[0]]]
		if id == 0 && len(c.members) >= m.options.MinSize || id != 0 && (seen[id] || len(c.members) < g.endSize()) {
			return fmt.Errorf("a group of %d has id %d", len(c.members), id)
		}
		seen[id] = true
		for _, u := range c.members {
			if got, known := m.community[g.names[u]]; !known || got != id {
				return fmt.Errorf("node %s was told %d, and its group %d", g.names[u], got, id)
			}
			nodes++
		}
	}
	if nodes != len(m.community) {
		return fmt.Errorf("%d nodes published, %d in the graph", len(m.community), nodes)
	}
	return nil
}

// checkTotals compares the running totals with a recount.
func checkTotals(g *graph) error {
	var volume, cut int64
	for label, c := range g.communities {
		var ownVolume, ownCut int64
		for position, u := range c.members {
			var degree int64
			for _, a := range g.nodes[u].arcs {
				degree += g.units(a.weight)
				if g.seats[a.to].label != int32(label) {
					ownCut += g.units(a.weight)
				}
			}
			if n := g.nodes[u]; n.degree != degree || int(g.seats[u].position) != position || int(g.seats[u].label) != label {
				return fmt.Errorf("node %s: %+v, want degree %d at position %d of %d", g.names[u], n, degree, position, label)
			}
			ownVolume += degree
		}
		if c.volume != ownVolume || c.cut != ownCut {
			return fmt.Errorf("label %d: volume %d and cut %d, recounted %d and %d", label, c.volume, c.cut, ownVolume, ownCut)
		}
		volume, cut = volume+ownVolume, cut+ownCut
	}
	if g.volume != volume || g.cut != cut || volume != 0 && (volume < leastVolume || volume > 2*mostVolume) {
		return fmt.Errorf("graph: volume %d and cut %d, recounted %d and %d", g.volume, g.cut, volume, cut)
	}
	return nil
}

// checkConnected walks each community, and checks the tree that is meant to prove the same.
func checkConnected(g *graph) error {
	for label, c := range g.communities {
		if len(c.members) == 0 {
			continue
		}
		reached, roots := []int32{c.members[0]}, 0
		for i := 0; i < len(reached); i++ {
			n := g.nodes[reached[i]]
			if n.parent == root {
				roots++
			} else if n.parent < 0 || int(g.seats[n.parent].label) != label || g.nodes[n.parent].rank >= n.rank || g.weight(reached[i], n.parent) == 0 {
				return fmt.Errorf("node %s has no valid parent", g.names[reached[i]])
			}
			for _, a := range n.arcs {
				if int(g.seats[a.to].label) == label && !slices.Contains(reached, a.to) {
					reached = append(reached, a.to)
				}
			}
		}
		if len(reached) != len(c.members) || roots != 1 || !c.rooted {
			return fmt.Errorf("label %d: %d of %d members connected, %d roots", label, len(reached), len(c.members), roots)
		}
	}
	return nil
}

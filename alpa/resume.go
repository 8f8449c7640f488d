package alpa

import (
	"cmp"
	"maps"
	"slices"
)

// Divergence is how the steps that subscribers were told differ from those that an engine
// returned for the same events, as when another release published them. The zero value is none.
type Divergence struct {
	graphs map[string]*told
}

// told is what subscribers know of one graph, wherever that may differ from its tracker.
type told struct {
	communities map[string]int64 // by node
	sizes       map[int64]int    // as of each community's last event
	lastID      int64
	extraEvents int64
}

// unpublished is the community of a node that subscribers do not have.
const unpublished = -1

// Note takes the steps of one call, and those that were published in their place. Of the latter it reads
// Graph, Memberships and each change's Into. From the first difference on, every call must be noted.
func (d *Divergence) Note(own, published []Step) {
	for i := range own {
		d.of(&own[i]).takeBack(&own[i])
	}
	for i := range published {
		d.of(&published[i]).follow(&published[i])
	}
}

func (d *Divergence) of(s *Step) *told {
	if d.graphs == nil {
		d.graphs = map[string]*told{}
	}
	if d.graphs[s.Graph] == nil {
		d.graphs[s.Graph] = &told{communities: map[string]int64{}, sizes: map[int64]int{}}
	}
	return d.graphs[s.Graph]
}

// takeBack keeps what held before a step that nobody was told.
func (t *told) takeBack(s *Step) {
	t.extraEvents -= int64(len(s.Changes))
	for _, c := range s.Changes {
		for _, from := range c.From {
			if _, known := t.sizes[from.Community]; !known {
				t.sizes[from.Community] = from.Size
			}
		}
	}
	for _, m := range s.Memberships {
		if _, known := t.communities[m.Node]; !known {
			t.communities[m.Node] = m.Previous
		}
	}
}

func (t *told) follow(s *Step) {
	t.extraEvents += int64(len(s.Changes))
	for _, c := range s.Changes {
		for _, into := range c.Into {
			t.sizes[into.Community], t.lastID = into.Size, max(t.lastID, into.Community)
		}
	}
	for _, m := range s.Memberships {
		if t.communities[m.Node] = m.Community; m.Removed {
			t.communities[m.Node] = unpublished
		}
	}
}

// Resume makes the engine go on from what subscribers were told: no id is used again, Seq has no gap,
// and each graph's next step tells how its communities differ from theirs, as ordinary changes.
func (e *Engine) Resume(d *Divergence) {
	for _, name := range slices.Sorted(maps.Keys(d.graphs)) {
		e.graph(name).resume(d.graphs[name])
	}
	d.graphs = nil
}

func (g *graph) resume(t *told) {
	// A node that subscribers have and the graph lacks is owed a tombstone.
	for _, name := range slices.Sorted(maps.Keys(t.communities)) {
		if _, known := g.index.find(name, g.names); !known && t.communities[name] != unpublished {
			g.removeNode(g.addNode(name))
		}
	}
	old, oldLiving := g.lives, g.living
	g.lives, g.freeLives, g.living = make([]life, 1), nil, map[int64]int32{}
	clear(g.lifeOf)
	for u, name := range g.names {
		if name == "" {
			continue
		}
		s := &g.standings[u]
		id, differs := t.communities[name]
		if differs {
			s.published, id = id != unpublished, max(id, 0)
		} else {
			id = old[s.life].id
		}
		if id != 0 && g.living[id] == 0 {
			g.revive(id, cmp.Or(int32(t.sizes[id]), old[oldLiving[id]].eventSize))
		}
		if s.life, s.origin, s.joined = g.living[id], id, g.step; id != 0 {
			g.lives[s.life].size++
		}
		g.noteMove(int32(u))
	}
	g.stats.Communities += len(g.living) - len(oldLiving)
	g.seq, g.lastID = g.seq+t.extraEvents, max(g.lastID, t.lastID)
}

// revive enters a community that subscribers have. Any label of its own will do, since every node counts as moved.
func (g *graph) revive(id int64, eventSize int32) {
	slot := int32(len(g.lives))
	label := slot - 1
	if int(label) == len(g.communities) {
		g.communities, g.lifeOf, g.freeLabels = append(g.communities, community{}), append(g.lifeOf, 0), append(g.freeLabels, label)
	}
	g.lives = append(g.lives, life{id: id, label: label, eventSize: eventSize, eventStep: g.step})
	g.lifeOf[label], g.living[id] = slot, slot
}

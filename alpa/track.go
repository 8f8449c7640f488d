package alpa

import (
	"cmp"
	"slices"
)

// tracker is what subscribers have been told of a graph. It sees only which
// nodes changed label in a step, so it serves every method.
type tracker struct {
	standings []standing // by node
	lives     []life     // slot 0 stands for no community
	freeLives []int32
	lifeOf    []int32         // by label, as of the last step
	living    map[int64]int32 // by id
	moved     []int32         // nodes whose label changed in the open step
	lastID    int64
	seq       int64
}

// standing is a node as of the last step.
type standing struct {
	origin    int64 // the community it last belonged to
	joined    int64 // the step at which it joined its community
	appeared  int64 // the step at which it was first published
	life      int32
	published bool
	moved     bool
}

// life is an announced community.
type life struct {
	id        int64
	label     int32
	size      int32
	eventSize int32   // its size at its last event
	eventStep int64   // the step of that event
	left      []int32 // members as of that event that have left since
	hubs      []int32
	hubsAt    int64 // the graph's count of events when hubs was found
	hubsStep  int64 // and the step

	// Only during a report.
	touched    bool
	leavers    int32
	sizeBefore int32
	majority   int32 // the label that more than half of its members have now, or none
}

// pending is the tracker's working memory.
type pending struct {
	lives    []int32 // touched in this step
	flows    []uint64
	overlaps []overlap
	claimed  marks   // by label
	entered  []int32 // labels that gained nodes
	arrivals []kinship
	endings  []kinship
	votes    []int32
}

// overlap counts a community's members that have a label after the step.
type overlap struct{ life, label, count int32 }

// kinship is a community that began or ended, with its parent or heir, or 0.
type kinship struct{ life, kin int32 }

func (t *tracker) noteMove(u int32) {
	if s := &t.standings[u]; !s.moved {
		s.moved = true
		t.moved = append(t.moved, u)
	}
}

// report turns the net effect of a step into life-cycle events and memberships.
func (g *graph) report() {
	g.countOverlaps()
	g.passOnIDs()
	g.announce()
	g.publishMemberships()
	g.publishChanges()
}

func (g *graph) touch(slot int32) {
	if l := &g.lives[slot]; slot != 0 && !l.touched {
		l.touched, l.leavers, l.sizeBefore, l.majority = true, 0, l.size, none
		g.pending.lives = append(g.pending.lives, slot)
	}
}

func (g *graph) countOverlaps() {
	p := &g.pending
	p.lives, p.flows, p.overlaps, p.entered = p.lives[:0], p.flows[:0], p.overlaps[:0], p.entered[:0]
	p.claimed.reset(len(g.communities))
	for _, u := range g.moved {
		slot, label := g.standings[u].life, g.seats[u].label
		if label != none && !p.claimed.has(label) {
			p.claimed.add(label)
			p.entered = append(p.entered, label)
			g.touch(g.lifeOf[label])
		}
		if slot == 0 || label == g.lives[slot].label {
			continue
		}
		g.touch(slot)
		g.lives[slot].leavers++
		if label != none {
			p.flows = append(p.flows, uint64(slot)<<32|uint64(label))
		}
	}
	slices.Sort(p.flows)
	for i, flow := range p.flows {
		if i == 0 || flow != p.flows[i-1] {
			p.overlaps = append(p.overlaps, overlap{life: int32(flow >> 32), label: int32(uint32(flow))})
		}
		p.overlaps[len(p.overlaps)-1].count++
	}
	for _, slot := range p.lives {
		if l := &g.lives[slot]; l.size > l.leavers {
			p.overlaps = append(p.overlaps, overlap{slot, l.label, l.size - l.leavers})
		}
	}
}

// endSize is the size below which an announced community ends.
func (g *graph) endSize() int {
	return min(g.options.MinSize, max(2, (g.options.MinSize+1)/2))
}

// passOnIDs gives each id to the label it overlaps most, the older id winning a tie.
// A community left without a label has ended.
func (g *graph) passOnIDs() {
	p := &g.pending
	sizeOf := func(o overlap) int { return len(g.communities[o.label].members) }
	slices.SortFunc(p.overlaps, func(a, b overlap) int {
		if a.count != b.count {
			return cmp.Compare(b.count, a.count)
		}
		return cmp.Or(cmp.Compare(g.lives[a.life].id, g.lives[b.life].id), cmp.Compare(sizeOf(b), sizeOf(a)), cmp.Compare(a.label, b.label))
	})
	p.claimed.reset(len(g.communities))
	p.votes = p.votes[:0] // the labels that the touched communities had
	for _, slot := range p.lives {
		l := &g.lives[slot]
		p.votes = append(p.votes, l.label)
		l.label = none
	}
	for _, o := range p.overlaps {
		l := &g.lives[o.life]
		// A community most of which went to another has merged; its id does not go on in the remnant.
		if l.label != none || l.majority != none {
			continue
		}
		if 2*o.count > l.sizeBefore {
			l.majority = o.label
		}
		if !p.claimed.has(o.label) && sizeOf(o) >= g.endSize() {
			p.claimed.add(o.label)
			l.label, l.size = o.label, int32(sizeOf(o))
		}
	}
	// Members that came since the last event may stand in for those that went, but a remnant speaks for no one.
	for _, o := range p.overlaps {
		if l := &g.lives[o.life]; l.majority == o.label && 2*o.count <= l.eventSize {
			l.majority = none
		}
	}
	for i, slot := range p.lives {
		if old := p.votes[i]; old != g.lives[slot].label {
			g.lifeOf[old] = 0
			p.entered = append(p.entered, old)
			g.noteMembers(old)
		}
	}
	for _, slot := range p.lives {
		if label := g.lives[slot].label; label != none && g.lifeOf[label] != slot {
			g.lifeOf[label] = slot
			g.noteMembers(label)
		}
	}
}

func (g *graph) noteMembers(label int32) {
	for _, u := range g.communities[label].members {
		g.noteMove(u)
	}
}

// announce gives a new id to each group that has reached the minimum size,
// and finds the community that most of its members last belonged to.
func (g *graph) announce() {
	p := &g.pending
	p.arrivals = p.arrivals[:0]
	for _, label := range p.entered {
		members := g.communities[label].members
		if g.lifeOf[label] != 0 || len(members) < g.options.MinSize {
			continue
		}
		p.votes = p.votes[:0]
		for _, u := range members {
			p.votes = append(p.votes, g.living[g.standings[u].origin])
		}
		parent := majorityOf(p.votes, len(members))
		g.touch(parent)

		slot := takeSlot(&g.lives, &g.freeLives)
		g.lastID++
		g.lives[slot] = life{id: g.lastID, label: label, size: int32(len(members))}
		g.lifeOf[label] = slot
		g.noteMembers(label)
		p.arrivals = append(p.arrivals, kinship{slot, parent})
	}
}

// majorityOf returns the value that more than half of the voters chose, or 0.
// There may be fewer votes than voters. It is Boyer and Moore's vote.
func majorityOf(votes []int32, voters int) int32 {
	var leader, lead int32
	for _, vote := range votes {
		if lead == 0 {
			leader = vote
		}
		if vote == leader {
			lead++
		} else {
			lead--
		}
	}
	count := 0
	for _, vote := range votes {
		if vote == leader {
			count++
		}
	}
	if 2*count > voters {
		return leader
	}
	return 0
}

func (g *graph) publishMemberships() {
	for _, u := range g.moved {
		s := &g.standings[u]
		s.moved = false
		removed, slot := g.seats[u].label == none, int32(0)
		if !removed {
			slot = g.lifeOf[g.seats[u].label]
		}
		old := &g.lives[s.life]
		if slot != s.life && s.life != 0 && s.joined <= old.eventStep {
			old.left = append(old.left, u)
		}
		if slot != s.life || removed == s.published {
			g.results.memberships = append(g.results.memberships, Membership{
				Node: g.names[u], Community: g.lives[slot].id, Previous: old.id, Removed: removed,
			})
		}
		if removed {
			g.forget(u)
			continue
		}
		if !s.published {
			s.published, s.appeared = true, g.step
		}
		if slot != s.life {
			s.life, s.joined = slot, g.step
			s.origin = cmp.Or(g.lives[slot].id, s.origin)
		}
	}
	g.moved = g.moved[:0]
}

package alpa

import (
	"cmp"
	"slices"
)

// publishChanges tells the step's events in an order in which each id is added
// before it is named again: births and splits, deaths and merges, changes of size.
func (g *graph) publishChanges() {
	p := &g.pending
	p.endings = p.endings[:0]
	for _, slot := range p.lives {
		if g.lives[slot].label == none {
			p.endings = append(p.endings, kinship{slot, g.heirOf(&g.lives[slot])})
		}
	}
	g.forEachFamily(p.arrivals, g.publishArrival)
	g.forEachFamily(p.endings, g.publishEnding)
	for _, slot := range p.lives {
		l := &g.lives[slot]
		if l.touched = false; l.label != none {
			g.publishResize(l)
		}
	}

	for _, arrival := range p.arrivals {
		if g.living == nil {
			g.living = map[int64]int32{}
		}
		g.living[g.lives[arrival.life].id] = arrival.life
	}
	for _, ending := range p.endings {
		delete(g.living, g.lives[ending.life].id)
		g.lives[ending.life] = life{}
		g.freeLives = append(g.freeLives, ending.life)
	}
	g.stats.Communities += len(p.arrivals) - len(p.endings)
}

// heirOf returns the community that holds most of an ended one's members as of its last event, or 0.
func (g *graph) heirOf(l *life) int32 {
	votes := g.pending.votes[:0]
	for _, u := range l.left {
		// A node that appeared later has only inherited the index.
		if s := &g.standings[u]; s.appeared <= l.eventStep {
			votes = append(votes, s.life)
		}
	}
	g.pending.votes = votes
	heir := majorityOf(votes, int(l.eventSize))
	// Members may have been replaced one by one without any event; then the latest ones decide.
	if heir == 0 && l.majority != none {
		return g.lifeOf[l.majority]
	}
	return heir
}

// forEachFamily calls publish once for all communities with the same kin, and singly for those with none.
func (g *graph) forEachFamily(all []kinship, publish func(family []kinship)) {
	slices.SortFunc(all, func(a, b kinship) int {
		return cmp.Or(cmp.Compare(g.lives[a.kin].id, g.lives[b.kin].id), cmp.Compare(g.lives[a.life].id, g.lives[b.life].id))
	})
	for len(all) > 0 {
		n := 1
		for n < len(all) && all[0].kin != 0 && all[n].kin == all[0].kin {
			n++
		}
		publish(all[:n])
		all = all[n:]
	}
}

func (g *graph) publishArrival(family []kinship) {
	if family[0].kin == 0 {
		l := &g.lives[family[0].life]
		g.publish(Birth, l, nil, g.sizesNow(l, nil))
		return
	}
	parent := &g.lives[family[0].kin]
	if parent.label == none {
		// It ends later in this step, with what the pieces have left of it.
		for _, piece := range family {
			parent.size = max(parent.size-g.lives[piece.life].size, 0)
		}
	}
	from := g.sizesTold(parent, nil)
	g.publish(Split, parent, from, g.sizesNow(parent, family))
}

func (g *graph) publishEnding(family []kinship) {
	if family[0].kin == 0 {
		l := &g.lives[family[0].life]
		g.publish(Death, l, g.sizesTold(l, nil), nil)
		return
	}
	heir := &g.lives[family[0].kin]
	from := g.sizesTold(heir, family)
	g.publish(Merge, heir, from, g.sizesNow(heir, nil))
}

func (g *graph) publishResize(l *life) {
	now, then := int64(l.size), int64(l.eventSize)
	var kind ChangeType
	switch least := int64(g.options.MinSize); {
	case 4*now >= 5*then && now-then >= least:
		kind = Grow
	case 5*now <= 4*then && then-now >= least:
		kind = Shrink
	default:
		return
	}
	from := g.sizesTold(l, nil)
	g.publish(kind, l, from, g.sizesNow(l, nil))
}

// sizesTold lists a community and its family with the sizes that subscribers have for them.
func (g *graph) sizesTold(first *life, family []kinship) []Size {
	r := &g.results
	start := len(r.sizes)
	r.sizes = append(r.sizes, Size{first.id, int(first.eventSize)})
	for _, member := range family {
		l := &g.lives[member.life]
		r.sizes = append(r.sizes, Size{l.id, int(l.eventSize)})
	}
	return tail(r.sizes, start)
}

// sizesNow is sizesTold after making this step the last event of each.
func (g *graph) sizesNow(first *life, family []kinship) []Size {
	g.markEvent(first)
	for _, member := range family {
		g.markEvent(&g.lives[member.life])
	}
	return g.sizesTold(first, family)
}

func (g *graph) markEvent(l *life) {
	if l.size-l.eventSize > l.size/hubsStaleness {
		l.hubs = l.hubs[:0]
	}
	l.eventSize, l.eventStep = l.size, g.step
	if l.label != none {
		l.left = shrunk(l.left[:0])
	}
}

func (g *graph) publish(kind ChangeType, l *life, from, into []Size) {
	g.seq++
	g.results.changes = append(g.results.changes, Change{
		Type: kind, Community: l.id, From: from, Into: into, Hubs: g.hubNames(l), Seq: g.seq,
	})
}

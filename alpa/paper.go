package alpa

// respondAsPublished handles one changed edge by the cases of the paper's section
// "Updating existing communities". A weight that rises counts as an added edge,
// and one that falls as a removed one.
func (g *graph) respondAsPublished(u, v int32, change int64) {
	a, b := g.seats[u].label, g.seats[v].label
	switch {
	case a == b && change < 0:
		g.redo(a)
	case a != b && change > 0 && (!g.mostlyInside(u) || !g.mostlyInside(v)):
		g.redo(a, b)
	}
}

func (g *graph) mostlyInside(u int32) bool {
	inside, _ := g.weightsTo(u, none)
	return 2*inside > g.nodes[u].degree
}

// redo resets communities to singletons, warms up on their nodes alone, then propagates from them.
func (g *graph) redo(labels ...int32) {
	g.group = g.group[:0]
	for _, label := range labels {
		g.group = append(g.group, g.communities[label].members...)
	}
	g.scope.reset(len(g.nodes))
	for _, u := range g.group {
		g.scope.add(u)
		g.moveAsPublished(u, g.newLabel())
	}
	for _, confined := range [...]bool{true, false} {
		for _, u := range g.group {
			g.activate(u)
		}
		g.propagate(confined)
	}
}

func (g *graph) moveAsPublished(u, label int32) {
	toOld, toNew := g.weightsTo(u, label)
	g.relabel(u, label, toOld, toNew)
}

// voteAsPublished is Xie and Szymanski's rule with c = 1: neighbour j gives its label
// w(u,j)·(1+h), where h counts j's links to u's other neighbours.
// A tie with the node's own label keeps it; other ties are drawn.
func (g *graph) voteAsPublished(u int32, confined bool) {
	own := g.seats[u].label
	g.marks.reset(len(g.nodes))
	neighbours, unanimous := g.queue[:0], true
	for _, a := range g.nodes[u].arcs {
		if !confined || g.scope.has(a.to) {
			g.marks.add(a.to)
			neighbours = append(neighbours, a.to)
			unanimous = unanimous && g.seats[a.to].label == own
		}
	}
	if g.queue = neighbours; unanimous {
		return
	}

	scores := &g.scores
	scores.reserve(len(g.communities))
	for _, a := range g.nodes[u].arcs {
		if g.marks.has(a.to) {
			strength := float64(1 + g.linksAmong(a.to, neighbours))
			scores.add(g.seats[a.to].label, float64(float64(g.units(a.weight))*strength))
		}
	}
	best, top, ties := own, scores.sums[own], 0
	for _, label := range scores.keys() {
		switch score, margin := scores.sums[label], float64(top*tolerance); {
		case score > top+margin:
			best, top, ties = label, score, 1
		case best != own && score >= top-margin:
			if ties++; g.random.below(ties) == 0 {
				best = label
			}
		}
	}
	scores.reset()
	if best != own {
		g.moveAsPublished(u, best)
		for _, v := range neighbours {
			g.activate(v)
		}
	}
}

// linksAmong counts u's edges to the given nodes, which are the marked ones.
func (g *graph) linksAmong(u int32, nodes []int32) int {
	count, arcs := 0, g.nodes[u].arcs
	if len(arcs) > scanLimit && len(arcs) > 8*len(nodes) {
		for _, v := range nodes {
			if g.findArc(u, v) != none {
				count++
			}
		}
		return count
	}
	for _, a := range arcs {
		if g.marks.has(a.to) {
			count++
		}
	}
	return count
}

package alpa

// respondGuarded books the work that one changed edge has earned.
func (g *graph) respondGuarded(u, v int32, change int64, removed bool) {
	a, b := g.seats[u].label, g.seats[v].label
	size := max(change, -change)
	if (a == b) == (change < 0) {
		g.nudge(u, size)
		g.nudge(v, size)
	}
	g.harm(a, size)
	g.harm(b, size)
	if removed && g.nodes[u].parent == v {
		g.orphan(u)
	}
	if removed && g.nodes[v].parent == u {
		g.orphan(v)
	}
}

// nudge makes u vote once the change against its label has used up its slack.
func (g *graph) nudge(u int32, units int64) {
	if n := &g.nodes[u]; !n.active {
		if n.slack -= units; n.slack <= 0 {
			g.activate(u)
		}
	}
}

// harm books a review once enough of a community has changed.
func (g *graph) harm(label int32, units int64) {
	if c := &g.communities[label]; !c.due {
		if c.damage += units; c.damage >= c.volume>>g.damageShift {
			g.book(label)
		}
	}
}

func (g *graph) book(label int32) {
	g.communities[label].due = true
	g.due = append(g.due, label)
}

// settle does the work that the step has booked.
func (g *graph) settle() {
	g.calm()
	if g.ticked {
		for label := range g.communities {
			if c := &g.communities[label]; c.damage > 0 && !c.due {
				g.book(int32(label))
			}
		}
	}
	round, roundEnd := 0, 0
	for next := 0; next < len(g.due); next++ {
		if next == roundEnd {
			round, roundEnd = round+1, len(g.due)
		}
		label := g.due[next]
		c := &g.communities[label]
		c.due = false
		switch {
		case len(c.members) < 2:
			c.damage, c.broken = 0, false
			// A lone node's review is a vote: its slack may date from edges that are gone.
			for _, u := range c.members {
				g.activate(u)
			}
			g.calm()
		case round <= reviewRounds:
			g.reviewCommunity(label)
			g.calm()
		default:
			// The next change or tick books it again.
			c.damage = max(c.damage, c.volume>>g.damageShift)
		}
	}
	g.due = g.due[:0]
}

// calm votes and repairs until every node is content and every community connected.
func (g *graph) calm() {
	for len(g.active)+len(g.orphans) > 0 {
		g.propagate(false)
		g.repair()
	}
}

// chance is the weight that a random graph puts between a group of that volume and one unit of volume.
func (g *graph) chance(volume float64) float64 {
	return g.options.Resolution * volume / float64(g.volume)
}

// voteGuarded moves u to the label with the most weight beyond chance:
// w(u,L) − γ·k·vol(L without u)/2m. Each move raises modularity, so voting ends.
func (g *graph) voteGuarded(u int32) {
	n, own, weights := &g.nodes[u], g.seats[u].label, &g.weights
	weights.reserve(len(g.communities))
	for _, a := range n.arcs {
		weights.add(g.seats[a.to].label, g.units(a.weight))
	}
	chance, margin := g.chance(float64(n.degree)), float64(float64(n.degree)*tolerance)
	best, second := own, 0.0
	top := float64(weights.sums[own]) - float64(chance*float64(g.communities[own].volume-n.degree))
	// A node with few edges would otherwise follow every swing in the volumes of two communities.
	if arcs := float64(len(n.arcs)); weights.sums[own] > 0 {
		top += g.worth(float64(n.degree)/arcs) / arcs
	}
	for _, label := range weights.keys() {
		// Chance only lowers a score, so a light label needs no look at its community.
		if label == own || float64(weights.sums[label]) <= min(second, top) {
			continue
		}
		score := float64(weights.sums[label]) - float64(chance*float64(g.communities[label].volume))
		if score > top+margin {
			best, top, score = label, score, top
		}
		second = max(second, score)
	}
	toOld, toNew := weights.sums[own], weights.sums[best]
	weights.reset()
	n.setSlack(top - second)
	if best != own {
		g.relabel(u, best, toOld, toNew)
		g.afterMove(u, own)
	}
}

func (n *node) setSlack(lead float64) { n.slack = max(int64(max(lead, 0)), n.degree/slackFloor) }

// afterMove tells u's neighbours and both communities that u has left the old label.
func (g *graph) afterMove(u, old int32) {
	n, label := &g.nodes[u], g.seats[u].label
	n.rank = looseRank
	for _, a := range n.arcs {
		switch neighbour := &g.nodes[a.to]; g.seats[a.to].label {
		case label:
			if neighbour.rank < n.rank {
				n.parent, n.rank = a.to, neighbour.rank
			}
		case old:
			if neighbour.parent == u {
				g.orphan(a.to)
			}
			g.nudge(a.to, 2*g.units(a.weight))
		default:
			g.nudge(a.to, g.units(a.weight))
		}
	}
	n.rank += rankGap
	g.harm(old, n.degree)
	g.harm(label, n.degree)
}

// moveGroup gives nodes of one community another label, and lets those it leaves behind respond.
func (g *graph) moveGroup(nodes []int32, label int32) {
	old := g.seats[nodes[0]].label
	for _, u := range nodes {
		toOld, toNew := g.weightsTo(u, label)
		g.relabel(u, label, toOld, toNew)
		if toOld+toNew < g.nodes[u].degree {
			g.activate(u)
		}
	}
	if len(g.communities[old].members) > 0 {
		for _, u := range nodes {
			g.abandon(u, old)
		}
	}
	g.graft(nodes, label)
}

// abandon tells u's neighbours in the community that it has left.
func (g *graph) abandon(u, old int32) {
	for _, a := range g.nodes[u].arcs {
		if g.seats[a.to].label == old {
			g.activate(u)
			g.nudge(a.to, 2*g.units(a.weight))
			if g.nodes[a.to].parent == u {
				g.orphan(a.to)
			}
		}
	}
}

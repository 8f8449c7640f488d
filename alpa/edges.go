package alpa

// addEdge applies an AddEdge event. An edge needs the ledger only if its arcs
// cannot say all there is to know about it.
func (g *graph) addEdge(e *Event) {
	u, v := g.addNode(e.Source), g.addNode(e.Target)
	ends := pairOf(u, v)
	links := u != v && e.Weight > 0
	if links && e.ID == "" && g.options.TTL == 0 && !g.ledger.has(ends) {
		if !g.options.SumRepeats {
			g.setWeight(u, v, narrow(e.Weight))
			return
		}
		if total := e.Weight + float64(g.weight(u, v)); float64(narrow(total)) == total {
			g.setWeight(u, v, narrow(total))
			return
		}
	}

	if s, known := g.ledger.byID[e.ID]; known && g.ledger.strands.at(s).ends != ends {
		g.dropStrand(s) // the id has moved to other nodes
	}
	expires := g.expiryOf(e)
	if links {
		g.contribute(ends, e.ID, e.Weight, expires)
		return
	}
	if u != v && !g.options.SumRepeats {
		if s := g.ledger.find(ends, e.ID); s != none {
			g.dropStrand(s)
		} else if e.ID == "" && !g.ledger.has(ends) {
			g.setWeight(u, v, 0)
		}
	}
	if g.options.TTL > 0 {
		// A loop in the ledger keeps a node that has no edge until the event expires.
		g.contribute(pairOf(u, u), "", 1, expires)
		if u != v {
			g.contribute(pairOf(v, v), "", 1, expires)
		}
	}
}

func (g *graph) expiryOf(e *Event) instant {
	at := instantOf(e.Time)
	if at == noTime {
		at = g.clock
	}
	if at == noTime || g.options.TTL == 0 {
		return never
	}
	return at + instant(g.options.TTL)
}

// contribute sets or adds to the weight of one strand.
func (g *graph) contribute(ends pair, id string, weight float64, expires instant) {
	l := &g.ledger
	if !l.has(ends) {
		if old := g.weight(ends.low, ends.high); old > 0 {
			l.addWeight(l.newStrand(ends, ""), float64(old))
		}
	}
	s := l.find(ends, id)
	if s == none {
		s = l.newStrand(ends, id)
	}
	if expires = g.holdExpiry(s, weight, expires); g.options.SumRepeats {
		l.addPart(s, weight, expires)
	} else {
		l.replace(s, weight, expires)
	}
	g.syncArcs(ends)
}

// removeEdge applies a RemoveEdge event, and reports whether there was such an edge.
func (g *graph) removeEdge(e *Event) bool {
	if e.ID != "" {
		s, known := g.ledger.byID[e.ID]
		if known {
			g.dropStrand(s)
		}
		return known
	}
	u, foundU := g.findNode(e.Source)
	v, foundV := g.findNode(e.Target)
	return foundU && foundV && g.unlink(u, v)
}

// unlink removes all edges between two nodes.
func (g *graph) unlink(u, v int32) bool {
	ends := pairOf(u, v)
	if g.ledger.dropBundle(ends) {
		g.syncArcs(ends)
		return true
	}
	return g.setWeight(u, v, 0)
}

func (g *graph) dropStrand(s int32) {
	ends := g.ledger.strands.at(s).ends
	g.ledger.drop(s)
	g.syncArcs(ends)
}

// syncArcs gives a pair's arcs the weight that the ledger has for it.
func (g *graph) syncArcs(ends pair) {
	var weight float32
	if b := g.ledger.bundleOf(ends); b.first != none {
		weight = narrow(b.weight.high)
	} else if g.options.TTL > 0 {
		g.unlinked = append(g.unlinked, ends.low, ends.high)
	}
	if ends.low != ends.high {
		g.setWeight(ends.low, ends.high, weight)
	}
}

// expire removes what has outlived the TTL, then the nodes that only edges had kept.
func (g *graph) expire() {
	for {
		ends, changed := g.ledger.expireNext(g.clock)
		if !changed {
			break
		}
		g.syncArcs(ends)
	}
	for _, u := range g.unlinked {
		if n := &g.nodes[u]; g.seats[u].label != none && len(n.arcs) == 0 && !n.declared && !g.ledger.has(pairOf(u, u)) {
			g.removeNode(u)
		}
	}
	g.unlinked = g.unlinked[:0]
}

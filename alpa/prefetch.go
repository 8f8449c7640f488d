package alpa

const (
	// PrefetchEvents is how many events one call of [Engine.Prefetch] looks at.
	PrefetchEvents = 32
	// cachedNodes is the size up to which a graph stays in the processor's cache by itself.
	cachedNodes = 16 << 10
	arcsPerLine = 8
)

// Prefetch makes a large graph faster if it is called with the events of the next few records. It changes no result.
//
// An event waits for memory three times in a row: for a name, its node, and that node's arcs.
// Here each of those waits is shared by all the events.
func (e *Engine) Prefetch(events []Event) {
	if len(events) == 0 || e.stats.Nodes < cachedNodes {
		return
	}
	g := e.recent
	if g == nil || g.name != events[0].Graph || len(g.nodes) < cachedNodes {
		return
	}
	var (
		keys  [2 * PrefetchEvents]nameKey
		homes [2 * PrefetchEvents]int
		found [2 * PrefetchEvents]int32
	)
	count, slots := 0, g.index.slots
	for i := range min(len(events), PrefetchEvents) {
		keys[count], keys[count+1] = keyOf(events[i].Source), keyOf(events[i].Target)
		homes[count], homes[count+1] = g.index.home(keys[count]), g.index.home(keys[count+1])
		count += 2
	}
	var sum int32
	for _, home := range homes[:count] {
		sum += slots[home].node
	}
	nodes, pairs := found[:0], g.ledger.firsts.slots
	for i, at := range homes[:count] {
		for slots[at].key != keys[i] && slots[at].key.high != 0 {
			at = (at + 1) & (len(slots) - 1)
		}
		if slots[at].key.high != 0 {
			nodes = append(nodes, slots[at].node)
		}
		homes[i] = at
	}
	if len(pairs) > 0 {
		for i := 0; i < count; i += 2 {
			// A name that is new reads a slot in vain.
			sum += pairs[int(pairOf(slots[homes[i]].node, slots[homes[i+1]].node).hash())&(len(pairs)-1)].first
		}
	}
	for _, u := range nodes {
		sum += g.nodes[u].parent + g.seats[u].label
	}
	for _, u := range nodes {
		sum += touchArcs(g.nodes[u].arcs) + int32(g.communities[max(g.seats[u].label, 0)].damage)
	}
	if longest := max(len(events[0].Source), len(events[0].Target)); longest > shortName {
		for _, u := range nodes {
			sum += touchName(g.names[u])
		}
	}
	g.fetched += sum
}

// touchNodes is for a walk through all nodes' arcs, at each PrefetchEvents of them.
func (g *graph) touchNodes(from int) {
	for u := from; u < min(from+PrefetchEvents, len(g.nodes)); u++ {
		g.fetched += touchArcs(g.nodes[u].arcs)
	}
}

func touchName(name string) int32 {
	if name == "" {
		return 0
	}
	return int32(name[0])
}

// touchArcs reads both ends and the middle of a list, which is all of a usual one. It has no loop to mispredict.
func touchArcs(arcs []arc) int32 {
	n := len(arcs)
	if n == 0 {
		return 0
	}
	return arcs[0].to + arcs[min(arcsPerLine, n-1)].to + arcs[min(2*arcsPerLine, n-1)].to + arcs[n-1].to
}

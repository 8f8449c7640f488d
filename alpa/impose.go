package alpa

// Group is nodes of one graph that belong together.
type Group struct {
	Graph string
	Nodes []string
}

// Impose is like [Engine.Flush], but the open steps end with the groups as communities:
// stage a graph, then impose the partition that another tool found for it. Later steps
// revise it only where the graph changes.
//
// Nodes that the graph lacks are passed over, and those in no group are placed by the method.
// A node in several groups goes to the last. Except under [Paper], a group that is
// not connected becomes its connected parts.
func (e *Engine) Impose(groups ...Group) []Step {
	placed := map[*graph][]int32{}
	for _, group := range groups {
		if g := e.byName[group.Graph]; g != nil && g.open {
			placed[g] = g.place(group.Nodes, placed[g])
		}
	}
	for _, g := range e.graphs {
		if len(placed[g]) > 0 && !g.paper {
			g.settleAround(placed[g])
		}
	}
	return e.Flush()
}

// place gives nodes a label of their own, and appends them to placed.
func (g *graph) place(names []string, placed []int32) []int32 {
	label := none
	for _, name := range names {
		u, found := g.findNode(name)
		if !found || g.seats[u].label == label {
			continue
		}
		if label == none {
			label = g.newLabel()
		}
		toOld, toNew := g.weightsTo(u, label)
		g.relabel(u, label, toOld, toNew)
		placed = append(placed, u)
	}
	return placed
}

// settleAround does the step's work for all but the placed nodes and their communities.
// Those count as waiting meanwhile without being in a queue, so that nothing enters them in one.
func (g *graph) settleAround(placed []int32) {
	g.orphans = g.orphans[:0]
	for label := range g.communities {
		if len(g.communities[label].members) > 0 {
			g.span(int32(label))
		}
	}
	g.repair()

	given := make([]bool, len(g.nodes))
	kept := make([]bool, len(g.communities))
	for _, u := range placed {
		label := g.seats[u].label
		given[u], kept[label], g.nodes[u].active, g.communities[label].due = true, true, true, true
	}
	g.active, g.due, g.ticked = without(g.active, given), without(g.due, kept), false
	g.settle()
	for _, u := range placed {
		n := &g.nodes[u]
		n.active = false
		n.setSlack(0)
	}
	for label, isKept := range kept {
		if c := &g.communities[label]; isKept {
			c.due, c.damage, c.broken = false, 0, false
		}
	}
}

func without(queue []int32, dropped []bool) []int32 {
	rest := queue[:0]
	for _, i := range queue {
		if !dropped[i] {
			rest = append(rest, i)
		}
	}
	return rest
}

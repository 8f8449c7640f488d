package alpa

import "slices"

const (
	hubCount = 5

	// A community above hubsAlwaysFresh members is searched for hubs again only
	// after size/hubsStaleness events, so that a small change to a giant stays cheap.
	hubsAlwaysFresh = 1024
	hubsStaleness   = 8
)

// hubNames names a community's best-connected members, or for one that has
// ended, those last found that are still in the graph.
func (g *graph) hubNames(l *life) []string {
	if l.label != none && !g.hubsAreFresh(l) {
		g.findHubs(l)
	}
	r := &g.results
	start := len(r.hubs)
	for _, u := range l.hubs {
		if s := &g.standings[u]; s.published && s.appeared <= l.hubsStep {
			r.hubs = append(r.hubs, g.names[u])
		}
	}
	return tail(r.hubs, start)
}

func (g *graph) hubsAreFresh(l *life) bool {
	return l.size > hubsAlwaysFresh && len(l.hubs) > 0 && g.events-l.hubsAt < int64(l.size/hubsStaleness) &&
		!slices.ContainsFunc(l.hubs, func(u int32) bool { return g.seats[u].label != l.label })
}

// findHubs orders by weighted degree, then by name.
func (g *graph) findHubs(l *life) {
	outranks := func(u, v int32) bool {
		a, b := g.nodes[u].degree, g.nodes[v].degree
		return a > b || a == b && g.names[u] < g.names[v]
	}
	hubs := slices.Grow(l.hubs[:0], hubCount+1)
	for _, u := range g.communities[l.label].members {
		i := len(hubs)
		for i > 0 && outranks(u, hubs[i-1]) {
			i--
		}
		if i < hubCount {
			hubs = slices.Insert(hubs, i, u)
			hubs = hubs[:min(len(hubs), hubCount)]
		}
	}
	l.hubs, l.hubsAt, l.hubsStep = hubs, g.events, g.step
}

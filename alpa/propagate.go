package alpa

// tolerance, as a share of the weight at stake, keeps rounding from deciding a tie.
const tolerance = 1e-9

// traceVote, which only tests set, sees each node that is about to vote and how many are active.
var traceVote func(u int32, active int)

func (g *graph) activate(u int32) {
	if n := &g.nodes[u]; !n.active {
		n.active = true
		g.active = append(g.active, u)
	}
}

// propagate is the paper's local label propagation: active nodes vote until none is left.
// The guarded methods take them in turn, and the paper's at random.
// With confined set, votes see only the nodes in scope.
func (g *graph) propagate(confined bool) {
	for next := 0; next < len(g.active); next++ {
		if g.paper {
			pick := next + g.random.below(len(g.active)-next)
			g.active[next], g.active[pick] = g.active[pick], g.active[next]
		}
		u := g.active[next]
		if traceVote != nil {
			traceVote(u, len(g.active)-next)
		}
		g.nodes[u].active = false
		switch {
		case len(g.nodes[u].arcs) == 0:
		case g.paper:
			g.voteAsPublished(u, confined)
		default:
			g.voteGuarded(u)
		}
	}
	g.active = g.active[:0]
}

package alpa

import (
	"cmp"
	"math"
	"slices"
)

// A spanning tree proves each community connected: every member but the root
// has a parent of lower rank. Ranks are far apart, so that a repair can fit a
// path between two of them without touching the rest.
const (
	root int32 = -1 // as a parent
	lost int32 = -2

	orphansPerSpan = 16 // a tree is built anew if one member in so many is an orphan

	rankGap   = 1 << 24
	looseRank = math.MaxInt64 // of a node that is in no tree
)

func (g *graph) orphan(u int32) {
	g.nodes[u].parent = lost
	g.orphans = append(g.orphans, u)
}

// repair finds each orphan a parent. It goes by rising rank, so all members of
// lower rank than an orphan are known to reach the root.
func (g *graph) repair() {
	if len(g.orphans) > 1 {
		slices.SortFunc(g.orphans, func(a, b int32) int {
			return cmp.Or(cmp.Compare(g.nodes[a].rank, g.nodes[b].rank), cmp.Compare(a, b))
		})
	}
	for next := 0; next < len(g.orphans); next++ {
		u := g.orphans[next]
		n := &g.nodes[u]
		if n.parent != lost {
			continue
		}
		if c := &g.communities[g.seats[u].label]; c.rooted {
			g.reconnect(u)
		} else {
			c.rooted, n.parent = true, root
			n.rank -= rankGap
		}
	}
	g.orphans = g.orphans[:0]
}

// reconnect searches from an orphan for a member of lower rank.
// A search that finds none has walked a piece that broke off.
func (g *graph) reconnect(u int32) {
	label, rank := g.seats[u].label, g.nodes[u].rank
	g.marks.reset(len(g.nodes))
	g.marks.add(u)
	g.group, g.parents = append(g.group[:0], u), append(g.parents[:0], none)
	for i := 0; i < len(g.group); i++ {
		for _, a := range g.nodes[g.group[i]].arcs {
			if g.seats[a.to].label != label || g.marks.has(a.to) {
				continue
			}
			if g.nodes[a.to].rank < rank {
				g.hangPath(int32(i), a.to)
				return
			}
			g.marks.add(a.to)
			g.group, g.parents = append(g.group, a.to), append(g.parents, int32(i))
		}
	}
	piece := g.newLabel()
	g.moveGroup(g.group, piece)
	c := &g.communities[piece]
	c.broken = true
	g.harm(label, c.volume)
	g.harm(piece, c.volume)
}

// hangPath turns the search's path from the orphan to entry end into a branch below anchor.
// Ranks only fall, so the children of the path's nodes stay valid.
func (g *graph) hangPath(end, anchor int32) {
	hops := int64(0)
	for i := end; i != none; i = g.parents[i] {
		hops++
	}
	gap := int64(rankGap)
	if rank := g.nodes[g.group[0]].rank; rank != looseRank {
		gap = min(gap, (rank-g.nodes[anchor].rank)/hops)
	}
	if gap == 0 {
		g.span(g.seats[anchor].label)
		return
	}
	for i := end; i != none; i = g.parents[i] {
		n := &g.nodes[g.group[i]]
		n.parent, n.rank = anchor, g.nodes[anchor].rank+gap
		anchor = g.group[i]
	}
}

// span builds a community's tree anew.
func (g *graph) span(label int32) {
	c := &g.communities[label]
	c.rooted = false
	g.graft(c.members, label)
}

// graft hangs members onto their community's tree, or makes a tree of them
// from the heaviest if there is none. Those it cannot reach become orphans.
func (g *graph) graft(nodes []int32, label int32) {
	heaviest := nodes[0]
	for _, u := range nodes {
		n := &g.nodes[u]
		n.parent, n.rank = lost, looseRank
		if n.degree > g.nodes[heaviest].degree {
			heaviest = u
		}
	}
	queue := g.queue[:0]
	if c := &g.communities[label]; c.rooted {
		for _, u := range nodes {
			if g.attach(u) {
				queue = append(queue, u)
			}
		}
	} else {
		c.rooted, g.nodes[heaviest].parent, g.nodes[heaviest].rank = true, root, 0
		queue = append(queue, heaviest)
	}
	g.marks.reset(len(g.nodes))
	for _, u := range nodes {
		if g.nodes[u].parent == lost {
			g.marks.add(u)
		}
	}
	for i := 0; i < len(queue) && len(queue) < len(nodes); i++ {
		n := &g.nodes[queue[i]]
		for _, a := range n.arcs {
			if child := &g.nodes[a.to]; g.marks.has(a.to) && child.parent == lost {
				child.parent, child.rank = queue[i], n.rank+rankGap
				queue = append(queue, a.to)
			}
		}
	}
	g.queue = queue
	for _, u := range nodes {
		if g.nodes[u].parent == lost {
			g.orphan(u)
		}
	}
}

// attach hangs u below its first neighbour in the tree, and reports whether it has one.
func (g *graph) attach(u int32) bool {
	n := &g.nodes[u]
	for _, a := range n.arcs {
		if parent := &g.nodes[a.to]; g.seats[a.to].label == g.seats[u].label && parent.rank != looseRank {
			n.parent, n.rank = a.to, parent.rank+rankGap
			return true
		}
	}
	return false
}

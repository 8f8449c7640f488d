package generate

import (
	"cmp"
	"slices"
)

// A town is a square of this side. Whole numbers make distances the same on every platform.
const townSide = 1000

// acquainted is the number of nearest communities that one has ties to.
const acquainted = 3

type address struct{ x, y int }

// settle gives each community an address, and moves the ties between communities to near ones.
func (p *plotter) settle() {
	p.addresses = map[int32]address{}
	for _, c := range sequence(1, len(p.members)) {
		p.house(c, absent)
	}
	outer := slices.Clone(p.edges[p.innerEdges():])
	for _, e := range outer {
		p.graph.unlink(e)
	}
	var moved chapter
	for _, e := range outer {
		p.attach(&moved, e.u, 1, p.outsiders(p.community[e.u]))
	}
	p.edges = append(p.edges[:p.innerEdges()], moved.added...)
}

// house puts a community at its parent's address, or else anywhere. Outside a town it does nothing.
func (p *plotter) house(community, parent int32) {
	if p.addresses == nil {
		return
	}
	place, inherited := p.addresses[parent]
	if !inherited {
		place = address{p.random.IntN(townSide), p.random.IntN(townSide)}
	}
	p.addresses[community] = place
}

// nearest lists the other communities that have members, from the closest on.
func (p *plotter) nearest(community int32) []int32 {
	distance := func(c int32) int {
		a, b := p.addresses[community], p.addresses[c]
		return (a.x-b.x)*(a.x-b.x) + (a.y-b.y)*(a.y-b.y)
	}
	others := slices.DeleteFunc(sequence(1, len(p.members)), func(c int32) bool { return c == community || len(p.members[c]) == 0 })
	slices.SortStableFunc(others, func(a, b int32) int { return cmp.Compare(distance(a), distance(b)) })
	return others
}

// neighbours lists the members of the nearest communities, the closer the more often.
func (p *plotter) neighbours(community int32) (nodes []int32) {
	near := p.nearest(community)
	for rank, c := range near[:min(len(near), acquainted)] {
		nodes = append(nodes, slices.Repeat(p.members[c], acquainted-rank)...)
	}
	return nodes
}

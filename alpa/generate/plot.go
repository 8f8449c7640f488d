package generate

import (
	"fmt"
	"slices"

	"example.com/alpa/alpa"
)

// plotter plants events in a network. It keeps the graph and the communities up
// to date, and leaves the list of edges as it was at the start.
type plotter struct {
	*network
	struck    map[int32]bool    // communities that have had an event
	addresses map[int32]address // by community, in a town
}

// minDivisible is the smallest community of which a part still makes a group.
const minDivisible = 6

func (p *plotter) plot(change alpa.ChangeType) (chapter, error) {
	var (
		write          func(communities []int32) chapter
		count, minSize = 1, 1
	)
	switch change {
	case alpa.Birth:
		write, count = p.birth, 0
	case alpa.Grow:
		write = p.grow
	case alpa.Shrink:
		write, minSize = p.shrink, minDivisible
	case alpa.Death:
		write = p.death
	case alpa.Split:
		write, minSize = p.split, minDivisible
	case alpa.Merge:
		write, count = p.merge, 2
	default:
		return chapter{}, fmt.Errorf("unknown event %q: use birth, grow, shrink, death, split or merge", change)
	}
	communities := p.choose(count, minSize)
	if len(communities) < count {
		return chapter{}, fmt.Errorf("no community is left to %s: start with more or larger ones, or shorten the plot", verb(change))
	}
	if change == alpa.Merge && p.addresses != nil {
		communities[1] = p.nearest(communities[0])[0]
		p.struck[communities[1]] = true
	}
	c := write(communities)
	c.change = change
	return c, nil
}

func verb(change alpa.ChangeType) string {
	if change == alpa.Death {
		return "die"
	}
	return string(change)
}

// choose picks up to count communities at random, those not yet struck first.
func (p *plotter) choose(count, minSize int) []int32 {
	var fresh, struck []int32
	for _, c := range sequence(1, len(p.members)) {
		switch {
		case len(p.members[c]) < minSize:
		case p.struck[c]:
			struck = append(struck, c)
		default:
			fresh = append(fresh, c)
		}
	}
	shuffle(p.random, fresh)
	shuffle(p.random, struck)
	chosen := slices.Concat(fresh, struck)
	chosen = chosen[:min(count, len(chosen))]
	for _, c := range chosen {
		p.struck[c] = true
	}
	return chosen
}

func (p *plotter) newCommunity() int32 {
	c := int32(len(p.members))
	p.members, p.struck[c] = append(p.members, nil), true
	return c
}

func (p *plotter) birth([]int32) chapter {
	var c chapter
	born, size := p.newCommunity(), p.sizes.quantile(uniform(p.random))
	p.house(born, absent)
	others := p.outsiders(born)
	var stubs []int32
	for i := range size {
		u, degree := p.arrive(&c, born), p.drawStubs(i, size)
		stubs = appendStubs(stubs, u, min(int(degree.inner), size-1))
		p.attach(&c, u, degree.outer, others)
	}
	c.added = p.graph.wire(p.random, c.added, stubs, nil)
	c.members = slices.Clone(p.members[born])
	c.caption = fmt.Sprintf("%d newcomers form a community of their own", size)
	return c
}

func (p *plotter) grow(chosen []int32) chapter {
	var c chapter
	host := chosen[0]
	size, others := len(p.members[host]), p.outsiders(host)
	count := (size + 1) / 2
	for i := range count {
		u, degree := p.arrive(&c, host), p.drawStubs(i, count)
		p.attach(&c, u, degree.inner, p.members[host])
		p.attach(&c, u, degree.outer, others)
	}
	c.members = slices.Clone(p.members[host])
	c.caption = fmt.Sprintf("%d newcomers join a community of %d", count, size)
	return c
}

func (p *plotter) shrink(chosen []int32) chapter {
	members := p.members[chosen[0]]
	shuffle(p.random, members)
	count := len(members) / 3
	c := chapter{members: slices.Clone(members), caption: fmt.Sprintf("%d people leave a community of %d", count, len(members))}
	p.members[chosen[0]] = members[count:]
	p.depart(&c, members[:count])
	p.mend(&c, chosen[0])
	return c
}

func (p *plotter) death(chosen []int32) chapter {
	members := p.members[chosen[0]]
	c := chapter{members: members, caption: fmt.Sprintf("all %d members of a community leave", len(members))}
	p.members[chosen[0]] = nil
	p.depart(&c, members)
	return c
}

func (p *plotter) split(chosen []int32) chapter {
	parent, child := chosen[0], p.newCommunity()
	p.house(child, parent)
	members := p.members[parent]
	shuffle(p.random, members)
	count := max(minDivisible/2, len(members)*9/20)
	c := chapter{
		members: slices.Clone(members),
		caption: fmt.Sprintf("a community of %d falls out, %d against %d", len(members), len(members)-count, count),
	}
	p.members[parent] = members[count:]
	p.move(&c, members[:count], child)
	for _, u := range p.members[child] {
		p.cut(&c, u, func(v int32) bool { return p.community[v] == parent })
	}
	p.mend(&c, parent)
	p.mend(&c, child)
	return c
}

func (p *plotter) merge(chosen []int32) chapter {
	heir, other := chosen[0], chosen[1]
	if len(p.members[other]) > len(p.members[heir]) {
		heir, other = other, heir
	}
	c := chapter{
		members: slices.Concat(p.members[heir], p.members[other]),
		caption: fmt.Sprintf("communities of %d and %d mingle until they are one", len(p.members[heir]), len(p.members[other])),
	}
	// In an even mix, a tie stays on its own side with that side's share of the members.
	for _, u := range c.members {
		side := p.community[u]
		p.cut(&c, u, func(v int32) bool {
			return v > u && p.community[v] == side && p.random.IntN(len(c.members)) >= len(p.members[side])
		})
	}
	var stubs []int32
	for _, e := range c.removed {
		stubs = append(stubs, e.u, e.v)
	}
	c.added = p.graph.wire(p.random, nil, stubs, p.community)
	p.move(&c, p.members[other], heir)
	p.members[other] = nil
	return c
}

func (p *plotter) outsiders(community int32) []int32 {
	if p.addresses != nil {
		return p.neighbours(community)
	}
	return slices.Concat(slices.Concat(p.members[:community]...), slices.Concat(p.members[community+1:]...))
}

func (p *plotter) arrive(c *chapter, community int32) int32 {
	u := int32(len(p.graph))
	p.graph, p.community = append(p.graph, nil), append(p.community, community)
	p.members[community] = append(p.members[community], u)
	c.arriving = append(c.arriving, placement{u, community})
	return u
}

func (p *plotter) move(c *chapter, nodes []int32, community int32) {
	for _, u := range nodes {
		p.community[u] = community
		c.moving = append(c.moving, placement{u, community})
	}
	p.members[community] = append(p.members[community], nodes...)
}

func (p *plotter) depart(c *chapter, nodes []int32) {
	for _, u := range nodes {
		p.cut(c, u, func(int32) bool { return true })
		p.community[u] = absent
	}
	c.leaving = slices.Clone(nodes)
}

// attach links u to count of the candidates, or to as many as it finds.
func (p *plotter) attach(c *chapter, u, count int32, candidates []int32) {
	for misses := 0; count > 0 && len(candidates) > 0 && misses < maxRewirings; misses++ {
		if v := candidates[p.random.IntN(len(candidates))]; p.graph.canLink(u, v) {
			p.graph.link(edge{u, v})
			c.added = append(c.added, edge{u, v})
			count, misses = count-1, 0
		}
	}
}

// cut removes the edges from u to the neighbours that are picked.
func (p *plotter) cut(c *chapter, u int32, picked func(v int32) bool) {
	for _, v := range slices.Clone(p.graph[u]) {
		if picked(v) {
			p.graph.unlink(edge{u, v})
			c.removed = append(c.removed, edge{u, v})
		}
	}
}

// mend replaces, inside the community, the ties that its members lost in the
// chapter. Without that the event would also blur the community.
func (p *plotter) mend(c *chapter, community int32) {
	var stubs []int32
	for _, e := range c.removed {
		for _, u := range [...]int32{e.u, e.v} {
			if p.community[u] == community {
				stubs = append(stubs, u)
			}
		}
	}
	c.added = p.graph.wire(p.random, c.added, stubs, nil)
}

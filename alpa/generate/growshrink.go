package generate

import (
	"math"
	"math/rand/v2"

	"example.com/alpa/alpa"
)

// growingPair moves the border between its communities. Two nodes have a draw
// for each way that they can stand to the border, and the one that fits decides.
type growingPair struct {
	block
	border int32
	links  []possibleLink
}

type possibleLink struct {
	edge                      // u < v
	below, across, above bool // whether it exists there
}

func (l possibleLink) exists(border int32) bool {
	switch {
	case l.v < border:
		return l.below
	case l.u < border:
		return l.across
	default:
		return l.above
	}
}

func newGrowingPair(random *rand.Rand, b block) *growingPair {
	b.wave.start += b.wave.half / 2 // start with equal sizes
	p := &growingPair{block: b}
	inside, between := newCoin(b.PIn), newCoin(b.POut)
	for u := b.first; u < b.end; u++ {
		index := make(map[int32]int)
		link := func(v int32) *possibleLink {
			if _, known := index[v]; !known {
				index[v], p.links = len(p.links), append(p.links, possibleLink{edge: edge{u, v}})
			}
			return &p.links[index[v]]
		}
		for v := range inside.successes(random, u+1, b.end) {
			link(v).below = true
		}
		for v := range between.successes(random, u+1, b.end) {
			link(v).across = true
		}
		for v := range inside.successes(random, u+1, b.end) {
			link(v).above = true
		}
	}
	return p
}

// borderAt gives the first community n·(1 + f·(1 - 2z)) nodes, z being the wave.
func (p *growingPair) borderAt(time int64) int32 {
	swing := float64(p.Fraction * (1 - 2*p.wave.height(time)))
	return p.first + int32(math.Round(float64(p.Size)*(1+swing)))
}

func (p *growingPair) advance(r *recorder, time int64) {
	border := p.borderAt(time)
	for _, l := range p.links {
		switch was, is := time > 0 && l.exists(p.border), l.exists(border); {
		case is && !was:
			r.edge(alpa.AddEdge, l.edge)
		case was && !is:
			r.edge(alpa.RemoveEdge, l.edge)
		}
	}
	p.divide(r, border)
	if first, last := p.span(time); time == first {
		p.plant(r, first, last)
	}
	p.border = border
}

func (p *growingPair) plant(r *recorder, first, last int64) {
	from, to := int(p.border), int(p.borderAt(last))
	lower, upper := alpa.Grow, alpa.Shrink
	if to < from {
		lower, upper = upper, lower
	}
	if to != from {
		r.plant(lower, first+1, last+1, sequence(int(p.first), max(from, to)))
		r.plant(upper, first+1, last+1, sequence(min(from, to), int(p.end)))
	}
}

package generate

import (
	"math"
	"math/rand/v2"

	"example.com/alpa/alpa"
)

// mergingPair has a fixed list of edges between its communities, of which a
// longer or shorter prefix exists: from as many as POut gives to as many as PIn.
type mergingPair struct {
	block
	inner, across   []edge
	fewest, present int
	merged          bool
}

func newMergingPair(random *rand.Rand, b block) *mergingPair {
	p := &mergingPair{block: b}
	inside, between, middle := newCoin(b.PIn), newCoin(b.POut), b.first+int32(b.Size)
	for u := b.first; u < b.end; u++ {
		for v := range inside.successes(random, u+1, b.end) {
			if u < middle && v >= middle {
				p.across = append(p.across, edge{u, v})
			} else {
				p.inner = append(p.inner, edge{u, v})
			}
		}
	}
	for range b.Size {
		for range between.successes(random, middle, b.end) {
			p.fewest++
		}
	}
	p.fewest = min(p.fewest, len(p.across))
	shuffle(random, p.across)
	return p
}

// mergedAt says whether the two are past the limit of detectability, where
// PIn - p = sqrt((PIn + p)/n) for the probability p of an edge between them.
func (p *mergingPair) mergedAt(time int64) bool {
	between := p.POut + float64(p.wave.height(time)*(p.PIn-p.POut))
	return p.PIn-between <= math.Sqrt((p.PIn+between)/float64(p.Size))
}

func (p *mergingPair) advance(r *recorder, time int64) {
	if time == 0 {
		for _, e := range p.inner {
			r.edge(alpa.AddEdge, e)
		}
	}
	wanted := p.fewest + int(math.Round(p.wave.height(time)*float64(len(p.across)-p.fewest)))
	for ; p.present < wanted; p.present++ {
		r.edge(alpa.AddEdge, p.across[p.present])
	}
	for ; p.present > wanted; p.present-- {
		r.edge(alpa.RemoveEdge, p.across[p.present-1])
	}
	merged := p.mergedAt(time)
	if merged {
		p.divide(r, p.end)
	} else {
		p.divide(r, p.first+int32(p.Size))
	}
	if first, last := p.span(time); time == first && p.mergedAt(last) != p.merged {
		change := alpa.Merge
		if p.merged {
			change = alpa.Split
		}
		r.plant(change, first+1, last+1, sequence(int(p.first), int(p.end)))
	}
	p.merged = merged
}

package generate

import (
	"fmt"
	"iter"
	"math/rand/v2"

	"example.com/alpa/alpa"
)

// Cycle is what the communities of a [Granell] benchmark go through.
type Cycle string

// The three standard benchmarks.
const (
	GrowShrink Cycle = "grow-shrink" // nodes pass to and fro between the two of a pair
	MergeSplit Cycle = "merge-split" // the two of a pair become densely linked, and part again
	Mixed      Cycle = "mixed"       // the first half of the pairs merge and split, the rest grow and shrink
)

// Granell is a benchmark of Granell, Darst, Arenas, Fortunato and Gómez,
// Phys. Rev. E 92, 012805 (2015): a stochastic block model whose communities
// change in pairs, with phases spread over the period. All chance is drawn at
// the start, so the graph is exactly periodic.
//
// Step 1 is the whole graph at time 0, and each later step the difference to the
// next snapshot. Nodes are named from "1", in the order of their communities.
// A planted event spans the half period in which its pair moves that way.
type Granell struct {
	Cycle       Cycle
	Communities int     // a multiple of 2, or of 4 for Mixed
	Size        int     // of a community, on average
	PIn, POut   float64 // the probability of an edge inside a community, and between two
	Fraction    float64 // of Size, by which a community grows and shrinks
	Period      int     // in snapshots
	Snapshots   int
	Seed        uint64
}

// DefaultGranell has the standard parameters: four communities of 32, over one period of 100.
func DefaultGranell(cycle Cycle) Granell {
	return Granell{Cycle: cycle, Communities: 4, Size: 32, PIn: 0.5, POut: 0.05, Fraction: 0.5, Period: 100, Snapshots: 101, Seed: 1}
}

func (g Granell) validate() error {
	size, nodes := float64(g.Size), float64(g.Size)*float64(g.Communities)
	switch {
	case g.Cycle != GrowShrink && g.Cycle != MergeSplit && g.Cycle != Mixed:
		return fmt.Errorf("unknown cycle %q: use grow-shrink, merge-split or mixed", g.Cycle)
	case g.Communities < 2 || g.Communities%2 != 0:
		return fmt.Errorf("%d communities do not make pairs: use 2, 4, 6 and so on", g.Communities)
	case g.Cycle == Mixed && g.Communities%4 != 0:
		return fmt.Errorf("%d communities do not make as many pairs of each cycle: use 4, 8, 12 and so on", g.Communities)
	case g.Size < 2:
		return fmt.Errorf("community size %d is too small: use 2 or more", g.Size)
	case !(g.POut >= 0 && g.POut < g.PIn && g.PIn <= 1):
		return fmt.Errorf("edge probabilities %v inside and %v between plant no communities: use 0 to 1, with more inside", g.PIn, g.POut)
	case !(g.Fraction >= 0 && g.Fraction <= 1):
		return fmt.Errorf("fraction %v is not a share: use 0 to 1", g.Fraction)
	case g.Period < 2 || g.Period > maxPeriod:
		return fmt.Errorf("period %d is out of range: use 2 to %d snapshots", g.Period, maxPeriod)
	case g.Snapshots < 1:
		return fmt.Errorf("%d snapshots make no stream: use 1 or more", g.Snapshots)
	case nodes > maxEdges || nodes*(float64(2*size*g.PIn)+float64(nodes*g.POut/2)) > maxEdges:
		return fmt.Errorf("%d communities of %d need over %d edges or nodes: use fewer or smaller ones, or lower the probabilities", g.Communities, g.Size, maxEdges)
	}
	return nil
}

const maxPeriod = 100_000_000 // keeps a wave's clock within 64 bits

// Steps returns the stream. A step takes time in proportion to the edges within pairs.
func (g Granell) Steps() (iter.Seq[Step], error) {
	if err := g.validate(); err != nil {
		return nil, err
	}
	return func(yield func(Step) bool) {
		random, r := newRandom(g.Seed), newRecorder(g.Communities*g.Size, numbered)
		pairs := g.drawPairs(random)
		g.linkPairs(random, r)
		for time := range int64(g.Snapshots) {
			for _, p := range pairs {
				p.advance(r, time)
			}
			shuffle(random, r.step.Events)
			if time == 0 {
				g.addLoneNodes(r)
			}
			if !yield(r.finish()) {
				return
			}
		}
	}, nil
}

// pair is two communities that change together.
type pair interface {
	// advance records the changes up to the snapshot. Time counts up from 0.
	advance(r *recorder, time int64)
}

func (g Granell) drawPairs(random *rand.Rand) []pair {
	pairs := make([]pair, g.Communities/2)
	phases := len(pairs)
	if g.Cycle == Mixed {
		phases /= 2
	}
	for i := range pairs {
		b := block{
			Granell: g, first: int32(2 * i * g.Size), end: int32(2 * (i + 1) * g.Size), community: int32(2*i + 1),
			wave: newWave(g.Period, i%phases, phases),
		}
		if g.Cycle == GrowShrink || i >= phases {
			pairs[i] = newGrowingPair(random, b)
		} else {
			pairs[i] = newMergingPair(random, b)
		}
	}
	return pairs
}

// linkPairs adds the edges between different pairs, which never change.
func (g Granell) linkPairs(random *rand.Rand, r *recorder) {
	between, width, nodes := newCoin(g.POut), int32(2*g.Size), int32(g.Communities*g.Size)
	for u := range nodes {
		for v := range between.successes(random, (u/width+1)*width, nodes) {
			r.edge(alpa.AddEdge, edge{u, v})
		}
	}
}

// addLoneNodes completes the first snapshot with the nodes that no edge names.
func (g Granell) addLoneNodes(r *recorder) {
	linked := make(map[string]bool)
	for _, e := range r.step.Events {
		linked[e.Source], linked[e.Target] = true, true
	}
	for u := range int32(g.Communities * g.Size) {
		if !linked[r.name(u)] {
			r.node(alpa.AddNode, u)
		}
	}
}

// block is what both kinds of pair have.
type block struct {
	Granell
	first, end int32 // the range of its nodes
	community  int32 // the first of its two
	wave       wave
}

// span is the wave's slope at this time, as far as the stream goes. It never begins at 0.
func (b block) span(time int64) (first, last int64) {
	first, last = b.wave.slope(time)
	return first, min(last, int64(b.Snapshots)-1)
}

// divide puts the nodes below the border in the first community, and the rest in the second.
func (b block) divide(r *recorder, border int32) {
	for u := b.first; u < b.end; u++ {
		if u < border {
			r.place(u, b.community)
		} else {
			r.place(u, b.community+1)
		}
	}
}

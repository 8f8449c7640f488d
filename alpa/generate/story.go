package generate

import (
	"fmt"
	"iter"

	"example.com/alpa/alpa"
)

// Story starts with a whole [Network] in one step, and then plants life-cycle events:
//
//   - Birth: new nodes form a community like the others.
//   - Grow: new nodes make a community half as large again.
//   - Shrink: a third of a community's nodes go; the others replace the ties they lose.
//   - Death: all of a community's nodes go.
//   - Split: the ties between two parts, of 55% and 45%, move inside the parts.
//   - Merge: two communities exchange ties until they are evenly mixed.
//
// Each strikes communities that no earlier one has, while there are any.
type Story struct {
	Network
	Plot []alpa.ChangeType

	// Gradual spreads each event over steps of one edge, in random order. A node
	// comes with its first edge and goes with its last. The truth of a split or
	// merge changes halfway. Otherwise the same changes make up one step.
	Gradual bool

	// Names calls nodes "Ada" or "Omar7" instead of "1" or "412".
	Names bool

	// Town makes a story for a map rather than for a benchmark: communities have
	// ties to a few near ones, and merge with the nearest, and the Names without
	// a number go to the best connected. Mixing then holds only on average.
	Town bool
}

// DefaultStory follows Han et al., PLoS ONE (2017), figure 5: 1,000 nodes in
// communities of 90 to 125, then one event of each type. Its Network is also
// that of figure 4.
func DefaultStory() Story {
	network := DefaultLFR().Network
	network.MinSize, network.MaxSize = 90, 125
	return Story{
		Network: network,
		Plot:    []alpa.ChangeType{alpa.Birth, alpa.Grow, alpa.Shrink, alpa.Death, alpa.Split, alpa.Merge},
	}
}

// chapter is the start of a story, or one planted event.
type chapter struct {
	change   alpa.ChangeType // empty for the start
	caption  string
	members  []int32
	removed  []edge
	added    []edge
	arriving []placement
	moving   []placement
	leaving  []int32
}

// Steps works out the story and returns its stream.
func (s Story) Steps() (iter.Seq[Step], error) {
	net, err := s.build()
	if err != nil {
		return nil, err
	}
	p := plotter{network: net, struck: make(map[int32]bool)}
	if s.Town {
		p.settle()
	}
	chapters := []chapter{opening(net)}
	for i, change := range s.Plot {
		c, err := p.plot(change)
		if err != nil {
			return nil, fmt.Errorf("event %d of the plot: %w", i+1, err)
		}
		chapters = append(chapters, c)
	}
	nodes, name := len(net.graph), numbered
	if s.Names && s.Town {
		name = firstNamesFrom(int32(s.Nodes - 1))
	} else if s.Names {
		name = firstName
	}
	return func(yield func(Step) bool) {
		r, random := newRecorder(nodes, name), newRandom(s.Seed+1)
		for i, c := range chapters {
			edits := c.edits()
			shuffle(random, edits)
			if !c.tell(r, edits, s.Gradual && i > 0, yield) {
				return
			}
		}
	}, nil
}

func opening(net *network) chapter {
	c := chapter{
		caption: fmt.Sprintf("%d people start out in %d communities", net.Nodes, len(net.members)-1),
		added:   net.edges,
	}
	for u, community := range net.community {
		c.arriving = append(c.arriving, placement{int32(u), community})
	}
	return c
}

type edit struct {
	op alpa.Op
	edge
}

// edits may come in any order: no chapter both adds and removes one edge.
func (c chapter) edits() []edit {
	edits := make([]edit, 0, len(c.removed)+len(c.added))
	for _, e := range c.removed {
		edits = append(edits, edit{alpa.RemoveEdge, e})
	}
	for _, e := range c.added {
		edits = append(edits, edit{alpa.AddEdge, e})
	}
	return edits
}

// tell yields the chapter's steps, and returns false if the reader has stopped.
func (c chapter) tell(r *recorder, edits []edit, gradual bool, yield func(Step) bool) bool {
	count := max(1, len(edits))
	first, last := r.step.Number+1, r.step.Number+1
	if gradual {
		last += int64(count - 1)
	}
	r.step.Caption = c.caption
	if c.change != "" {
		r.plant(c.change, first, last, c.members)
	}
	// By node: where it is to arrive, and how many edits it has to go through.
	destination, ahead := make([]int32, len(r.community)), make([]int32, len(r.community))
	for _, e := range edits {
		ahead[e.u]++
		ahead[e.v]++
	}
	for _, p := range c.arriving {
		if destination[p.node] = p.community; ahead[p.node] == 0 {
			r.node(alpa.AddNode, p.node)
			r.place(p.node, p.community)
		}
	}
	leaves := make([]bool, len(r.community))
	leaveIfDone := func(u int32) {
		if leaves[u] && ahead[u] == 0 {
			r.node(alpa.RemoveNode, u)
			r.place(u, absent)
		}
	}
	for _, u := range c.leaving {
		leaves[u] = true
		leaveIfDone(u)
	}
	for i := range count {
		if i == count/2 {
			for _, p := range c.moving {
				r.place(p.node, p.community)
			}
		}
		if i < len(edits) {
			r.edge(edits[i].op, edits[i].edge)
			for _, u := range [...]int32{edits[i].u, edits[i].v} {
				if destination[u] != absent {
					r.place(u, destination[u])
				}
				ahead[u]--
				leaveIfDone(u)
			}
		}
		if (gradual || i == count-1) && !yield(r.finish()) {
			return false
		}
	}
	return true
}

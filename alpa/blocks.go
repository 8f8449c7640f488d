package alpa

import "sync/atomic"

// A large graph carves its short lists of arcs from blocks. As a million small objects they would
// cost the collector most of its time, and leave much of the heap in half-empty pages.
//
// A block is freed once no list is in it. So a sweep goes round the nodes and moves their lists to
// new blocks, sweepPace arcs for each that was given up, which bounds the waste. None of this steers a result.
const (
	blockArcs  = 32 << 10
	mostCarved = blockArcs / 32
	sweepPace  = 6
	sweepBatch = blockArcs / 4
)

type blocks struct {
	// What the sweep has moved is kept apart, so that its blocks empty in order the next time round.
	fresh, swept block
	next         int // node of the sweep
	debt         int // arcs that it has to move

	frozen atomic.Int32 // how many open Frozen have lists of this graph
}

// block is what is left of one.
type block []arc

// copyOf allocates the list by itself if there is no block.
func (b *block) copyOf(arcs []arc, room int) []arc {
	if b == nil || room == 0 || room > mostCarved {
		return append(make([]arc, 0, room), arcs...)
	}
	if len(*b) < room {
		*b = make(block, blockArcs)
	}
	list := (*b)[:0:room]
	*b = (*b)[room:]
	return append(list, arcs...)
}

// isCarved is false for a small graph, which would not fill a block.
func (g *graph) isCarved() bool {
	if g.blocks == nil && len(g.nodes) >= cachedNodes {
		g.blocks = new(blocks)
	}
	return g.blocks != nil
}

// resizeArcs gives a node's list room for so many.
func (g *graph) resizeArcs(n *node, room int) {
	if n.frozen = false; !g.isCarved() {
		n.arcs = (*block)(nil).copyOf(n.arcs, room)
		return
	}
	b, old := g.blocks, cap(n.arcs)
	if n.arcs = b.fresh.copyOf(n.arcs, room); old <= mostCarved {
		b.debt = min(b.debt+sweepPace*old, len(g.nodes)+3*g.edges) // about one round, which frees all there is
	}
	// The sweep waits for a batch, whose cache misses can overlap. While lists are frozen, moving them would free nothing.
	if b.debt >= sweepBatch && b.frozen.Load() == 0 {
		g.sweep()
	}
}

func (g *graph) sweep() {
	b := g.blocks
	for left := b.debt - sweepBatch; b.debt > left; b.next = (b.next + 1) % len(g.nodes) {
		if b.next%PrefetchEvents == 0 {
			g.touchNodes(b.next)
		}
		b.debt--
		if n := &g.nodes[b.next]; 0 < cap(n.arcs) && cap(n.arcs) <= mostCarved {
			n.arcs, b.debt = b.swept.copyOf(n.arcs, cap(n.arcs)), b.debt-cap(n.arcs)
		}
	}
}

package alpa

import "math/bits"

// arc is one direction of an edge.
type arc struct {
	to     int32
	weight float32
}

// scanLimit is the longest list of arcs that is searched without an index.
const scanLimit = 64

// weight returns the weight of the edge between u and v, or 0.
func (g *graph) weight(u, v int32) float32 {
	if len(g.nodes[u].arcs) > len(g.nodes[v].arcs) {
		u, v = v, u
	}
	if i := g.findArc(u, v); i != none {
		return g.nodes[u].arcs[i].weight
	}
	return 0
}

// setWeight adds, changes or, at weight 0, removes the edge between two nodes,
// and lets the method respond. It reports whether the edge was there.
func (g *graph) setWeight(u, v int32, weight float32) bool {
	if len(g.nodes[u].arcs) > len(g.nodes[v].arcs) {
		u, v = v, u
	}
	a, b := &g.nodes[u], &g.nodes[v]
	i := g.findArc(u, v)
	var old float32
	if i != none {
		old = a.arcs[i].weight
	}
	if weight == old {
		return i != none
	}
	if weight > old {
		g.makeRoom(weight)
	}
	var change int64
	switch {
	case i == none:
		change = g.units(weight)
		g.appendArc(a, arc{v, weight})
		g.appendArc(b, arc{u, weight})
		g.countEdges(1)
	case weight == 0:
		change = -g.units(old)
		g.dropArc(a, i)
		g.dropArc(b, g.findArc(v, u))
		g.countEdges(-1)
	default:
		change = g.units(weight) - g.units(old)
		g.thaw(a)
		g.thaw(b)
		a.arcs[i].weight = weight
		b.arcs[g.findArc(v, u)].weight = weight
	}
	g.addToTotals(u, v, change)
	if g.paper {
		g.respondAsPublished(u, v, change)
	} else {
		g.respondGuarded(u, v, change, weight == 0)
	}
	g.keepPrecision()
	return i != none
}

func (g *graph) countEdges(change int) {
	g.edges += change
	g.stats.Edges += change
}

// findArc returns the position of v among u's arcs, or none.
func (g *graph) findArc(u, v int32) int32 {
	n := &g.nodes[u]
	if len(n.arcs) > scanLimit {
		index := g.indexes.of(n)
		return index[index.slot(n.arcs, v)] - 1
	}
	for i, a := range n.arcs {
		if a.to == v {
			return int32(i)
		}
	}
	return none
}

func (g *graph) appendArc(n *node, a arc) {
	if size := len(n.arcs); size == cap(n.arcs) {
		// Half again, where append would double: arcs are most of the memory.
		g.resizeArcs(n, max(4, size+size/2))
	}
	n.arcs = append(n.arcs, a)
	if n.hub == 0 {
		return
	}
	if index := g.indexes.tables[n.hub]; 2*len(n.arcs) <= len(index) {
		index[index.slot(n.arcs, a.to)] = int32(len(n.arcs))
	} else {
		g.indexes.drop(n)
	}
}

// dropArc removes an arc by moving the last one into its place.
func (g *graph) dropArc(n *node, i int32) {
	g.thaw(n)
	last := int32(len(n.arcs) - 1)
	if n.hub != 0 {
		if index := g.indexes.tables[n.hub]; last < scanLimit/2 || 16*int(last) < len(index) {
			g.indexes.drop(n)
		} else {
			index.remove(n.arcs, n.arcs[i].to)
			if i != last {
				index[index.slot(n.arcs, n.arcs[last].to)] = i + 1
			}
		}
	}
	n.arcs[i] = n.arcs[last]
	if n.arcs = n.arcs[:last]; isRoomy(n.arcs) {
		g.resizeArcs(n, 2*len(n.arcs))
	}
}

// hubIndexes finds arcs in long lists in constant time. An index is built when
// first needed, steers no result, and so is not saved.
type hubIndexes struct {
	tables []arcIndex // slot 0 is unused
	free   []int32
}

func (h *hubIndexes) of(n *node) arcIndex {
	if n.hub != 0 {
		return h.tables[n.hub]
	}
	if len(h.tables) == 0 {
		h.tables = append(h.tables, nil)
	}
	index := make(arcIndex, 1<<bits.Len(uint(3*len(n.arcs))))
	for i, a := range n.arcs {
		index[index.slot(n.arcs, a.to)] = int32(i + 1)
	}
	n.hub = takeSlot(&h.tables, &h.free)
	h.tables[n.hub] = index
	return index
}

func (h *hubIndexes) drop(n *node) {
	h.tables[n.hub] = nil
	h.free = append(h.free, n.hub)
	n.hub = 0
}

// arcIndex is a hash table with linear probing. An entry is an arc's position plus one.
type arcIndex []int32

func (x arcIndex) home(to int32) int {
	return int(uint64(to)*goldenRatio>>32) & (len(x) - 1)
}

// slot returns where the arc to that node is entered, or would be.
func (x arcIndex) slot(arcs []arc, to int32) int {
	i := x.home(to)
	for x[i] != 0 && arcs[x[i]-1].to != to {
		i = (i + 1) & (len(x) - 1)
	}
	return i
}

func (x arcIndex) remove(arcs []arc, to int32) {
	closeGap(x, x.slot(arcs, to), func(entry int32) int { return x.home(arcs[entry-1].to) })
}

package alpa

import "strings"

// none stands for a missing node, label or position.
const none int32 = -1

// graph is one graph with its partition. Nodes and labels are dense indexes, reused once free.
type graph struct {
	*shared
	name string
	pace
	doubt

	names     []string
	index     nameIndex
	nodes     []node
	seats     []seat // by node; apart from nodes, since a neighbour is seldom asked for more
	freeNodes []int32
	nodeCount int
	edges     int
	indexes   hubIndexes
	blocks    *blocks // nil while the graph is small
	ledger    ledger
	unlinked  []int32 // nodes that lost an edge in this record, under a TTL

	communities []community // by label
	freeLabels  []int32
	scale       float64 // units per weight, a power of two
	volume, cut int64   // sums over all communities, in units

	active  []int32 // nodes waiting to vote
	orphans []int32 // nodes waiting for a parent
	due     []int32 // labels waiting for a review
	random  generator

	tracker
}

// node fills one cache line.
type node struct {
	arcs     []arc
	degree   int64 // weighted, in units
	slack    int64 // change against its label that it takes before it votes again
	rank     int64 // above its parent's
	parent   int32 // in its community's spanning tree; or root, or lost
	hub      int32 // slot in graph.indexes, or 0
	active   bool
	declared bool // by AddNode, so it outlives its edges
	frozen   bool // a Frozen may have its arcs
	_        [4]byte
}

// seat is where a node is in the partition.
type seat struct {
	label    int32 // none once the node is removed
	position int32 // among the community's members
}

// community is the nodes that share a label, announced or not.
type community struct {
	members []int32
	volume  int64 // sum of the members' degrees
	cut     int64 // weight that leaves it
	damage  int64 // change since its last review
	due     bool
	broken  bool // off another, and not yet reviewed
	rooted  bool // its spanning tree has a root
}

func newGraph(s *shared, name string) *graph {
	return &graph{
		shared:  s,
		name:    name,
		pace:    pace{clock: noTime, stepTime: noTime, windowEnd: noTime, recordTime: noTime},
		doubt:   doubt{leap: noTime},
		scale:   1,
		random:  generator(s.options.Seed),
		tracker: tracker{lives: make([]life, 1)},
	}
}

// release gives back the tables of a graph without nodes. Its counters stay, since steps and ids never repeat.
func (g *graph) release() {
	fresh := newGraph(g.shared, g.name)
	fresh.pace, fresh.random, fresh.lastID, fresh.seq = g.pace, g.random, g.lastID, g.seq
	fresh.doubt = doubt{leap: g.leap, run: g.run, behind: g.behind}
	*g = *fresh
}

// takeSlot returns a free index of the table, which it extends if there is none.
func takeSlot[T any](table *[]T, free *[]int32) int32 {
	if n := len(*free); n > 0 {
		slot := (*free)[n-1]
		*free = (*free)[:n-1]
		return slot
	}
	var zero T
	*table = append(withRoom(*table), zero)
	return int32(len(*table) - 1)
}

// withRoom doubles a full table where append would add a quarter, until that would waste much.
func withRoom[T any](table []T) []T {
	const mostDoubled = 256 << 10
	if n := len(table); n == cap(table) && n <= mostDoubled {
		return append(make([]T, 0, 2*n), table...)
	}
	return table
}

func (g *graph) findNode(name string) (int32, bool) {
	u, known := g.index.find(name, g.names)
	return u, known && g.seats[u].label != none
}

// addNode returns the node of that name; a new one is a community of its own.
func (g *graph) addNode(name string) int32 {
	u, known := g.index.find(name, g.names)
	if known && g.seats[u].label != none {
		return u
	}
	if !known {
		if u = takeSlot(&g.nodes, &g.freeNodes); int(u) == len(g.names) {
			g.names, g.seats, g.standings = append(withRoom(g.names), ""), append(withRoom(g.seats), seat{}), append(withRoom(g.standings), standing{})
		}
		// The name may be a small part of a large buffer.
		g.names[u] = strings.Clone(name)
		g.index.add(u, name)
	}
	g.nodes[u].parent = root
	label := g.newLabel()
	g.enter(u, label)
	g.communities[label].rooted = true
	g.countNodes(1)
	return u
}

// removeNode takes u out of the graph. It keeps its name and index until the step ends, when it is reported.
func (g *graph) removeNode(u int32) {
	n := &g.nodes[u]
	for len(n.arcs) > 0 {
		g.unlink(u, n.arcs[len(n.arcs)-1].to)
	}
	g.ledger.dropBundle(pairOf(u, u))
	g.leave(u)
	g.noteMove(u)
	g.resizeArcs(n, 0)
	*n = node{active: n.active, parent: root}
	g.countNodes(-1)
}

func (g *graph) countNodes(change int) {
	g.nodeCount += change
	g.stats.Nodes += change
}

// forget frees the index of a removed node.
func (g *graph) forget(u int32) {
	g.index.remove(g.names[u], g.names)
	g.names[u], g.standings[u] = "", standing{}
	g.freeNodes = append(g.freeNodes, u)
}

func (g *graph) newLabel() int32 {
	label := takeSlot(&g.communities, &g.freeLabels)
	if int(label) == len(g.lifeOf) {
		g.lifeOf = append(g.lifeOf, 0)
	}
	return label
}

func (g *graph) enter(u, label int32) {
	c := &g.communities[label]
	g.seats[u] = seat{label, int32(len(c.members))}
	c.members = append(c.members, u)
	g.noteMove(u)
}

func (g *graph) leave(u int32) {
	label, position := g.seats[u].label, g.seats[u].position
	c := &g.communities[label]
	last := c.members[len(c.members)-1]
	c.members[position], g.seats[last].position = last, position
	c.members = shrunk(c.members[:len(c.members)-1])
	g.seats[u].label = none
	if g.nodes[u].parent == root {
		c.rooted = false
	}
	if len(c.members) == 0 {
		c.damage, c.broken = 0, false
		g.freeLabels = append(g.freeLabels, label)
	}
}

// shrunk gives back the memory of a list that has lost most of its entries.
func shrunk[T any](list []T) []T {
	if isRoomy(list) {
		return append(make([]T, 0, 2*len(list)), list...)
	}
	return list
}

func isRoomy[T any](list []T) bool { return cap(list) > 64 && len(list) < cap(list)/4 }

// relabel moves u, whose arcs weigh toOld into the community it leaves and toNew into the other.
func (g *graph) relabel(u, label int32, toOld, toNew int64) {
	degree := g.nodes[u].degree
	from, to := &g.communities[g.seats[u].label], &g.communities[label]
	from.volume -= degree
	from.cut += 2*toOld - degree
	to.volume += degree
	to.cut += degree - 2*toNew
	g.cut += 2 * (toOld - toNew)
	g.leave(u)
	g.enter(u, label)
}

// weightsTo sums u's arcs into its own community and into another.
func (g *graph) weightsTo(u, label int32) (toOwn, toOther int64) {
	own := g.seats[u].label
	for _, a := range g.nodes[u].arcs {
		switch g.seats[a.to].label {
		case own:
			toOwn += g.units(a.weight)
		case label:
			toOther += g.units(a.weight)
		}
	}
	return toOwn, toOther
}

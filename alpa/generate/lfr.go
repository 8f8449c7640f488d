package generate

import (
	"fmt"
	"iter"
	"slices"
	"sync/atomic"

	"example.com/alpa/alpa"
)

// LFR streams a [Network] from nothing, an edge per step. Nodes are named from
// "1" by rising degree, and enter the truth with their first edge.
type LFR struct {
	Network

	// NodeByNode lets the nodes arrive in turn, each with its edges to those
	// before it. Otherwise the order is random.
	NodeByNode bool

	// Churn is a number of rounds that follow. Each replaces every edge at least
	// once, unless its community is too dense to offer another. Pairs of edges
	// exchange ends, which keeps the truth, the degrees and the mixing.
	Churn int
}

// DefaultLFR has the parameters of Han et al., PLoS ONE (2017), figure 8:
// 1,000 nodes in communities of 20 to 100, here at mixing 0.3.
func DefaultLFR() LFR {
	return LFR{Network: Network{
		Nodes: 1000, MeanDegree: 20, MaxDegree: 50, DegreeExponent: 2,
		MinSize: 20, MaxSize: 100, SizeExponent: 1, Mixing: 0.3, Seed: 1,
	}}
}

// Steps draws the graph and returns its stream. Time and memory are linear in the edges.
func (l LFR) Steps() (iter.Seq[Step], error) {
	if l.Churn < 0 {
		return nil, fmt.Errorf("churn %d is negative: use 0 or more rounds", l.Churn)
	}
	drawn, err := l.build()
	if err != nil {
		return nil, err
	}
	// Streaming uses the network up. Drawing it again spares the memory of a copy.
	var unused atomic.Pointer[network]
	unused.Store(drawn)
	return func(yield func(Step) bool) {
		net := unused.Swap(nil)
		if net == nil {
			net, _ = l.build() // the same draw passed above
		}
		l.stream(net, yield)
	}, nil
}

func (l LFR) stream(net *network, yield func(Step) bool) {
	r := newRecorder(l.Nodes, numbered)
	emit := func(op alpa.Op, e edge) bool {
		r.edge(op, e)
		r.place(e.u, net.community[e.u])
		r.place(e.v, net.community[e.v])
		return yield(r.finish())
	}
	order := net.inRandomOrder
	if l.NodeByNode {
		order = net.nodeByNode
	}
	for e := range order {
		if !emit(alpa.AddEdge, e) {
			return
		}
	}
	for u, neighbours := range net.graph {
		if len(neighbours) > 0 {
			continue
		}
		r.node(alpa.AddNode, int32(u))
		r.place(int32(u), net.community[u])
		if !yield(r.finish()) {
			return
		}
	}
	for range l.Churn {
		for op, e := range net.replaceEveryEdge {
			if !emit(op, e) {
				return
			}
		}
	}
}

// shuffledIndexes leaves the edges where they are, grouped by community.
func (n *network) shuffledIndexes() []int32 {
	indexes := sequence(0, len(n.edges))
	shuffle(n.random, indexes)
	return indexes
}

func (n *network) inRandomOrder(yield func(edge) bool) {
	for _, i := range n.shuffledIndexes() {
		if !yield(n.edges[i]) {
			return
		}
	}
}

func (n *network) nodeByNode(yield func(edge) bool) {
	for u, neighbours := range n.graph {
		slices.Sort(neighbours)
		for _, v := range neighbours {
			if int(v) < u && !yield(edge{int32(u), v}) {
				return
			}
		}
	}
}

// replaceEveryEdge is one round of churn.
func (n *network) replaceEveryEdge(yield func(alpa.Op, edge) bool) {
	replaced := make([]bool, len(n.edges))
	for _, i := range n.shuffledIndexes() {
		if replaced[i] {
			continue
		}
		j, b, ok := n.findExchange(n.edges[i], replaced)
		if !ok {
			continue
		}
		a := n.edges[i]
		n.edges[i], n.edges[j] = edge{a.u, b.v}, edge{b.u, a.v}
		replaced[i], replaced[j] = true, true
		n.graph.unlink(a)
		n.graph.unlink(b)
		n.graph.link(n.edges[i])
		n.graph.link(n.edges[j])
		if !yield(alpa.RemoveEdge, a) || !yield(alpa.AddEdge, n.edges[i]) ||
			!yield(alpa.RemoveEdge, b) || !yield(alpa.AddEdge, n.edges[j]) {
			return
		}
	}
}

// findExchange looks for an edge b, with its index, whose second end a can take
// for its own. Both are inside one community, or both are and stay between two.
func (n *network) findExchange(a edge, replaced []bool) (int, edge, bool) {
	c := n.community
	inner := c[a.u] == c[a.v]
	first, end := n.innerEdges(), len(n.edges)
	if inner {
		first, end = n.innerEnd[c[a.u]-1], n.innerEnd[c[a.u]]
	}
	for try := range maxRewirings {
		j := first + n.random.IntN(end-first)
		if replaced[j] && try < maxRewirings/8 { // prefer one that still awaits its turn
			continue
		}
		b := n.edges[j].eitherWay(n.random)
		if (inner || c[a.u] != c[b.v] && c[b.u] != c[a.v]) && n.graph.canLink(a.u, b.v) && n.graph.canLink(b.u, a.v) {
			return j, b, true
		}
	}
	return 0, edge{}, false
}

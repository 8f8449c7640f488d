package generate

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// Network describes a graph of Lancichinetti, Fortunato and Radicchi,
// Phys. Rev. E 78, 046110 (2008): degrees and community sizes follow power laws,
// and every node has the same share of its edges outside its community.
//
// The graph is simple, with weights of 1. Parameters are refused if it would miss
// MeanDegree by more than a tenth, or Mixing by more than 0.05.
type Network struct {
	Nodes          int
	MeanDegree     float64
	MaxDegree      int
	DegreeExponent float64 // P(degree) falls as degree^-DegreeExponent
	MinSize        int     // of a community
	MaxSize        int
	SizeExponent   float64
	Mixing         float64 // mu: the share of a node's edges that leave its community
	Seed           uint64
}

const (
	maxEdges    = 1_000_000_000 // keeps the indexes of nodes and stubs within 32 bits
	maxExponent = 10
)

func (n Network) validate() error {
	switch {
	case n.Nodes < 2:
		return fmt.Errorf("%d nodes make no graph: use 2 or more", n.Nodes)
	case n.MaxDegree < 1 || n.MaxDegree >= n.Nodes:
		return fmt.Errorf("maximum degree %d is out of range for %d nodes: use 1 to %d, or more nodes", n.MaxDegree, n.Nodes, n.Nodes-1)
	case !(n.MeanDegree >= 1 && n.MeanDegree <= float64(n.MaxDegree)):
		return fmt.Errorf("mean degree %v is out of range: use 1 up to the maximum degree, %d", n.MeanDegree, n.MaxDegree)
	case float64(n.Nodes)*n.MeanDegree > 2*maxEdges:
		return fmt.Errorf("%d nodes of mean degree %v have over %d edges: lower either", n.Nodes, n.MeanDegree, maxEdges)
	case !(n.DegreeExponent >= 0 && n.DegreeExponent <= maxExponent):
		return fmt.Errorf("degree exponent %v is out of range: use 0 to %d, usually 2 to 3", n.DegreeExponent, maxExponent)
	case !(n.SizeExponent >= 0 && n.SizeExponent <= maxExponent):
		return fmt.Errorf("size exponent %v is out of range: use 0 to %d, usually 1 to 2", n.SizeExponent, maxExponent)
	case !(n.Mixing >= 0 && n.Mixing <= 1):
		return fmt.Errorf("mixing %v is not a share: use 0 to 1", n.Mixing)
	case n.MinSize < 2 || n.MinSize > n.MaxSize || n.MaxSize > n.Nodes:
		return fmt.Errorf("community sizes %d to %d are out of range: use a range within 2 to the number of nodes, %d", n.MinSize, n.MaxSize, n.Nodes)
	case n.Nodes/n.MinSize <= (n.Nodes-1)/n.MaxSize:
		return fmt.Errorf("no communities of %d to %d members add up to %d nodes: widen the range of sizes", n.MinSize, n.MaxSize, n.Nodes)
	}
	return nil
}

// network is one draw of a Network. Nodes are numbered by rising degree.
type network struct {
	Network
	random         *rand.Rand
	degrees, sizes powerLaw
	graph          graph
	community      []int32   // by node
	members        [][]int32 // by community; none at index absent
	edges          []edge    // those inside community 1, 2 and so on, then those between communities
	innerEnd       []int     // by community, where its part of edges ends
}

func (n Network) build() (*network, error) {
	if err := n.validate(); err != nil {
		return nil, err
	}
	degrees, ok := powerLawWithMean(n.MeanDegree, n.MaxDegree, n.DegreeExponent)
	if !ok {
		return nil, fmt.Errorf("mean degree %v is too low for a power law up to %d: raise it or the degree exponent, or lower the maximum degree", n.MeanDegree, n.MaxDegree)
	}
	net := &network{
		Network: n, random: newRandom(n.Seed),
		degrees: degrees, sizes: powerLawBetween(n.MinSize, n.MaxSize, n.SizeExponent),
	}
	stubs := make([]stubCount, n.Nodes)
	for u := range stubs {
		stubs[u] = net.drawStubs(u, n.Nodes)
	}
	net.assign(stubs, net.drawSizes())
	net.connect(stubs)
	return net, net.checkFit()
}

// stubCount is a node's degree inside and outside its community.
type stubCount struct{ inner, outer int32 }

// drawStubs draws from the i-th of count equal slices of the degree law, so that
// even a small graph has the mean degree asked for.
func (n *network) drawStubs(i, count int) stubCount {
	degree := n.degrees.quantile((float64(i) + uniform(n.random)) / float64(count))
	outer := min(degree, roundAtRandom(n.random, n.Mixing*float64(degree)))
	return stubCount{int32(degree - outer), int32(outer)}
}

// drawSizes returns community sizes that add up to the nodes, largest first.
func (n *network) drawSizes() []int {
	var sizes []int
	missing := n.Nodes
	for missing > 0 {
		size := n.sizes.quantile(uniform(n.random))
		// Stop short if that is nearer, and the others have room for the rest.
		mayStop := (n.Nodes-1)/n.MaxSize < len(sizes)
		if mayStop && (2*missing < size || len(sizes) == n.Nodes/n.MinSize) {
			break
		}
		sizes = append(sizes, size)
		missing -= size
	}
	for i := 0; missing != 0; i = (i + 1) % len(sizes) {
		change := cmp.Compare(missing, 0)
		if size := sizes[i] + change; size >= n.MinSize && size <= n.MaxSize {
			sizes[i], missing = size, missing-change
		}
	}
	slices.Sort(sizes)
	slices.Reverse(sizes)
	return sizes
}

// assign gives each node a random free seat in a community that can hold its
// inner degree. The hardest to seat choose first, so nobody need be evicted.
func (n *network) assign(stubs []stubCount, sizes []int) {
	byInner := make([][]int32, n.MaxDegree+1)
	for u, s := range stubs {
		byInner[s.inner] = append(byInner[s.inner], int32(u))
	}
	n.community = make([]int32, n.Nodes)
	n.members = make([][]int32, len(sizes)+1)
	var seats []int32
	opened := 0
	for inner, nodes := range slices.Backward(byInner) {
		for _, u := range nodes {
			for opened < len(sizes) && (sizes[opened] > inner || len(seats) == 0) {
				seats = appendStubs(seats, int32(opened+1), sizes[opened])
				opened++
			}
			i, last := n.random.IntN(len(seats)), len(seats)-1
			c := seats[i]
			seats[i] = seats[last]
			seats = seats[:last]
			n.community[u], n.members[c] = c, append(n.members[c], u)
			if room := sizes[c-1] - 1; inner > room { // give up degree and keep the mixing
				outer := roundAtRandom(n.random, float64(stubs[u].outer)*float64(room)/float64(inner))
				stubs[u] = stubCount{int32(room), int32(outer)}
			}
		}
	}
}

func (n *network) connect(stubs []stubCount) {
	var all, outer int
	for _, s := range stubs {
		all, outer = all+int(s.inner+s.outer), outer+int(s.outer)
	}
	n.graph = make(graph, n.Nodes)
	n.edges = make([]edge, 0, all/2)
	n.innerEnd = make([]int, len(n.members))
	arcs := make([]int32, all) // a community's lists lie together, for the cache
	pending := make([]int32, 0, outer)
	for c, members := range n.members {
		for _, u := range members {
			degree := stubs[u].inner + stubs[u].outer
			n.graph[u], arcs = arcs[:0:degree], arcs[degree:]
			pending = appendStubs(pending, u, int(stubs[u].inner))
		}
		n.edges = n.graph.wire(n.random, n.edges, pending, nil)
		n.innerEnd[c], pending = len(n.edges), pending[:0]
	}
	for u, s := range stubs {
		pending = appendStubs(pending, int32(u), int(s.outer))
	}
	n.edges = n.graph.wire(n.random, n.edges, pending, n.community)
}

func (n *network) innerEdges() int { return n.innerEnd[len(n.innerEnd)-1] }

// checkFit refuses a graph that lost so many stubs that it is not the one asked for.
func (n *network) checkFit() error {
	degree := 2 * float64(len(n.edges)) / float64(n.Nodes)
	mixing := 1 - float64(n.innerEdges())/float64(max(1, len(n.edges)))
	if degree >= 0.9*n.MeanDegree && math.Abs(mixing-n.Mixing) <= 0.05 {
		return nil
	}
	remedy := "use larger communities or lower degrees"
	if mixing < n.Mixing-0.05 || n.Mixing == 1 {
		remedy = "use more nodes, smaller communities or less mixing"
	}
	return fmt.Errorf("the edges do not fit, giving mean degree %.1f and mixing %.2f for %v and %v: %s", degree, mixing, n.MeanDegree, n.Mixing, remedy)
}

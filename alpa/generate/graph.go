package generate

import (
	"math/rand/v2"
	"slices"
)

type edge struct{ u, v int32 }

// graph holds each node's neighbours. It is simple: no loop, no edge twice.
type graph [][]int32

func (g graph) canLink(u, v int32) bool {
	if len(g[v]) < len(g[u]) {
		u, v = v, u
	}
	return u != v && !slices.Contains(g[u], v)
}

func (g graph) link(e edge) {
	g[e.u] = append(g[e.u], e.v)
	g[e.v] = append(g[e.v], e.u)
}

func (g graph) unlink(e edge) {
	g.dropArc(e.u, e.v)
	g.dropArc(e.v, e.u)
}

func (g graph) dropArc(u, v int32) {
	last := len(g[u]) - 1
	g[u][slices.Index(g[u], v)] = g[u][last]
	g[u] = g[u][:last]
}

// Bounds on the search, since some degrees fit no simple graph.
const (
	maxDeals     = 16  // times that stubs without a partner are paired anew
	maxRewirings = 200 // tries for one edge
)

// wire pairs the stubs at random (the configuration model), links the pairs and
// appends them to edges. If side is not nil, ends must be on different sides.
// Stubs that find no partner are dropped, and the slice of stubs is overwritten.
func (g graph) wire(random *rand.Rand, edges []edge, stubs, side []int32) []edge {
	fits := func(u, v int32) bool { return (side == nil || side[u] != side[v]) && g.canLink(u, v) }
	first := len(edges)
	for range maxDeals {
		shuffle(random, stubs)
		misfits := stubs[:len(stubs)%2]
		for i := len(misfits); i < len(stubs); i += 2 {
			if e := (edge{stubs[i], stubs[i+1]}); fits(e.u, e.v) {
				g.link(e)
				edges = append(edges, e)
			} else {
				misfits = append(misfits, e.u, e.v)
			}
		}
		stubs = misfits
	}
	// One stub of a pair still left takes over an end of a random edge, which frees
	// the stub that was there, until the two free stubs fit. No degree changes.
	for i := 1; i < len(stubs); i += 2 {
		free := edge{stubs[i-1], stubs[i]}
		for try := 0; try < maxRewirings && len(edges) > first; try++ {
			free = edge{free.v, free.u}
			other := &edges[first+random.IntN(len(edges)-first)]
			old := other.eitherWay(random)
			if !fits(free.u, old.u) {
				continue
			}
			g.unlink(old)
			*other, free.u = edge{free.u, old.u}, old.v
			g.link(*other)
			if fits(free.u, free.v) {
				g.link(free)
				edges = append(edges, free)
				break
			}
		}
	}
	return edges
}

func (e edge) eitherWay(random *rand.Rand) edge {
	if random.IntN(2) == 0 {
		return edge{e.v, e.u}
	}
	return e
}

func appendStubs(stubs []int32, u int32, count int) []int32 {
	for range count {
		stubs = append(stubs, u)
	}
	return stubs
}

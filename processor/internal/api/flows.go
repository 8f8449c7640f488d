package api

import "example.com/alpa/alpa"

// mostArcs is how many one answer reads. Beyond that it reads a sample, so that the engine is not held up for long.
const mostArcs = 500_000

// flow is what a community's arcs add up to in one direction.
type flow struct {
	weight float64
	edges  int
}

// strideFor says that every so-manyth arc of the communities can be read.
func strideFor(communities ...alpa.Community) int {
	arcs := 0
	for _, c := range communities {
		for n := range c.Members() {
			arcs += n.Degree()
		}
	}
	return max((arcs+mostArcs-1)/mostArcs, 1)
}

// flowsOf sums a community's arcs by the community that they lead to. Its own edges count twice.
func flowsOf(c alpa.Community, stride int) map[int64]flow {
	flows, own := map[int64]flow{}, flow{}
	read := uint64(0)
	i := 0
	for n := range c.Members() {
		for ; i < n.Degree(); i += gap(read, stride) {
			read++
			other, weight := n.Neighbor(i)
			if id := other.Community(); id == c.ID() {
				own = own.plus(weight, stride)
			} else {
				flows[id] = flows[id].plus(weight, stride)
			}
		}
		i -= n.Degree()
	}
	flows[c.ID()] = own
	return flows
}

func (f flow) plus(weight float64, times int) flow {
	return flow{f.weight + weight*float64(times), f.edges + times}
}

// gap is the stride on average. An even one would read the same arc of each node in a regular graph.
func gap(read uint64, stride int) int {
	const goldenRatio = 0x9e3779b97f4a7c15
	return 1 + int((read*goldenRatio>>32)*uint64(2*stride-1)>>32)
}

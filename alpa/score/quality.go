package score

import "iter"

// Edge is an undirected edge. Edges between the same nodes add up. As in the
// engine, a self-loop or a weight that is not positive links nothing.
type Edge struct {
	Source, Target string
	Weight         float64
}

// Modularity is the sum over groups of inner/2m - resolution·(volume/2m)², where
// 2m is the sum of all weighted degrees (Newman and Girvan 2004; Reichardt and
// Bornholdt 2006). The usual resolution is 1. A node that the partition lacks is
// alone. A graph without edges scores 0.
func Modularity(edges iter.Seq[Edge], partition map[string]int64, resolution float64) float64 {
	f := newFlow(edges, partition)
	var q float64
	for _, g := range f.groups {
		share := g.volume / f.total
		q += (g.volume-g.cut)/f.total - float64(resolution*share*share)
	}
	return q
}

// CodeLength is the two-level map equation, in bits per step of a random walk;
// lower is better (Rosvall, Axelsson and Bergstrom 2009). With f(x) = x·log2(x),
// a group's exit rate q = cut/2m and a node's visit rate p = degree/2m, it is
//
//	f(Σq) - 2·Σf(q) - Σf(p) + Σf(q + volume/2m)
//
// A node that the partition lacks is alone. A graph without edges scores 0.
func CodeLength(edges iter.Seq[Edge], partition map[string]int64) float64 {
	f := newFlow(edges, partition)
	var length, exits float64
	for _, g := range f.groups {
		exit := g.cut / f.total
		exits += exit
		length += plogp(exit+g.volume/f.total) - 2*plogp(exit)
	}
	for _, n := range f.nodes {
		length -= plogp(n.degree / f.total)
	}
	return length + plogp(exits)
}

// flow has the weights that both scores need, in the order of the edges.
type flow struct {
	total  float64 // 2m
	nodes  []nodeFlow
	groups []groupFlow
}

type nodeFlow struct {
	group  int
	degree float64
}

type groupFlow struct{ volume, cut float64 }

func newFlow(edges iter.Seq[Edge], partition map[string]int64) flow {
	var f flow
	var numbering groups
	index := make(map[string]int, len(partition))
	// visit adds the weight to a node and returns its group.
	visit := func(node string, weight float64) int {
		i, known := index[node]
		if !known {
			i = len(f.nodes)
			index[node] = i
			f.nodes = append(f.nodes, nodeFlow{group: numbering.add(partition[node])})
		}
		group := f.nodes[i].group
		if group == len(f.groups) {
			f.groups = append(f.groups, groupFlow{})
		}
		f.nodes[i].degree += weight
		f.groups[group].volume += weight
		f.total += weight
		return group
	}
	for e := range edges {
		if e.Source == e.Target || !(e.Weight > 0) {
			continue
		}
		if a, b := visit(e.Source, e.Weight), visit(e.Target, e.Weight); a != b {
			f.groups[a].cut += e.Weight
			f.groups[b].cut += e.Weight
		}
	}
	return f
}

package alpa

import "iter"

// Edges yields each linked pair of a graph's nodes once, with the total weight
// between them. It includes the events of a step that has not ended.
func (e *Engine) Edges(graph string) iter.Seq2[[2]string, float64] {
	return func(yield func([2]string, float64) bool) {
		g := e.byName[graph]
		if g == nil {
			return
		}
		for u := range g.nodes {
			for _, a := range g.nodes[u].arcs {
				if int(a.to) > u && !yield([2]string{g.names[u], g.names[a.to]}, float64(a.weight)) {
					return
				}
			}
		}
	}
}

// Package score measures communities: against their graph, against another
// partition, and against planted life-cycle events.
//
// A partition maps nodes to communities. Community 0 means alone: each such node
// is a group of its own. Two partitions are compared on the nodes that both have.
// No result depends on the order of a map.
package score

import (
	"cmp"
	"math"
	"slices"
)

// overlap is the sparse contingency table of two partitions. The order of rows,
// columns and cells is arbitrary, so only order-free sums may be taken of them.
type overlap struct {
	nodes         int
	rows, columns []int // the sizes of the groups of each partition
	cells         []cell
}

type cell struct{ row, column, nodes int }

func newOverlap(a, b map[string]int64) overlap {
	var rows, columns groups
	var t overlap
	for node, inA := range a {
		if inB, ok := b[node]; ok {
			t.cells = append(t.cells, cell{rows.add(inA), columns.add(inB), 1})
		}
	}
	t.tally(rows, columns)
	return t
}

// tally turns a cell for each node into one for each row and column that share nodes.
func (t *overlap) tally(rows, columns groups) {
	t.nodes, t.rows, t.columns = len(t.cells), rows.sizes, columns.sizes
	slices.SortFunc(t.cells, func(x, y cell) int { return cmp.Or(x.row-y.row, x.column-y.column) })
	merged := t.cells[:0]
	for _, c := range t.cells {
		if last := len(merged) - 1; last >= 0 && merged[last].row == c.row && merged[last].column == c.column {
			merged[last].nodes++
		} else {
			merged = append(merged, c)
		}
	}
	t.cells = merged
}

func (t overlap) cellSizes() []int {
	sizes := make([]int, len(t.cells))
	for i, c := range t.cells {
		sizes[i] = c.nodes
	}
	return sizes
}

// groups numbers communities densely and counts their members.
type groups struct {
	index map[int64]int
	sizes []int
}

// add counts one more member and returns the number of its group.
func (g *groups) add(community int64) int {
	i, known := g.index[community]
	if !known {
		i, g.sizes = len(g.sizes), append(g.sizes, 0)
	}
	if !known && community != 0 {
		if g.index == nil {
			g.index = make(map[int64]int)
		}
		g.index[community] = i
	}
	g.sizes[i]++
	return i
}

// plogp is p·log2(p), with its limit at 0.
func plogp(p float64) float64 {
	if p <= 0 {
		return 0
	}
	return float64(p * math.Log2(p))
}

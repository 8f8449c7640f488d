package score

import (
	"container/heap"
	"math"
)

// Moved is the share of nodes that are in another group after than before, under
// the one-to-one renaming of groups that makes it smallest.
func Moved(before, after map[string]int64) float64 {
	t := newOverlap(before, after)
	if t.nodes == 0 {
		return 0
	}
	moved := t.nodes
	for _, c := range heaviestMatching(t) {
		moved -= c.nodes
	}
	return float64(moved) / float64(t.nodes)
}

// matcher is the Hungarian method in its shortest-path form (Jonker and Volgenant
// 1987) on a sparse table. A cell costs minus its nodes. Each row also has a
// column of its own at no cost, which stands for staying unmatched.
type matcher struct {
	cells   [][]cell // by row
	matched []cell   // by row
	columns []column
	reached []int // the columns that the current search has labelled
	queue   frontier
}

type column struct {
	row      int // matched to it, or unmatched
	price    int // the dual variable that keeps reduced costs from being negative
	distance int
	via      cell
}

const (
	unmatched = -1
	unreached = math.MaxInt
)

// heaviestMatching picks a cell for each row, no two in one column, with the most nodes in all.
func heaviestMatching(t overlap) []cell {
	m := matcher{
		cells:   make([][]cell, len(t.rows)),
		matched: make([]cell, len(t.rows)),
		columns: make([]column, len(t.columns)+len(t.rows)),
	}
	for i := range m.columns {
		m.columns[i] = column{row: unmatched, distance: unreached}
	}
	for _, c := range t.cells {
		m.cells[c.row] = append(m.cells[c.row], c)
	}
	for row := range m.cells {
		m.cells[row] = append(m.cells[row], cell{row, len(t.columns) + row, 0})
		m.augment(row, m.nearestFreeColumn(row))
	}
	return m.matched
}

// nearestFreeColumn is Dijkstra's search along alternating paths. It stops at the
// first free column, so it stays local when the partitions are alike.
func (m *matcher) nearestFreeColumn(row int) int {
	m.queue = m.queue[:0]
	m.relax(row, 0)
	for {
		next := heap.Pop(&m.queue).(candidate)
		switch c := m.columns[next.column]; {
		case next.distance > c.distance: // superseded
		case c.row == unmatched:
			return next.column
		default:
			m.relax(c.row, c.distance+m.matched[c.row].nodes+c.price)
		}
	}
}

func (m *matcher) relax(row, base int) {
	for _, via := range m.cells[row] {
		c := &m.columns[via.column]
		distance := base - via.nodes - c.price
		if distance >= c.distance {
			continue
		}
		if c.distance == unreached {
			m.reached = append(m.reached, via.column)
		}
		c.distance, c.via = distance, via
		heap.Push(&m.queue, candidate{via.column, distance, len(m.queue), c.row == unmatched})
	}
}

// augment updates the prices, and flips the path from the row to the free column.
func (m *matcher) augment(row, free int) {
	length := m.columns[free].distance
	for _, i := range m.reached {
		c := &m.columns[i]
		c.price += min(0, c.distance-length)
		c.distance = unreached
	}
	m.reached = m.reached[:0]
	for at := free; ; {
		via := m.columns[at].via
		m.columns[at].row = via.row
		at, m.matched[via.row] = m.matched[via.row].column, via
		if via.row == row {
			return
		}
	}
}

type candidate struct {
	column, distance int
	order            int
	free             bool
}

// frontier is a heap of columns by distance. Ties are the rule among small
// counts; taking a free column first, and else an early one, ends the search soon.
type frontier []candidate

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(c any)   { *f = append(*f, c.(candidate)) }

func (f frontier) Less(i, j int) bool {
	switch a, b := f[i], f[j]; {
	case a.distance != b.distance:
		return a.distance < b.distance
	case a.free != b.free:
		return a.free
	default:
		return a.order < b.order
	}
}

func (f *frontier) Pop() any {
	last := len(*f) - 1
	c := (*f)[last]
	*f = (*f)[:last]
	return c
}

package score

import (
	"maps"
	"slices"
)

// Match pairs communities of a with communities of b, one to one, so that the
// pairs share the most nodes. A community that finds no partner is left out.
func Match(a, b map[string]int64) map[int64]int64 {
	// Ties go by the order of rows and columns, so that must not be a map's.
	var t overlap
	var rows, columns groups
	for _, node := range slices.Sorted(maps.Keys(a)) {
		if a[node] != 0 && b[node] != 0 {
			t.cells = append(t.cells, cell{rows.add(a[node]), columns.add(b[node]), 1})
		}
	}
	t.tally(rows, columns)
	inB := make([]int64, len(t.columns))
	for community, column := range columns.index {
		inB[column] = community
	}
	matched, partners := heaviestMatching(t), map[int64]int64{}
	for community, row := range rows.index {
		if c := matched[row]; c.nodes > 0 {
			partners[community] = inB[c.column]
		}
	}
	return partners
}

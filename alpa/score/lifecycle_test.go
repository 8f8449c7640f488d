package score_test

import (
	"strings"
	"testing"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/alpa/score"
)

// Nodes are single letters here.
func join(community int64, nodes string) (memberships []alpa.Membership) {
	for _, node := range nodes {
		memberships = append(memberships, alpa.Membership{Node: string(node), Community: community, Removed: community == 0})
	}
	return memberships
}

func change(kind alpa.ChangeType, from, into []int64) []alpa.Change {
	sizes := func(communities []int64) (sizes []alpa.Size) {
		for _, c := range communities {
			sizes = append(sizes, alpa.Size{Community: c})
		}
		return sizes
	}
	return []alpa.Change{{Type: kind, From: sizes(from), Into: sizes(into)}}
}

// reports has two groups born, of which one splits, merges and splits again, and the other dies.
var reports = []alpa.Step{
	{Number: 1, Memberships: join(1, "abcdef"), Changes: change(alpa.Birth, nil, []int64{1})},
	{Number: 3, Memberships: join(2, "xyz"), Changes: change(alpa.Birth, nil, []int64{2})},
	{Number: 5, Memberships: join(3, "def"), Changes: change(alpa.Split, []int64{1}, []int64{1, 3})},
	{Number: 6, Memberships: join(1, "def"), Changes: change(alpa.Merge, []int64{1, 3}, []int64{1})},
	{Number: 7, Memberships: join(4, "def"), Changes: change(alpa.Split, []int64{1}, []int64{1, 4})},
	{Number: 9, Memberships: join(0, "xyz"), Changes: change(alpa.Death, []int64{2}, nil)},
}

func TestLifeCycleMatchesByTypeTimeAndMembers(t *testing.T) {
	for name, c := range map[string]struct {
		kind               alpa.ChangeType
		first, last, delay int64
		members            string
		reported, matched  int
	}{
		"a birth":                        {alpa.Birth, 3, 3, 0, "wxyz", 1, 1},
		"too early":                      {alpa.Birth, 4, 4, 9, "xyz", 1, 0},
		"too late":                       {alpa.Birth, 2, 2, 0, "xyz", 1, 0},
		"within the delay":               {alpa.Birth, 2, 2, 1, "xyz", 1, 1},
		"of others":                      {alpa.Birth, 3, 3, 0, "abx", 1, 0},
		"a fragment of a sudden birth":   {alpa.Birth, 3, 3, 0, "stuvwxyz", 1, 0},
		"the start of a gradual birth":   {alpa.Birth, 2, 8, 0, "stuvwxyz", 1, 1},
		"a death, by its former members": {alpa.Death, 9, 9, 0, "xyz", 1, 1},
		"a split reported twice":         {alpa.Split, 4, 8, 0, "abcdef", 2, 1},
		"a merge":                        {alpa.Merge, 6, 6, 0, "abcdef", 1, 1},
		"of another type":                {alpa.Grow, 6, 6, 0, "abcdef", 0, 0},
	} {
		event := generate.Planted{Type: c.kind, First: c.first, Last: c.last, Members: strings.Split(c.members, "")}
		want := score.Tally{Planted: 1, Reported: c.reported, Matched: c.matched}
		life := score.LifeCycle{Delay: c.delay}
		life.Plant(event)
		life.Observe(reports...)
		if got := life.Tally(c.kind); got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestTally(t *testing.T) {
	var sum score.Tally
	near(t, "precision of nothing", sum.Precision(), 1)
	near(t, "recall of nothing", sum.Recall(), 1)
	sum = score.Tally{Planted: 1, Reported: 4, Matched: 1}.Add(score.Tally{Planted: 3, Reported: 1, Matched: 1})
	near(t, "precision", sum.Precision(), 0.4)
	near(t, "recall", sum.Recall(), 0.5)
}

package generate_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
)

// sizesAmong lists the sizes of the communities of these nodes, smallest first.
func sizesAmong(nodes []string, truth map[string]int64) []int {
	all, sizes := communities(truth), map[int64]int{}
	for _, u := range nodes {
		if c, present := truth[u]; present {
			sizes[c] = len(all[c])
		}
	}
	return slices.Sorted(maps.Values(sizes))
}

func TestStoryPlantsWhatItSays(t *testing.T) {
	for seed := range uint64(5) {
		story := generate.DefaultStory()
		story.Seed, story.Names = seed, seed%2 == 0
		steps := slices.Collect(stepsOf(t, story))
		if len(steps) != 7 {
			t.Fatalf("%d steps, want a start and six events", len(steps))
		}
		w, struck := newWorld(t), map[string]bool{}
		w.apply(steps[0])
		for i, step := range steps[1:] {
			w.apply(step)
			p := step.Planted[0]
			if p.Type != story.Plot[i] || p.First != step.Number || p.Last != step.Number || step.Caption == "" {
				t.Fatalf("step %d plants a %s over %d to %d, captioned %q", step.Number, p.Type, p.First, p.Last, step.Caption)
			}
			before, after, n := sizesAmong(p.Members, steps[i].Truth()), sizesAmong(p.Members, step.Truth()), len(p.Members)
			if !fitsType(p.Type, before, after, n) {
				t.Errorf("%s of %d members turns sizes %v into %v", p.Type, n, before, after)
			}
			for _, u := range p.Members {
				if struck[u] {
					t.Fatalf("%s strikes %s again", p.Type, u)
				}
				struck[u] = true
			}
			for _, m := range step.Memberships {
				if !slices.Contains(p.Members, m.Node) {
					t.Errorf("%s moves the bystander %s", p.Type, m.Node)
				}
			}
			if degree, mixing := w.degreeAndMixing(); math.Abs(degree-20) > 2.5 || math.Abs(mixing-0.3) > 0.04 {
				t.Errorf("after the %s: mean degree %v, mixing %v", p.Type, degree, mixing)
			}
			if p.Type == alpa.Merge {
				checkEvenlyMixed(t, w, p.Members, steps[i].Truth())
			}
		}
	}
}

func fitsType(change alpa.ChangeType, before, after []int, members int) bool {
	whole := []int{members}
	switch change {
	case alpa.Birth:
		return len(before) == 0 && slices.Equal(after, whole)
	case alpa.Grow:
		return len(before) == 1 && slices.Equal(after, whole) && 4*members >= 5*before[0]
	case alpa.Split:
		return slices.Equal(before, whole) && len(after) == 2 && after[0]+after[1] == members
	case alpa.Death:
		return fitsType(alpa.Birth, after, before, members)
	case alpa.Shrink:
		return fitsType(alpa.Grow, after, before, members)
	default:
		return fitsType(alpa.Split, after, before, members)
	}
}

func checkEvenlyMixed(t *testing.T, w *world, members []string, before map[string]int64) {
	t.Helper()
	all := communities(before)
	across := w.density(all[before[members[0]]], all[before[members[len(members)-1]]])
	if ratio := across / w.density(members, members); math.Abs(ratio-1) > 0.1 {
		t.Errorf("the merged sides are linked %v times as densely as the whole", ratio)
	}
}

func TestGradualStoryIsTheSuddenOneAnEdgeAtATime(t *testing.T) {
	story := generate.DefaultStory()
	sudden := play(t, story)
	story.Gradual = true
	w, covered := newWorld(t), int64(1)
	for step := range stepsOf(t, story) {
		w.apply(step)
		edges := slices.DeleteFunc(step.Events, func(e alpa.Event) bool { return e.Op == alpa.RemoveNode })
		if step.Number > 1 && len(edges) != 1 {
			t.Fatalf("step %d has %d edges", step.Number, len(edges))
		}
		for _, p := range step.Planted {
			if p.First != covered+1 || p.First != step.Number {
				t.Errorf("the %s begins at %d, after an event that ended at %d", p.Type, p.First, covered)
			}
			covered = p.Last
		}
	}
	if covered != w.steps || !w.sameGraph(sudden) || !maps.Equal(w.truth, sudden.truth) {
		t.Errorf("events cover %d of %d steps, or the ends differ", covered, w.steps)
	}
}

func TestATownTiesOnlyNearCommunities(t *testing.T) {
	tiedPairs := func(town bool) int {
		story := generate.DefaultStory()
		story.Town, story.Names, story.Nodes = town, true, 2000
		play(t, story)
		opening, pairs := slices.Collect(stepsOf(t, story))[0], map[[2]int64]bool{}
		truth := opening.Truth()
		for _, e := range opening.Events {
			if a, b := truth[e.Source], truth[e.Target]; a != b {
				pairs[[2]int64{min(a, b), max(a, b)}] = true
			}
		}
		return len(pairs)
	}
	if town, mixed := tiedPairs(true), tiedPairs(false); town == 0 || 3*town > mixed {
		t.Errorf("%d pairs of communities are tied in a town, and %d otherwise", town, mixed)
	}
}

package generate_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/alpa/alpa/generate"
)

func sizesInOrder(step generate.Step) []int {
	sizes := make([]int, 4)
	for _, c := range step.Truth() {
		sizes[c-1]++
	}
	return sizes
}

func TestGranellTruthFollowsTheWave(t *testing.T) {
	for cycle, sizesByTime := range map[generate.Cycle]map[int][]int{
		generate.GrowShrink: {0: {32, 32, 32, 32}, 25: {16, 48, 48, 16}, 50: {32, 32, 32, 32}, 75: {48, 16, 16, 48}},
		generate.MergeSplit: {
			17: {32, 32, 64, 0}, 18: {32, 32, 32, 32}, 32: {32, 32, 32, 32}, 33: {64, 0, 32, 32},
			67: {64, 0, 32, 32}, 68: {32, 32, 32, 32}, 82: {32, 32, 32, 32}, 83: {32, 32, 64, 0},
		},
		generate.Mixed: {25: {32, 32, 16, 48}, 50: {64, 0, 32, 32}, 75: {32, 32, 48, 16}},
	} {
		steps := slices.Collect(stepsOf(t, generate.DefaultGranell(cycle)))
		for time, want := range sizesByTime {
			if got := sizesInOrder(steps[time]); !slices.Equal(got, want) {
				t.Errorf("%s at %d: sizes %v, want %v", cycle, time, got, want)
			}
		}
	}
}

func TestGranellPlantsEventsOverHalfPeriods(t *testing.T) {
	var got []string
	for step := range stepsOf(t, generate.DefaultGranell(generate.Mixed)) {
		for _, p := range step.Planted {
			got = append(got, fmt.Sprintf("%s %d-%d of %d", p.Type, p.First, p.Last, len(p.Members)))
		}
	}
	want := []string{
		"merge 2-51 of 64", "shrink 2-26 of 32", "grow 2-26 of 48", "grow 27-76 of 48", "shrink 27-76 of 48",
		"split 52-101 of 64", "shrink 77-101 of 48", "grow 77-101 of 32",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestGranellIsAPeriodicBlockModel(t *testing.T) {
	for _, cycle := range []generate.Cycle{generate.GrowShrink, generate.MergeSplit, generate.Mixed} {
		g := generate.DefaultGranell(cycle)
		g.Size, g.Period, g.Snapshots = 80, 4, 5
		start, w := newWorld(t), newWorld(t)
		for step := range stepsOf(t, g) {
			if w.apply(step); step.Number == 1 {
				start.apply(step)
			}
			if step.Number%2 == 0 && cycle != generate.GrowShrink {
				continue // halfway to a merge
			}
			members := communities(w.truth)
			for a := range members {
				for b := range members {
					want, tolerance := g.POut, 0.02
					if a == b {
						want, tolerance = g.PIn, 0.06
					}
					if got := w.density(members[a], members[b]); math.Abs(got-want) > tolerance {
						t.Errorf("%s, step %d: density %v between %d and %d, want %v", cycle, step.Number, got, a, b, want)
					}
				}
			}
		}
		if !w.sameGraph(start) {
			t.Errorf("%s: the graph differs after a period", cycle)
		}
	}
}

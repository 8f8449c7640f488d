package generate_test

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"testing"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
)

func TestLFRHasWhatWasAskedFor(t *testing.T) {
	for _, sizes := range [][2]int{{10, 50}, {20, 100}, {90, 125}} {
		for seed, mixing := range []float64{0, 0.1, 0.3, 0.6, 1} {
			lfr := generate.DefaultLFR()
			lfr.MinSize, lfr.MaxSize, lfr.Mixing, lfr.Seed = sizes[0], sizes[1], mixing, uint64(seed)
			w := play(t, lfr)
			if degree, got := w.degreeAndMixing(); len(w.truth) != 1000 || math.Abs(degree-20) > 0.7 || math.Abs(got-mixing) > 0.01 {
				t.Errorf("%+v: %d nodes, mean degree %v, mixing %v", lfr, len(w.truth), degree, got)
			}
			for _, members := range communities(w.truth) {
				if len(members) < sizes[0] || len(members) > sizes[1] {
					t.Errorf("%+v: a community of %d", lfr, len(members))
				}
			}
			off := 0
			for u, neighbours := range w.neighbours {
				if len(neighbours) > 50 {
					t.Errorf("%+v: a degree of %d", lfr, len(neighbours))
				}
				if math.Abs(float64(w.outerDegree(u))-mixing*float64(len(neighbours))) > 1.5 {
					off++
				}
			}
			if off > 10 {
				t.Errorf("%+v: %d nodes have a mixing of their own", lfr, off)
			}
		}
	}
}

func TestLFRMixesTwoCommunities(t *testing.T) {
	lfr := generate.DefaultLFR()
	lfr.MinSize, lfr.MaxSize = 500, 500
	if _, mixing := play(t, lfr).degreeAndMixing(); math.Abs(mixing-0.3) > 0.02 {
		t.Errorf("mixing %v, want 0.3", mixing)
	}
}

// exponent estimates a power law's exponent from the counts in two octaves,
// whose ratio is 2^(exponent-1).
func exponent(values []int, lowest int) float64 {
	var lower, upper float64
	for _, v := range values {
		if v >= lowest && v < 2*lowest {
			lower++
		} else if v >= 2*lowest && v < 4*lowest {
			upper++
		}
	}
	return 1 + math.Log2(lower/upper)
}

func TestLFRFollowsPowerLaws(t *testing.T) {
	lfr := generate.DefaultLFR()
	lfr.Nodes, lfr.MeanDegree, lfr.DegreeExponent, lfr.SizeExponent = 40000, 8, 2.5, 1.5
	var sizes []int
	var last generate.Step
	degree := map[string]int{}
	for last = range stepsOf(t, lfr) {
		degree[last.Events[0].Source]++
		degree[last.Events[0].Target]++
	}
	degrees := slices.Collect(maps.Values(degree))
	for _, members := range communities(last.Truth()) {
		sizes = append(sizes, len(members))
	}
	if got := exponent(degrees, 12); math.Abs(got-2.5) > 0.1 {
		t.Errorf("degree exponent %v, want 2.5", got)
	}
	if got := exponent(sizes, 22); math.Abs(got-1.5) > 0.25 {
		t.Errorf("size exponent %v, want 1.5", got)
	}
}

func TestLFRNodeByNodeIsTheSameGraphSorted(t *testing.T) {
	lfr := generate.DefaultLFR()
	inRandomOrder := play(t, lfr)
	lfr.NodeByNode = true
	if w := play(t, lfr); !w.sameGraph(inRandomOrder) || !maps.Equal(w.truth, inRandomOrder.truth) {
		t.Error("the order changed the graph or its truth")
	}
	previous := 0
	for step := range stepsOf(t, lfr) {
		source, _ := strconv.Atoi(step.Events[0].Source)
		if source < previous {
			t.Fatalf("node %d after node %d", source, previous)
		}
		if target, _ := strconv.Atoi(step.Events[0].Target); target > source {
			t.Fatalf("node %d links to %d, which has not arrived", source, target)
		}
		previous = source
	}
}

func TestChurnReplacesEveryEdgeAndKeepsTheStructure(t *testing.T) {
	lfr := generate.DefaultStory().Network
	before := play(t, generate.LFR{Network: lfr})
	after, kept := newWorld(t), play(t, generate.LFR{Network: lfr})
	for step := range stepsOf(t, generate.LFR{Network: lfr, Churn: 1}) {
		after.apply(step)
		if e := step.Events[0]; e.Op == alpa.RemoveEdge {
			kept.change(e)
		}
	}
	if !maps.Equal(before.truth, after.truth) {
		t.Error("the truth changed")
	}
	for u, neighbours := range before.neighbours {
		if len(after.neighbours[u]) != len(neighbours) || after.outerDegree(u) != before.outerDegree(u) {
			t.Errorf("the inner or outer degree of %s changed", u)
		}
		if len(kept.neighbours[u]) > 0 {
			t.Errorf("edges from %s to %v were never removed", u, kept.neighbours[u])
		}
	}
}

func TestChurnLeavesCliquesAlone(t *testing.T) {
	cliques := generate.LFR{Network: generate.Network{Nodes: 12, MeanDegree: 3, MaxDegree: 3, MinSize: 4, MaxSize: 4}, Churn: 3}
	if w := play(t, cliques); w.steps != 18 {
		t.Errorf("%d steps, want the 18 edges of three 4-cliques", w.steps)
	}
}

func BenchmarkLFRMillionEdges(b *testing.B) {
	lfr := generate.DefaultLFR()
	lfr.Nodes = 100_000
	for b.Loop() {
		for step := range stepsOf(b, lfr) {
			_ = step
		}
	}
}

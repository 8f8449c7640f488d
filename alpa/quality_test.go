package alpa_test

import (
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/alpa/score"
)

// These are quick versions of the measurements in docs/quality.md.

var guarded = []alpa.Method{alpa.Map, alpa.Modularity}

// watcher feeds an engine one event at a time, and counts what it tells.
type watcher struct {
	t      *testing.T
	engine *alpa.Engine
	random *rand.Rand
	told   map[alpa.ChangeType]int
}

func watch(t *testing.T, method alpa.Method, seed uint64) *watcher {
	engine, err := alpa.New(alpa.Options{Method: method, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return &watcher{t, engine, rand.New(rand.NewPCG(seed, 0)), map[alpa.ChangeType]int{}}
}

func (w *watcher) step(events ...alpa.Event) []alpa.Step {
	steps, err := w.engine.Apply(events...)
	if err != nil {
		w.t.Fatal(err)
	}
	for _, change := range steps[0].Changes {
		w.told[change.Type]++
	}
	return steps
}

func (w *watcher) shuffled(events []alpa.Event) {
	for _, i := range w.random.Perm(len(events)) {
		w.step(events[i])
	}
}

func (w *watcher) partition() map[string]int64 { return maps.Collect(w.engine.Memberships("")) }

func (w *watcher) stream(source interface {
	Steps() (iter.Seq[generate.Step], error)
}) iter.Seq[generate.Step] {
	steps, err := source.Steps()
	if err != nil {
		w.t.Fatal(err)
	}
	return steps
}

// nmiOn is the NMI at the end of an LFR stream whose weights are all the given one.
func (w *watcher) nmiOn(l generate.LFR, weight float64) float64 {
	var last generate.Step
	for last = range w.stream(l) {
		for _, e := range last.Events {
			e.Weight = weight
			w.step(e)
		}
	}
	return score.NMI(last.Truth(), w.partition())
}

func lfr(mixing float64, seed uint64) generate.LFR {
	l := generate.DefaultLFR()
	l.Mixing, l.Seed = mixing, seed
	return l
}

// edgesWhere links the pairs of n nodes for which linked holds.
func edgesWhere(n int, op alpa.Op, linked func(u, v int) bool) (events []alpa.Event) {
	for u := range n {
		for v := range u {
			if linked(u, v) {
				events = append(events, alpa.Event{Op: op, Source: fmt.Sprint(u), Target: fmt.Sprint(v), Weight: 1})
			}
		}
	}
	return events
}

func TestMapFindsLFRCommunitiesAtAnyScaleOfWeights(t *testing.T) {
	t.Parallel()
	for _, weight := range []float64{1, 1000, 0.001, 1e-25, 1e25} {
		var mean float64
		for seed := range uint64(5) {
			mean += watch(t, alpa.Map, seed).nmiOn(lfr(0.6, seed), weight) / 5
		}
		if mean < 0.98 {
			t.Errorf("weight %v: NMI %.3f", weight, mean)
		}
	}
}

func TestMapSolvesThePapersOtherLFRScenarios(t *testing.T) {
	t.Parallel()
	// Infomap's means are 0.999, 0.995 and 0.991.
	for _, c := range []struct {
		nodes, minSize int
		mixing, want   float64
	}{{1000, 10, 0.6, 0.989}, {5000, 10, 0.7, 0.985}, {5000, 20, 0.7, 0.981}} {
		l := lfr(c.mixing, 1)
		l.Nodes, l.MinSize, l.MaxSize = c.nodes, c.minSize, 5*c.minSize
		if nmi := watch(t, alpa.Map, 1).nmiOn(l, 1); nmi < c.want {
			t.Errorf("%+v: NMI %.3f", c, nmi)
		}
	}
}

// sparseChurn stands in for the public series, which cannot be shipped. It returns the final modularity,
// and the mean share of nodes moved per 225 events, which is 3% of the edges.
func (w *watcher) sparseChurn(weight float64) (modularity, moved float64) {
	l := lfr(0.3, 1)
	l.Nodes, l.MeanDegree, l.Churn = 3000, 5, 1
	edges, days := map[score.Edge]bool{}, 0.0
	var before map[string]int64
	for step := range w.stream(l) {
		e := step.Events[0]
		e.Weight = weight
		w.step(e)
		edge := score.Edge{Source: min(e.Source, e.Target), Target: max(e.Source, e.Target), Weight: 1}
		if edges[edge] = true; e.Op != alpa.AddEdge {
			delete(edges, edge)
		}
		if e.Op == alpa.RemoveEdge && before == nil {
			before = w.partition()
			clear(w.told)
		}
		if before != nil && step.Number%225 == 0 {
			now := w.partition()
			before, moved, days = now, moved+score.Moved(before, now), days+1
		}
	}
	return score.Modularity(maps.Keys(edges), w.partition(), 1), moved / days
}

func TestASparseGraphInChurnStaysNearARerunAndCalm(t *testing.T) {
	t.Parallel()
	// The reruns are igraph's Leiden and Infomap, from: go run ./integration/quality -only sparse -seeds 1
	for method, rerun := range map[alpa.Method]float64{alpa.Modularity: 0.6985, alpa.Map: 0.6799} {
		for _, weight := range []float64{1, 1000, 0.001} {
			w := watch(t, method, 1)
			if modularity, moved := w.sparseChurn(weight); modularity < rerun-0.01 || moved > 0.015 || w.told[alpa.Split] > 30 {
				t.Errorf("%s, weight %v: modularity %.4f, %.2f%% moved, %v", method, weight, modularity, 100*moved, w.told)
			}
		}
	}
}

// As in a school, nearly all pairs meet, and only how often tells the classes.
func TestMapFindsClassesInSummedContacts(t *testing.T) {
	t.Parallel()
	const pupils, class = 240, 24
	truth := map[string]int64{}
	for u := range pupils {
		truth[fmt.Sprint(u)] = int64(1 + u/class)
	}
	w := watch(t, alpa.Map, 1)
	w.engine, _ = alpa.New(alpa.Options{SumRepeats: true})
	for range 60000 {
		u, v := w.random.IntN(pupils), w.random.IntN(pupils)
		if w.random.IntN(10) < 6 {
			v = u/class*class + v%class
		}
		w.step(alpa.Event{Source: fmt.Sprint(u), Target: fmt.Sprint(v), Weight: 1})
	}
	if nmi := score.NMI(truth, w.partition()); nmi < 0.98 {
		t.Errorf("NMI %.3f", nmi)
	}
}

func TestNoDriftAfterEveryEdgeIsReplacedTenTimes(t *testing.T) {
	t.Parallel()
	l := lfr(0.5, 1)
	fresh := watch(t, alpa.Map, 1).nmiOn(l, 1)
	l.Churn = 10
	if worn := watch(t, alpa.Map, 1).nmiOn(l, 1); worn < fresh-0.01 {
		t.Errorf("NMI %.3f, and %.3f before the churn", worn, fresh)
	}
}

func TestPaperFindsLFRCommunitiesNodeByNode(t *testing.T) {
	t.Parallel()
	l := lfr(0.5, 1)
	l.NodeByNode = true
	if nmi := watch(t, alpa.Paper, 1).nmiOn(l, 1); nmi < 0.95 {
		t.Errorf("NMI %.3f", nmi)
	}
	figure4 := watch(t, alpa.Paper, 1)
	figure4.nmiOn(generate.LFR{Network: generate.DefaultStory().Network, NodeByNode: true}, 1)
	if found := figure4.engine.Stats().Communities; found != 9 {
		t.Errorf("%d communities on the network of figure 4, want 9", found)
	}
}

func TestGranellCyclesAreFollowedWithoutFlapping(t *testing.T) {
	t.Parallel()
	for cycle, want := range map[generate.Cycle]struct {
		nmi     float64
		planted int
	}{generate.GrowShrink: {0.995, 0}, generate.MergeSplit: {0.82, 4}, generate.Mixed: {0.94, 2}} {
		const seeds = 5
		var nmi float64
		for seed := range uint64(seeds) {
			benchmark, w := generate.DefaultGranell(cycle), watch(t, alpa.Map, seed)
			benchmark.Seed = seed
			for step := range w.stream(benchmark) {
				if w.shuffled(step.Events); step.Number == 1 {
					clear(w.told)
				}
				nmi += score.NMI(step.Truth(), w.partition()) / float64(seeds*benchmark.Snapshots)
			}
			if w.told[alpa.Split]+w.told[alpa.Merge] > 3*want.planted {
				t.Errorf("%s, seed %d: %v", cycle, seed, w.told)
			}
		}
		if nmi < want.nmi {
			t.Errorf("%s: mean NMI %.3f, want %v", cycle, nmi, want.nmi)
		}
	}
}

func TestPlantedEventsAreToldAndNoOthers(t *testing.T) {
	t.Parallel()
	for _, method := range guarded {
		var tally score.Tally
		for seed := range uint64(10) {
			story, w := generate.DefaultStory(), watch(t, method, seed)
			story.Seed = seed
			var lifeCycle score.LifeCycle
			for step := range w.stream(story) {
				lifeCycle.Plant(step.Planted...)
				before := w.partition()
				lifeCycle.Observe(w.step(step.Events...)...)
				for node, id := range w.partition() {
					if step.Number > 1 && id != before[node] && !slices.Contains(step.Planted[0].Members, node) {
						t.Errorf("%s, seed %d: the %s took node %s from %d to %d", method, seed, step.Planted[0].Type, node, before[node], id)
					}
				}
			}
			tally = tally.Add(lifeCycle.Tally(alpa.Birth, alpa.Death, alpa.Split, alpa.Merge))
		}
		if tally.Planted != 40 || tally.Precision() < 0.95 || tally.Recall() < 0.95 {
			t.Errorf("%s: %+v", method, tally)
		}
	}
}

func TestACliqueWhoseHalvesPartSplitsOnce(t *testing.T) {
	t.Parallel()
	for _, method := range guarded {
		for seed := range uint64(50) {
			w := watch(t, method, seed)
			w.step(edgesWhere(20, alpa.AddEdge, func(int, int) bool { return true })...)
			clear(w.told)
			w.shuffled(edgesWhere(20, alpa.RemoveEdge, func(u, v int) bool { return u/10 != v/10 }))
			if !maps.Equal(w.told, map[alpa.ChangeType]int{alpa.Split: 1}) || w.engine.Stats().Communities != 2 {
				t.Errorf("%s, seed %d: %v", method, seed, w.told)
			}
		}
	}
}

func TestANewcomerJoinsItsNeighbourInALargeGraph(t *testing.T) {
	t.Parallel()
	for _, method := range guarded {
		w := watch(t, method, 1)
		w.step(edgesWhere(600, alpa.AddEdge, func(u, v int) bool { return u/200 == v/200 })...)
		w.step(alpa.Event{Source: "leaf", Target: "0", Weight: 1})
		w.shuffled([]alpa.Event{{Source: "a", Target: "b", Weight: 1}, {Source: "b", Target: "c", Weight: 1}})
		if p := w.partition(); p["leaf"] != p["0"] || p["a"] != 4 || p["b"] != 4 || p["c"] != 4 {
			t.Errorf("%s: communities %d for node 0, %d for its leaf, and %d, %d, %d for a path", method, p["0"], p["leaf"], p["a"], p["b"], p["c"])
		}
	}
}

func TestShapesWithoutStructureEndAndSayLittle(t *testing.T) {
	t.Parallel()
	r := rand.New(rand.NewPCG(1, 1))
	for name, shape := range map[string]struct {
		events          []alpa.Event
		mostCommunities int
		mostPerEdge     float64 // life-cycle events
	}{
		"random":    {edgesWhere(500, alpa.AddEdge, func(int, int) bool { return r.IntN(25) == 0 }), 25, 0.15},
		"star":      {edgesWhere(1000, alpa.AddEdge, func(_, v int) bool { return v == 0 }), 1, 0.03},
		"clique":    {edgesWhere(60, alpa.AddEdge, func(int, int) bool { return true }), 1, 0.1},
		"bipartite": {edgesWhere(80, alpa.AddEdge, func(u, v int) bool { return u%2 != v%2 }), 5, 0.1},
		// Stretches of a path are communities by both objectives.
		"path": {edgesWhere(1000, alpa.AddEdge, func(u, v int) bool { return u == v+1 }), 150, 0.5},
	} {
		for _, method := range guarded {
			for seed := range uint64(5) {
				w, told := watch(t, method, seed), 0
				w.shuffled(shape.events)
				w.step(alpa.Event{Op: alpa.Tick})
				for _, count := range w.told {
					told += count
				}
				if found := w.engine.Stats().Communities; found > shape.mostCommunities || float64(told) > shape.mostPerEdge*float64(len(shape.events)) {
					t.Errorf("%s, %s, seed %d: %d communities after %v for %d edges", name, method, seed, found, w.told, len(shape.events))
				}
			}
		}
	}
}

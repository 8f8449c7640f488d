package main

import (
	"iter"
	"maps"
	"math/rand/v2"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/alpa/score"
)

// follower is an engine that settles after every event.
type follower struct {
	engine *alpa.Engine
	random *rand.Rand
	told   map[alpa.ChangeType]int
	last   graph
	weight float64 // by which each edge's is multiplied
}

// newFollower announces every group if minSize is 1, which shows the whole partition.
func newFollower(method alpa.Method, minSize int, seed uint64) *follower {
	return &follower{
		engine: must(alpa.New(alpa.Options{Method: method, MinSize: minSize, Seed: seed})),
		random: rand.New(rand.NewPCG(seed, 0)), told: map[alpa.ChangeType]int{}, weight: 1,
	}
}

func (f *follower) inOrder(events []alpa.Event) {
	for _, e := range events {
		e.Weight *= f.weight
		for _, change := range must(f.engine.Apply(e))[0].Changes {
			f.told[change.Type]++
		}
	}
}

func (f *follower) partition() partition { return maps.Collect(f.engine.Memberships("")) }

// reach goes from the last graph to the next.
func (f *follower) reach(next graph) {
	f.inOrder(changes(f.last, next, f.random))
	f.last = next
}

// changes are the single edges between two graphs in random order, then the removal of the nodes left bare.
func changes(last, next graph, random *rand.Rand) []alpa.Event {
	gone, nodes := make(map[score.Edge]bool, len(last)), make(map[string]bool, len(next))
	for _, e := range last {
		gone[e] = true
	}
	var edges, bare []alpa.Event
	for _, e := range next {
		if nodes[e.Source], nodes[e.Target] = true, true; !gone[e] {
			edges = append(edges, alpa.Event{Source: e.Source, Target: e.Target, Weight: e.Weight})
		}
		delete(gone, e)
	}
	for _, e := range last {
		if !gone[e] {
			continue
		}
		edges = append(edges, alpa.Event{Op: alpa.RemoveEdge, Source: e.Source, Target: e.Target})
		for _, node := range [...]string{e.Source, e.Target} {
			if !nodes[node] {
				nodes[node], bare = true, append(bare, alpa.Event{Op: alpa.RemoveNode, Source: node})
			}
		}
	}
	return append(shuffled(edges, random), bare...)
}

func shuffled(events []alpa.Event, random *rand.Rand) []alpa.Event {
	events = slices.Clone(events)
	random.Shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
	return events
}

// course is how a series of partitions did, as means over the snapshots.
type course struct{ modularity, moved float64 }

func courseOf(series []graph, partitionAt func(i int) partition) (c course) {
	var before partition
	for i, g := range series {
		now := partitionAt(i)
		if c.modularity += score.Modularity(slices.Values(g), now, 1) / float64(len(series)); i > 0 {
			c.moved += score.Moved(before, now) / float64(len(series)-1)
		}
		before = now
	}
	return c
}

func (f *follower) follow(series []graph) course {
	return courseOf(series, func(i int) partition {
		f.reach(series[i])
		return f.partition()
	})
}

// play applies a generated stream, and returns its final graph and truth.
func (f *follower) play(steps iter.Seq[generate.Step]) (graph, partition) {
	var last generate.Step
	var rows [][]string
	present := map[[2]string]bool{}
	for last = range steps {
		f.inOrder(last.Events)
		for _, e := range last.Events {
			present[[2]string{min(e.Source, e.Target), max(e.Source, e.Target)}] = e.Op == alpa.AddEdge
			rows = append(rows, []string{min(e.Source, e.Target), max(e.Source, e.Target)})
		}
	}
	return graphOf(slices.DeleteFunc(rows, func(row []string) bool { return !present[[2]string(row)] }), 0, false), last.Truth()
}

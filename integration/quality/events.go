package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"strconv"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/alpa/score"
)

func granellTable() {
	heading("Granell, `map`", "Mean NMI", "Splits and merges", "Planted")
	for _, cycle := range []generate.Cycle{generate.GrowShrink, generate.MergeSplit, generate.Mixed} {
		ours := means(func(seed uint64) []float64 {
			benchmark, f := generate.DefaultGranell(cycle), newFollower(alpa.Map, 3, seed)
			benchmark.Seed = seed
			var nmi, planted float64
			for step := range must(benchmark.Steps()) {
				if f.inOrder(shuffled(step.Events, f.random)); step.Number == 1 {
					clear(f.told) // the start is not part of the cycle
				}
				nmi += score.NMI(step.Truth(), f.partition()) / float64(benchmark.Snapshots)
				for _, p := range step.Planted {
					if p.Type == alpa.Split || p.Type == alpa.Merge {
						planted++
					}
				}
			}
			return []float64{nmi, float64(f.told[alpa.Split] + f.told[alpa.Merge]), planted}
		})
		fmt.Printf("| %s | %.3f | %.1f | %.0f |\n", cycle, ours[0], ours[1], ours[2])
	}
}

func storyTable() {
	heading("Stories", "Method", "Precision", "Recall", "Untouched communities that lost their id")
	for _, gradual := range []bool{false, true} {
		for _, method := range []alpa.Method{alpa.Map, alpa.Modularity} {
			var tally score.Tally
			renamed := 0
			for seed := range uint64(50) {
				story := generate.DefaultStory()
				story.Seed, story.Gradual = seed, gradual
				one, lost := followStory(story, method)
				tally, renamed = tally.Add(one), renamed+lost
			}
			pace := map[bool]string{false: "A step per planted event", true: "A step per edge"}[gradual]
			fmt.Printf("| %s | `%s` | %.3f | %.3f | %d |\n", pace, method, tally.Precision(), tally.Recall(), renamed)
		}
	}
}

func followStory(story generate.Story, method alpa.Method) (tally score.Tally, renamed int) {
	engine := must(alpa.New(alpa.Options{Method: method, Seed: story.Seed}))
	var (
		lifeCycle score.LifeCycle
		before    partition
		latest    []generate.Planted
	)
	for step := range must(story.Steps()) {
		if len(step.Planted) > 0 {
			before, latest = maps.Collect(engine.Memberships("")), step.Planted
		}
		lifeCycle.Plant(step.Planted...)
		lifeCycle.Observe(must(engine.Apply(step.Events...))...)
		if len(latest) > 0 && step.Number == latest[0].Last {
			renamed += lostIDs(before, maps.Collect(engine.Memberships("")), latest)
		}
	}
	return lifeCycle.Tally(alpa.Birth, alpa.Death, alpa.Split, alpa.Merge), renamed
}

// lostIDs counts the communities that no planted event touches, and most of whose members have another id afterwards.
func lostIDs(before, after partition, planted []generate.Planted) (lost int) {
	lead := map[int64]int{}
	for node, id := range before {
		if after[node] == id {
			lead[id]++
		} else {
			lead[id]--
		}
	}
	for _, p := range planted {
		for _, node := range p.Members {
			delete(lead, before[node])
		}
	}
	for _, kept := range lead {
		if kept <= 0 {
			lost++
		}
	}
	return lost
}

func graphWhere(nodes int, linked func(u, v int) bool) graph {
	var rows [][]string
	for u := range nodes {
		for v := range u {
			if linked(u, v) {
				rows = append(rows, []string{strconv.Itoa(u), strconv.Itoa(v)})
			}
		}
	}
	return graphOf(rows, 0, false)
}

func shapeTable() {
	heading("Communities at the end; events on the way", "Edges", "`map`", "`modularity`")
	random := rand.New(rand.NewPCG(1, 1))
	for _, shape := range []struct {
		name string
		graph
	}{
		{"Random, 500 nodes", graphWhere(500, func(int, int) bool { return random.IntN(25) == 0 })},
		{"Star", graphWhere(1000, func(_, v int) bool { return v == 0 })},
		{"Path", graphWhere(1000, func(u, v int) bool { return u == v+1 })},
		{"Clique", graphWhere(60, func(int, int) bool { return true })},
		{"Complete bipartite", graphWhere(80, func(u, v int) bool { return u%2 != v%2 })},
	} {
		fmt.Printf("| %s | %d |", shape.name, len(shape.graph))
		for _, method := range []alpa.Method{alpa.Map, alpa.Modularity} {
			both := means(func(seed uint64) []float64 {
				f, told := newFollower(method, 3, seed), 0
				f.reach(shape.graph)
				for _, count := range f.told {
					told += count
				}
				return []float64{float64(f.engine.Stats().Communities), float64(told)}
			})
			fmt.Printf(" %.1f; %.0f |", both[0], both[1])
		}
		fmt.Println()
	}
}

package main

import (
	"fmt"
	"maps"
	"slices"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/alpa/score"
)

func modularityTable() {
	heading("Series", "`modularity`", "moved", "Leiden", "moved", "The sketch", "moved")
	for _, work := range []struct {
		name   string
		series []graph
	}{
		{"AS-733, daily", as733()},
		{"Oregon, weekly", snapshots(inData("oregon-1/*.gz"))},
		{"CollegeMsg, 14 days, daily", windows("collegemsg/CollegeMsg.txt.gz", 14, 1)},
		{"MathOverflow, 180 days, every 30", windows("sx-mathoverflow/sx-mathoverflow.txt.gz", 180, 30)},
	} {
		ours := means(func(seed uint64) []float64 {
			c := newFollower(alpa.Modularity, 1, seed).follow(work.series)
			return []float64{c.modularity, c.moved}
		})
		peer := rerunCourse("leiden", work.series)
		fmt.Printf("| %s | %.4f | %.2f%% | %.4f | %.1f%% | %s |\n", work.name, ours[0], 100*ours[1], peer.modularity, 100*peer.moved, sketchCells(work.series))
	}
}

func rerunCourse(method string, series []graph) course {
	found := rerun(method, series...)
	return courseOf(series, func(i int) partition { return found[i] })
}

func dblpTable() {
	heading("Graph", "`modularity`", "as one step", "Leiden")
	series := snapshots(inData("com-dblp/dblp.csv.gz"))
	ours := means(func(seed uint64) []float64 {
		whole := newFollower(alpa.Modularity, 1, seed)
		must(whole.engine.Apply(changes(nil, series[0], whole.random)...))
		return []float64{newFollower(alpa.Modularity, 1, seed).follow(series).modularity, score.Modularity(slices.Values(series[0]), whole.partition(), 1)}
	})
	fmt.Printf("| DBLP | %.4f | %.4f | %.4f |\n", ours[0], ours[1], rerunCourse("leiden", series).modularity)
}

func stabilityTable() {
	heading("AS-733", "Modularity", "Moved per day", "Splits", "Merges")
	ours := means(func(seed uint64) []float64 {
		f := newFollower(alpa.Map, 3, seed)
		c := f.follow(as733())
		return []float64{c.modularity, c.moved, float64(f.told[alpa.Split]), float64(f.told[alpa.Merge])}
	})
	fmt.Printf("| `map` | %.4f | %.2f%% | %.0f | %.0f |\n", ours[0], 100*ours[1], ours[2], ours[3])
}

func labelledTable() {
	heading("NMI", "`map`", "weights × 1,000", "weights × 0.001", "Infomap")
	for _, work := range []struct {
		name string
		load func() (graph, partition)
	}{{"Football", football}, {"E-mail", email}, {"Primary school", school}} {
		g, truth := work.load()
		ours := means(func(seed uint64) (scores []float64) {
			for _, factor := range []float64{1, 1000, 0.001} {
				scaled := slices.Clone(g)
				for i := range scaled {
					scaled[i].Weight *= factor
				}
				f := newFollower(alpa.Map, 1, seed)
				f.reach(scaled)
				scores = append(scores, score.NMI(truth, f.partition()))
			}
			return scores
		})
		fmt.Printf("| %s | %.3f | %.3f | %.3f | %.3f |\n", work.name, ours[0], ours[1], ours[2], score.NMI(truth, rerun("infomap", g)[0]))
	}
	g, truth := school()
	contacts := readRows(inData(schoolContacts))
	ours := means(func(seed uint64) []float64 {
		engine := must(alpa.New(alpa.Options{SumRepeats: true, Seed: seed}))
		for _, row := range contacts {
			must(engine.Apply(alpa.Event{Source: row[1], Target: row[2], Weight: 1}))
		}
		return []float64{score.NMI(truth, maps.Collect(engine.Memberships("")))}
	})
	fmt.Printf("| Primary school, each contact in its turn | %.3f | | | %.3f |\n", ours[0], score.NMI(truth, rerun("infomap", g)[0]))
}

func lfr(nodes, minSize int, mixing float64, seed uint64) generate.LFR {
	l := generate.DefaultLFR()
	l.Nodes, l.MinSize, l.MaxSize, l.Mixing, l.Seed = nodes, minSize, 5*minSize, mixing, seed
	return l
}

func lfrTable() {
	mixings := []float64{0.1, 0.3, 0.5, 0.6, 0.7}
	heading("NMI on LFR, `map` / Infomap", "mu 0.1", "0.3", "0.5", "0.6", "0.7")
	for _, nodes := range []int{1000, 5000} {
		for _, minSize := range []int{10, 20} {
			fmt.Printf("| %d nodes, sizes %d-%d |", nodes, minSize, 5*minSize)
			for _, mixing := range mixings {
				both := means(func(seed uint64) []float64 {
					f := newFollower(alpa.Map, 1, seed)
					g, truth := f.play(must(lfr(nodes, minSize, mixing, seed).Steps()))
					return []float64{score.NMI(truth, f.partition()), score.NMI(truth, rerun("infomap", g)[0])}
				})
				fmt.Printf(" %.3f / %.3f |", both[0], both[1])
			}
			fmt.Println()
		}
	}
}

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
	const stories = 50
	heading("50 stories, a step per planted event", "Precision", "Recall", "Untouched communities that lost their id")
	for _, method := range []alpa.Method{alpa.Map, alpa.Modularity} {
		var tally score.Tally
		renamed := 0
		for seed := range uint64(stories) {
			story, engine := generate.DefaultStory(), must(alpa.New(alpa.Options{Method: method, Seed: seed}))
			story.Seed = seed
			var lifeCycle score.LifeCycle
			var before partition
			for step := range must(story.Steps()) {
				lifeCycle.Plant(step.Planted...)
				lifeCycle.Observe(must(engine.Apply(step.Events...))...)
				after := maps.Collect(engine.Memberships(""))
				renamed += lostIDs(before, after, step.Planted)
				before = after
			}
			tally = tally.Add(lifeCycle.Tally(alpa.Birth, alpa.Death, alpa.Split, alpa.Merge))
		}
		fmt.Printf("| `%s` | %.3f | %.3f | %d |\n", method, tally.Precision(), tally.Recall(), renamed)
	}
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

func driftTable() {
	heading("NMI on LFR, 1000 nodes, sizes 20-100, `map`", "Every edge replaced ten times", "A fresh run")
	for _, mixing := range []float64{0.3, 0.5, 0.6} {
		both := means(func(seed uint64) []float64 {
			l, worn, fresh := lfr(1000, 20, mixing, seed), newFollower(alpa.Map, 1, seed), newFollower(alpa.Map, 1, seed)
			l.Churn = 10
			g, truth := worn.play(must(l.Steps()))
			fresh.reach(g)
			return []float64{score.NMI(truth, worn.partition()), score.NMI(truth, fresh.partition())}
		})
		fmt.Printf("| mu %.1f | %.3f | %.3f |\n", mixing, both[0], both[1])
	}
}

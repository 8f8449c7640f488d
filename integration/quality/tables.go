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
	heading("Series", "`modularity`", "moved", "Leiden", "moved")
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
		fmt.Printf("| %s | %.4f | %.2f%% | %.4f | %.1f%% |\n", work.name, ours[0], 100*ours[1], peer.modularity, 100*peer.moved)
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
				f := newFollower(alpa.Map, 1, seed)
				f.weight = factor
				f.reach(g)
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
	lfrRows(mixings, func(l func(seed uint64) generate.LFR) string {
		both := means(func(seed uint64) []float64 {
			f := newFollower(alpa.Map, 1, seed)
			g, truth := f.play(must(l(seed).Steps()))
			return []float64{score.NMI(truth, f.partition()), score.NMI(truth, rerun("infomap", g)[0])}
		})
		return fmt.Sprintf("%.3f / %.3f", both[0], both[1])
	})
}

// lfrRows prints a row for each of the paper's four scenarios, with a cell for each mixing.
func lfrRows(mixings []float64, cell func(l func(seed uint64) generate.LFR) string) {
	for _, nodes := range []int{1000, 5000} {
		for _, minSize := range []int{10, 20} {
			fmt.Printf("| %d nodes, sizes %d-%d |", nodes, minSize, 5*minSize)
			for _, mixing := range mixings {
				fmt.Printf(" %s |", cell(func(seed uint64) generate.LFR { return lfr(nodes, minSize, mixing, seed) }))
			}
			fmt.Println()
		}
	}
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

// sparseTable stands in for the public series in the quick tests, which hold the engine to these peers' figures.
func sparseTable() {
	heading("Sparse LFR, 3000 nodes, every edge replaced once", "`modularity`", "weights × 1,000", "weights × 0.001", "Leiden", "`map`", "Infomap")
	all := means(func(seed uint64) []float64 {
		l := lfr(3000, 20, 0.3, seed)
		l.MeanDegree, l.Churn = 5, 1
		var g graph
		modularityOf := func(method alpa.Method, weight float64) float64 {
			f := newFollower(method, 1, seed)
			f.weight = weight
			g, _ = f.play(must(l.Steps()))
			return score.Modularity(slices.Values(g), f.partition(), 1)
		}
		return []float64{
			modularityOf(alpa.Modularity, 1), modularityOf(alpa.Modularity, 1000), modularityOf(alpa.Modularity, 0.001), rerunCourse("leiden", []graph{g}).modularity,
			modularityOf(alpa.Map, 1), rerunCourse("infomap", []graph{g}).modularity,
		}
	})
	fmt.Printf("| Modularity | %.4f | %.4f | %.4f | %.4f | %.4f | %.4f |\n", all[0], all[1], all[2], all[3], all[4], all[5])
}

func paperTable() {
	heading("NMI of `paper` on LFR, node by node", "mu 0.1", "0.3", "0.5")
	lfrRows([]float64{0.1, 0.3, 0.5}, func(l func(seed uint64) generate.LFR) string {
		return fmt.Sprintf("%.3f", means(func(seed uint64) []float64 {
			stream, f := l(seed), newFollower(alpa.Paper, 1, seed)
			stream.NodeByNode = true
			_, truth := f.play(must(stream.Steps()))
			return []float64{score.NMI(truth, f.partition())}
		})[0])
	})
}

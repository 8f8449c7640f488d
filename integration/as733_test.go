package integration

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"example.com/alpa/alpa/score"
)

// beside is where public graphs and the baseline lie, if they do.
const beside = "../../shared"

var unpackAS733 = sync.OnceValue(func() error {
	if out, err := exec.Command("tar", "-xf", filepath.Join(beside, "data/as-733/as-733.tar.xz"), "-C", scratch).CombinedOutput(); err != nil {
		return fmt.Errorf("SNAP's AS-733 graphs are not available: %w: %s", err, out)
	}
	return nil
})

func as733(t testing.TB) string {
	if err := unpackAS733(); err != nil {
		skipOrFail(t, err.Error())
	}
	return filepath.Join(scratch, "as-733")
}

// readDay reads a snapshot without our codec. It lists each pair both ways.
func readDay(t testing.TB, path string) (edges []score.Edge, nodes map[string]bool) {
	data, err := os.ReadFile(path)
	must(t, err)
	nodes = map[string]bool{}
	for line := range strings.Lines(string(data)) {
		if u, v, _ := strings.Cut(strings.TrimSpace(line), "\t"); line[0] != '#' {
			if nodes[u] = true; u < v {
				edges = append(edges, score.Edge{Source: u, Target: v, Weight: 1})
			}
		}
	}
	return edges, nodes
}

func TestAllDaysOfAS733(t *testing.T) {
	t.Parallel()
	folder, source := as733(t), newApp(t)
	days, err := filepath.Glob(filepath.Join(folder, "*.txt"))
	must(t, err)
	alpa(t, "", "send", folder, "--brokers", brokers, "--topic", source.input)
	for method, leastModularity := range map[string]float64{"map": 0.55, "modularity": 0.61} {
		a := source.sibling()
		a.runToEnd("--method", method)
		var steps, modularity, moved float64
		var yesterday map[string]int64
		replayed := foldLines(t, alpa(t, "", "replay", folder, "--method", method), func(step int64, today map[string]int64) {
			edges, nodes := readDay(t, days[step-1])
			if len(nodes) != len(today) {
				t.Fatalf("day %d has %d nodes, and the memberships %d", step, len(nodes), len(today))
			}
			if modularity += score.Modularity(slices.Values(edges), today, 1); step > 1 {
				moved += score.Moved(yesterday, today)
			}
			steps, yesterday = steps+1, maps.Clone(today)
		})
		if !maps.Equal(a.communities(), replayed) {
			t.Errorf("%s: the topics and the replay of the files give other communities", method)
		}
		modularity, moved = modularity/steps, moved/(steps-1)
		if t.Logf("%s: mean modularity %.4f, %.2f%% of nodes moved per day", method, modularity, 100*moved); steps != 733 || modularity < leastModularity || moved > 0.02 {
			t.Errorf("%s: %v days, want 733 with modularity %v and at most 2%% moved", method, steps, leastModularity)
		}
	}
}

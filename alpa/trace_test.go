package alpa

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// traceConvergence gives every node a label of its own, makes all active,
// and returns how many are active at each vote of one propagation.
func traceConvergence(t *testing.T, method Method, edges []Event) (active []int) {
	// A guarded engine lets a staged step wait; the paper's would answer each edge.
	e := mustNew(t, Options{Method: Modularity, Seed: 1})
	if _, err := e.Stage(edges...); err != nil {
		t.Fatal(err)
	}
	g := e.graph("")
	for u := range int32(len(g.nodes)) {
		if len(g.communities[g.seats[u].label].members) != 1 {
			t.Fatal("nodes have moved before the step's end")
		}
		g.activate(u)
	}
	e.paper, e.mapped = method == Paper, method == Map
	traceVote = func(_ int32, n int) { active = append(active, n) }
	defer func() { traceVote = nil }()
	g.propagate(false)
	return append(active, 0)
}

// traceInvolved adds the edges a step each, and returns how many different nodes vote in each.
func traceInvolved(t *testing.T, method Method, edges []Event) (involved []int) {
	e, voters := mustNew(t, Options{Method: method, Seed: 1}), map[int32]bool{}
	traceVote = func(u int32, _ int) { voters[u] = true }
	defer func() { traceVote = nil }()
	for _, event := range edges {
		if _, err := e.Apply(event); err != nil {
			t.Fatal(err)
		}
		involved = append(involved, len(voters))
		clear(voters)
	}
	return involved
}

func TestThePaperInvolvesOnlyTheCommunitiesThatAnEdgeJoins(t *testing.T) {
	edges := slices.Concat(clique(0, 5), clique(10, 15), []Event{edge(0, 10), edge(0, 20)})
	involved := traceInvolved(t, Paper, edges)
	if bridge := involved[len(edges)-2]; bridge != 0 {
		t.Errorf("an edge between two cliques involves %d nodes, want none", bridge)
	}
	if newcomer := involved[len(edges)-1]; newcomer < 6 || newcomer > 7 {
		t.Errorf("a new node involves %d, want itself, its clique and at most the bridge's other end", newcomer)
	}
}

// TestTraceForFigures serves `make figures`: it turns the edge list in
// $ALPA_TRACE_DIR/NAME.convergence or NAME.involved into NAME.json, with the counts by method.
func TestTraceForFigures(t *testing.T) {
	folder := os.Getenv("ALPA_TRACE_DIR")
	if folder == "" {
		t.Skip("only for make figures")
	}
	for extension, trace := range map[string]func(*testing.T, Method, []Event) []int{".convergence": traceConvergence, ".involved": traceInvolved} {
		paths, _ := filepath.Glob(filepath.Join(folder, "*"+extension))
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			var edges []Event
			for ends := range slices.Chunk(strings.Fields(string(text)), 2) {
				edges = append(edges, edge(ends[0], ends[1]))
			}
			counts := map[Method][]int{}
			for _, method := range []Method{Map, Modularity, Paper} {
				counts[method] = trace(t, method, edges)
			}
			encoded, _ := json.Marshal(counts)
			if err := os.WriteFile(strings.TrimSuffix(path, extension)+".json", encoded, 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
}

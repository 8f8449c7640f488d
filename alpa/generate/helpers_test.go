package generate_test

import (
	"iter"
	"maps"
	"testing"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
)

type generator interface {
	Steps() (iter.Seq[generate.Step], error)
}

func stepsOf(t testing.TB, g generator) iter.Seq[generate.Step] {
	t.Helper()
	steps, err := g.Steps()
	if err != nil {
		t.Fatalf("%+v: %v", g, err)
	}
	return steps
}

// world follows a stream, and fails on any event that is invalid or changes nothing.
type world struct {
	t          *testing.T
	steps      int64
	neighbours map[string]map[string]bool
	truth      map[string]int64
}

func newWorld(t *testing.T) *world {
	return &world{t: t, neighbours: map[string]map[string]bool{}, truth: map[string]int64{}}
}

func play(t *testing.T, g generator) *world {
	t.Helper()
	w := newWorld(t)
	var last generate.Step
	for last = range stepsOf(t, g) {
		w.apply(last)
	}
	if !maps.Equal(w.truth, last.Truth()) {
		t.Fatal("Truth differs from the folded memberships")
	}
	return w
}

func (w *world) apply(step generate.Step) {
	if w.steps++; step.Number != w.steps || len(step.Events) == 0 {
		w.t.Fatalf("step %d has number %d and %d events", w.steps, step.Number, len(step.Events))
	}
	for _, e := range step.Events {
		if err := e.Validate(); err != nil || !w.change(e) {
			w.t.Fatalf("step %d: bad event %+v (%v)", w.steps, e, err)
		}
	}
	for _, m := range step.Memberships {
		if m.Previous != w.truth[m.Node] || m.Removed != (w.neighbours[m.Node] == nil) {
			w.t.Fatalf("step %d: bad membership %+v", w.steps, m)
		}
		if w.truth[m.Node] = m.Community; m.Removed {
			delete(w.truth, m.Node)
		}
	}
	if len(w.truth) != len(w.neighbours) {
		w.t.Fatalf("step %d: %d nodes in the truth, %d in the graph", w.steps, len(w.truth), len(w.neighbours))
	}
}

func (w *world) change(e alpa.Event) bool {
	u, v := e.Source, e.Target
	known, linked := w.neighbours[u] != nil, w.neighbours[u][v]
	switch e.Op {
	case alpa.AddEdge:
		w.node(u)[v], w.node(v)[u] = true, true
		return !linked && u != v && e.Weight == 1
	case alpa.RemoveEdge:
		delete(w.neighbours[u], v)
		delete(w.neighbours[v], u)
		return linked
	case alpa.AddNode:
		w.node(u)
		return !known
	case alpa.RemoveNode:
		bare := len(w.neighbours[u]) == 0
		delete(w.neighbours, u)
		return known && bare
	default:
		return true
	}
}

func (w *world) node(u string) map[string]bool {
	if w.neighbours[u] == nil {
		w.neighbours[u] = map[string]bool{}
	}
	return w.neighbours[u]
}

func (w *world) outerDegree(u string) (outer int) {
	for v := range w.neighbours[u] {
		if w.truth[v] != w.truth[u] {
			outer++
		}
	}
	return outer
}

func (w *world) degreeAndMixing() (degree, mixing float64) {
	var all, outer int
	for u, neighbours := range w.neighbours {
		all, outer = all+len(neighbours), outer+w.outerDegree(u)
	}
	return float64(all) / float64(len(w.neighbours)), float64(outer) / float64(all)
}

// density is the share of pairs, one node from each list, that are linked.
func (w *world) density(a, b []string) float64 {
	var linked, pairs float64
	for _, u := range a {
		for _, v := range b {
			if u != v {
				pairs++
			}
			if w.neighbours[u][v] {
				linked++
			}
		}
	}
	return linked / pairs
}

func (w *world) sameGraph(other *world) bool {
	return maps.EqualFunc(w.neighbours, other.neighbours, maps.Equal)
}

func communities(truth map[string]int64) map[int64][]string {
	members := map[int64][]string{}
	for node, c := range truth {
		members[c] = append(members[c], node)
	}
	return members
}

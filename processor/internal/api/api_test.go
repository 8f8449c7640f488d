package api

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
)

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6*max(math.Abs(b), 1e-3) }

func storyBench(t *testing.T) *bench {
	b, r := newBench(t, alpa.Options{}, 1000), rand.New(rand.NewPCG(1, 2))
	steps, err := generate.DefaultStory().Steps()
	must(t, err)
	for step := range steps {
		for i := range step.Events {
			step.Events[i].Weight = 1 + r.Float64()/10
		}
		b.apply(step.Events...)
	}
	b.apply(alpa.Event{Op: alpa.AddEdge, Source: "lone", Target: "pair", Weight: 1})
	return b
}

// recount is the graph's figures from its edge list.
type recount struct {
	communityOf map[string]int64
	ties        map[string]map[int64]float64
	between     map[[2]int64]float64
	pairs       map[[2]int64]int
	volumes     map[int64]float64
	total       float64
}

func recountOf(e *alpa.Engine) recount {
	c := recount{maps.Collect(e.Memberships("")), map[string]map[int64]float64{}, map[[2]int64]float64{}, map[[2]int64]int{}, map[int64]float64{}, 0}
	for ends, weight := range e.Edges("") {
		for i, u := range ends {
			own, other := c.communityOf[u], c.communityOf[ends[1-i]]
			if c.ties[u] == nil {
				c.ties[u] = map[int64]float64{}
			}
			c.ties[u][other] += weight
			c.between[[2]int64{own, other}] += weight
			c.pairs[[2]int64{own, other}]++
			c.volumes[own] += weight
			c.total += weight
		}
	}
	return c
}

func TestAnswersEqualARecountAndTheirDescription(t *testing.T) {
	b := storyBench(t)
	want := recountOf(b.engine)
	nodes := b.all("nodes?limit=77", func(a answer) []answer { return a.Nodes.list })
	if names := each(nodes, func(a answer) string { return a.Node }); !slices.Equal(names, slices.Sorted(maps.Keys(want.communityOf))) {
		t.Fatalf("the pages list %d nodes of %d", len(names), len(want.communityOf))
	}
	for _, listed := range slices.Concat(nodes[:30], nodes[len(nodes)-2:]) {
		n := b.get("nodes/"+listed.Node, http.StatusOK)
		if n.Community != want.communityOf[n.Node] || len(n.Ties) != len(want.ties[n.Node]) || len(n.Neighbors) != n.Degree || n.Step != 8 {
			t.Errorf("%+v", n)
		}
		for i, tie := range n.Ties {
			if !near(tie.Weight, want.ties[n.Node][tie.Community]) || !near(tie.Share, tie.Weight/n.Weight) || i > 0 && tie.Weight > n.Ties[i-1].Weight {
				t.Errorf("node %s has the tie %+v", n.Node, tie)
			}
		}
	}

	communities := b.all("communities?limit=2", func(a answer) []answer { return a.Communities.list })
	byID := b.all("communities?limit=4&sort=id", func(a answer) []answer { return a.Communities.list })
	stats := b.get("stats", http.StatusOK)
	if len(communities) != len(want.volumes)-1 || len(byID) != len(communities) || stats.Communities.count != len(byID) || stats.Nodes.count != len(nodes) ||
		!slices.IsSortedFunc(communities, func(a, b answer) int { return b.Size - a.Size }) {
		t.Errorf("%d and %d communities of %d; %+v", len(communities), len(byID), len(want.volumes)-1, stats)
	}
	for _, listed := range communities {
		checkCommunity(t, b, want, listed)
	}
	drawn := b.get("map?limit=5", http.StatusOK)
	if len(drawn.Links) != 10 || drawn.Total != len(communities) || drawn.Communities.list[4].Community != communities[4].Community {
		t.Errorf("%+v", drawn)
	}
	for _, link := range drawn.Links {
		if !near(link.Weight, want.between[[2]int64{link.Source, link.Target}]) {
			t.Errorf("%+v", link)
		}
	}

	for _, target := range []string{"graphs", "node?id=lone", "events", "timeline?from=2&to=5&columns=2&community=1&limit=3"} {
		b.get(target, http.StatusOK)
	}
	doc, _ := document()
	if described := slices.Sorted(maps.Keys(doc.Paths.Map())); !slices.Equal(described, slices.Sorted(maps.Keys(b.visited))) {
		t.Errorf("%v are described, and %v answered", described, b.visited)
	}
}

func checkCommunity(t *testing.T, b *bench, want recount, listed answer) {
	id, route := listed.Community, fmt.Sprint("communities/", listed.Community)
	c, own := b.get(route, http.StatusOK), [2]int64{id, id}
	conductance := (want.volumes[id] - want.between[own]) / min(want.volumes[id], want.total-want.volumes[id])
	if c.Edges.count != want.pairs[own]/2 || !near(c.Weight, want.between[own]/2) || !near(c.Conductance, conductance) ||
		!near(c.Density, float64(want.pairs[own])/float64(c.Size*(c.Size-1))) || c.Estimated || len(c.Neighbors) == 0 {
		t.Errorf("community %d: %+v", id, c)
	}
	for _, other := range c.Neighbors {
		if ends := [2]int64{id, other.Community}; !near(other.Weight, want.between[ends]) || other.Edges.count != want.pairs[ends] {
			t.Errorf("community %d has the neighbour %+v", id, other)
		}
	}
	members := b.all(route+"/members?limit=30", func(a answer) []answer { return a.Members })
	if len(members) != c.Size || slices.ContainsFunc(members, func(m answer) bool { return want.communityOf[m.Node] != id }) {
		t.Errorf("community %d of %d lists %d", id, c.Size, len(members))
	}
	inside := b.get(route+"/graph", http.StatusOK)
	if len(inside.Edges.list) != c.Edges.count || !slices.Equal(each(inside.Nodes.list[:5], func(a answer) string { return a.Node }), c.Hubs) {
		t.Errorf("community %d is drawn with %d edges of %d", id, len(inside.Edges.list), c.Edges.count)
	}
	if hub := inside.Nodes.list[0]; !near(hub.Outside+want.ties[hub.Node][id], hub.Weight) {
		t.Errorf("%+v", hub)
	}
}

func TestALargeCommunityIsSampledClosely(t *testing.T) {
	b := newBench(t, alpa.Options{}, 10)
	var left, right []string
	for i := range 800 {
		left, right = append(left, fmt.Sprint("l", i)), append(right, fmt.Sprint("r", i))
	}
	events := append(clique(alpa.AddEdge, "", left...), clique(alpa.AddEdge, "", right[:200]...)...)
	for i := range 4000 {
		events = append(events, alpa.Event{Op: alpa.AddEdge, Source: left[i%800], Target: right[(i+i/800)%200], Weight: 1})
	}
	b.apply(events...)
	c := b.get(fmt.Sprint("communities/", b.get("nodes/l0", http.StatusOK).Community), http.StatusOK)
	if !c.Estimated || c.Size != 800 || math.Abs(c.Density-1) > 0.01 || math.Abs(c.Neighbors[0].Weight/4000-1) > 0.05 {
		t.Errorf("density %v, neighbours %+v", c.Density, c.Neighbors)
	}
}

func TestAnyNameCanBeLookedUp(t *testing.T) {
	b := newBench(t, alpa.Options{}, 10)
	names := []string{"<script>", "a/b?c", "..", ".", "名前", "a b+c%2F", "/", "x/", "#&=", "line\nbreak"}
	for _, graph := range names {
		b.apply(clique(alpa.AddEdge, graph, names...)...)
	}
	for _, name := range names {
		graph := "graph=" + url.QueryEscape(name)
		for _, target := range []string{"nodes/" + url.PathEscape(name) + "?" + graph, "node?id=" + url.QueryEscape(name) + "&" + graph} {
			if n := b.get(target, http.StatusOK); n.Node != name || n.Graph != name || n.Community != 1 {
				t.Errorf("%s: %+v", target, n)
			}
		}
	}
	if found := b.get("nodes?graph=..&contains=SCRIPT", http.StatusOK).Nodes.list; len(found) != 1 || len(b.get("nodes?graph=..&prefix=a", http.StatusOK).Nodes.list) != 2 {
		t.Errorf("%+v", found)
	}
	graphs := each(b.all("graphs?limit=3", func(a answer) []answer { return a.Graphs.list }), func(a answer) string { return a.Graph })
	if !slices.Equal(graphs, slices.Sorted(slices.Values(names))) {
		t.Errorf("%q", graphs)
	}
}

func TestAWorkerWithoutInputHasAnEmptyGraph(t *testing.T) {
	b := newBench(t, alpa.Options{}, 10)
	for _, target := range []string{"stats", "graphs", "nodes", "communities", "map", "events", "timeline"} {
		if a := b.get(target, http.StatusOK); a.Step != 0 {
			t.Errorf("%s: %+v", target, a)
		}
	}
}

func TestWrongQuestionsAreToldWhy(t *testing.T) {
	b := storyBench(t)
	for target, words := range map[string]string{
		"communities?limit=0": "400 from 1 to 10000", "communities?after=x": "400 after=SIZE-ID", "communities?sort=age": "400 size, id",
		"communities/x": "400 whole number", "communities/99": "404 no community 99 as of step 8", "communities/99/members": "404 no community",
		"node": "400 ?id=", "nodes/nobody": `404 no node "nobody"`, "nodes?limit=1&limit=2": "400 twice", "nodes?prefix=%zz": "400 percent-encode",
		"events?typ=split": "400 it takes", "events?type=split,spilt": `400 "spilt"`, "events?since=yesterday": "400 such as",
		"stats?graph=other": `404 no graph "other"`, "timeline?from=5&to=2": "400 swap",
	} {
		code := map[byte]int{'0': http.StatusBadRequest, '4': http.StatusNotFound}[words[2]]
		if a := b.get(target, code); !strings.Contains(a.Error, words[4:]) {
			t.Errorf("%s: %s", target, a.Error)
		}
	}
	if out := b.serve("nothing"); out.Code != http.StatusNotFound || !strings.Contains(out.Body.String(), "openapi.yaml") {
		t.Errorf("%d %s", out.Code, out.Body)
	}
	b.failure = errors.New("restoring")
	if b.get("map", http.StatusServiceUnavailable).Error != "restoring" || b.get("stats", http.StatusOK).Problem != "restoring" {
		t.Error("the cause is not told")
	}
}

func FuzzQuestions(f *testing.F) {
	b := newBench(f, alpa.Options{}, 10)
	b.apply(clique(alpa.AddEdge, "", "a", "b", "c")...)
	b.apply(clique(alpa.RemoveEdge, "", "a", "b", "c")...)
	b.apply(clique(alpa.AddEdge, "", "a", "b", "c", "d")...)
	for _, seed := range []string{"timeline?from=9223372036854775807&columns=2", "timeline?to=0", "communities?after=3-1&limit=1", "communities/1/graph", "events?after=9&until=2026-01-01", "nodes/a?limit=1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, target string) {
		if _, err := url.ParseRequestURI(Prefix + target); err != nil || strings.ContainsAny(target, " \r\n") {
			return
		}
		if out := b.serve(target); out.Code >= 500 {
			t.Errorf("%d %s", out.Code, out.Body)
		}
	})
}

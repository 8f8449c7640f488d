package page

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/api"
	"example.com/alpa/processor/internal/history"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type replayed struct{ engine *alpa.Engine }

func (r replayed) Status() api.Status { return api.Status{State: "finished"} }

func (r replayed) Ask(_ context.Context, _ api.Cost, look func(*alpa.Engine) any) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		if answer := look(r.engine); answer != nil {
			yield(answer, nil)
		}
	}
}

// triangles is the API of graphs, each with so many communities of three.
func triangles(t *testing.T, graphs map[string]int) http.Handler {
	engine, err := alpa.New(alpa.Options{})
	must(t, err)
	events := history.New(1_000_000)
	for graph, n := range graphs {
		for i := range n {
			a, b, c := fmt.Sprint("a", i), fmt.Sprint("b", i), fmt.Sprint("z", i)
			edge := func(u, v string) alpa.Event {
				return alpa.Event{Graph: graph, Op: alpa.AddEdge, Source: u, Target: v, Weight: 1}
			}
			steps, err := engine.Apply(edge(a, b), edge(b, c), edge(c, a))
			must(t, err)
			events.AddSteps(steps)
		}
	}
	return api.New(replayed{engine}, events)
}

func reportOf(t *testing.T, api http.Handler, budget int) []excerpt {
	var document bytes.Buffer
	must(t, writeReport(&document, api, "</title><script>", budget))
	if !strings.Contains(document.String(), "<title>&lt;/title&gt;&lt;script&gt;") {
		t.Error("the title is not text")
	}
	packed := regexp.MustCompile(`id="report"[^>]*>([^<]*)`).FindSubmatch(document.Bytes())[1]
	data, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(packed)))
	must(t, err)
	var report struct{ Graphs []excerpt }
	must(t, json.NewDecoder(data).Decode(&report))
	return report.Graphs
}

func TestAReportHasAllThatFits(t *testing.T) {
	e := reportOf(t, triangles(t, map[string]int{"": 4000}), reportBytes)[0]
	if len(e.Nodes) != 12000 || len(e.Events) != 4000 || len(e.Communities) != 4000 {
		t.Errorf("%d nodes, %d events and %d communities", len(e.Nodes), len(e.Events), len(e.Communities))
	}
	if e := reportOf(t, triangles(t, map[string]int{"": 5}), reportBytes)[0]; e.Omissions != "" {
		t.Errorf("of a small graph: %s", e.Omissions)
	}
	if graphs := reportOf(t, triangles(t, nil), reportBytes); len(graphs) > 0 {
		t.Errorf("%d graphs from no events", len(graphs))
	}
}

func TestAReportKeepsToItsBudgetAndSaysWhatItLeavesOut(t *testing.T) {
	const budget = 20_000
	e := reportOf(t, triangles(t, map[string]int{"": 1000}), budget)[0]
	size := 0
	for phrase, list := range map[string][]json.RawMessage{
		"the last %d of 1,000 events": e.Events, "the %d largest of 1,000 communities": e.Communities, "the members of %d ": e.Opened,
		"%d of 3,000 nodes to search": e.Nodes, "the ties of %d ": e.Ties,
	} {
		if phrase = fmt.Sprintf(phrase, len(list)); len(list) == 0 || !strings.Contains(e.Omissions, phrase) {
			t.Errorf("%q is not in: %s", phrase, e.Omissions)
		}
		for _, item := range list {
			size += len(item)
		}
	}
	if size > budget {
		t.Errorf("the lists take %d bytes", size)
	}
	if last := e.Nodes[len(e.Nodes)-1]; !bytes.HasPrefix(last, []byte(`["z`)) {
		t.Errorf("the search ends at %s, without the nodes that are drawn", last)
	}
}

func TestAReportHasTheLargestGraphs(t *testing.T) {
	sizes := map[string]int{}
	for i := range mostGraphs + 2 {
		sizes[fmt.Sprintf("g%02d", i)] = i + 1
	}
	graphs := reportOf(t, triangles(t, sizes), reportBytes)
	if first := graphs[0]; len(graphs) != mostGraphs || first.Graph != "g02" || len(first.Nodes) != 9 || !strings.Contains(first.Omissions, "12 largest of 14 graphs") {
		t.Errorf("%d graphs, from %s with %d nodes: %s", len(graphs), first.Graph, len(first.Nodes), first.Omissions)
	}
}

func TestAReportFailsWithItsAPI(t *testing.T) {
	if err := WriteReport(io.Discard, http.NotFoundHandler(), ""); err == nil || !strings.Contains(err.Error(), "404") {
		t.Errorf("got %v", err)
	}
}

package page

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
)

const (
	mostGraphs = 12
	// reportBytes is the JSON that a report's lists may take together, before compression.
	reportBytes = 32 << 20
)

// WriteReport writes the page as one file that needs no server, with what it
// asks of api. What does not fit the report's bounds is left out, and the report says so.
func WriteReport(w io.Writer, api http.Handler, title string) error {
	return writeReport(w, api, title, reportBytes)
}

func writeReport(w io.Writer, api http.Handler, title string, budget int) error {
	report := struct {
		Title  string          `json:"title"`
		Stats  json.RawMessage `json:"stats"`
		Graphs []*excerpt      `json:"graphs"`
	}{Title: title, Graphs: []*excerpt{}}
	root := client{api: api}
	if err := root.get("stats", nil, &report.Stats); err != nil {
		return err
	}
	graphs, total, err := largestGraphs(root)
	if err != nil {
		return err
	}
	for _, graph := range graphs {
		e, err := newExcerpt(client{api, graph.Graph}, budget/len(graphs))
		if err != nil {
			return err
		}
		e.leftOut(len(graphs), total, "the %s largest of %s graphs")
		report.Graphs = append(report.Graphs, e.finish())
	}
	var data bytes.Buffer
	packer := gzip.NewWriter(&data)
	if err := cmp.Or(json.NewEncoder(packer).Encode(report), packer.Close()); err != nil {
		return fmt.Errorf("packing the report: %w", err)
	}
	return common().write(w, title+" · alpa", data.Bytes())
}

type graphEntry struct {
	Graph string
	Nodes int
}

// largestGraphs returns those that the report has room for, by name, and the number of all.
func largestGraphs(c client) (graphs []graphEntry, total int, err error) {
	err = each(c, "graphs", nil, func(g graphEntry) bool {
		graphs = append(graphs, g)
		return true
	})
	total = len(graphs)
	slices.SortStableFunc(graphs, func(a, b graphEntry) int { return cmp.Compare(b.Nodes, a.Nodes) })
	graphs = graphs[:min(total, mostGraphs)]
	slices.SortFunc(graphs, func(a, b graphEntry) int { return cmp.Compare(a.Graph, b.Graph) })
	return graphs, total, err
}

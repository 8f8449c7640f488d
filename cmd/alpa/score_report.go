package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"example.com/alpa/alpa/score"
)

type scoreReport struct {
	Steps  []measures            `json:"steps"`
	Mean   measures              `json:"mean,omitempty"`
	Events map[string]eventScore `json:"events,omitempty"`
}

// measures holds those of the columns that the inputs allow, by key.
type measures map[string]float64

type scoreColumn struct {
	key, heading string
	decimals     int
}

var scoreColumns = []scoreColumn{
	{"nodes", "nodes", 0}, {"edges", "edges", 0}, {"communities", "communities", 0},
	{"modularity", "modularity", 4}, {"code_length", "code length", 4},
	{"compared", "compared", 0}, {"nmi", "NMI", 4}, {"nvi", "NVI", 4}, {"jaccard", "Jaccard", 4}, {"moved", "moved", 4},
}

func means(steps []measures) measures {
	mean := measures{}
	for _, column := range scoreColumns {
		var sum, n float64
		for _, m := range steps {
			if value, measured := m[column.key]; measured {
				sum, n = sum+value, n+1
			}
		}
		if n > 0 {
			mean[column.key] = sum / n
		}
	}
	return mean
}

type eventScore struct {
	Planted   int     `json:"planted"`
	Reported  int     `json:"reported"`
	Matched   int     `json:"matched"`
	Precision float64 `json:"precision"`
	Recall    float64 `json:"recall"`
}

const allEvents = "all"

func tallies(events *score.LifeCycle) map[string]eventScore {
	scored := func(t score.Tally) eventScore {
		return eventScore{t.Planted, t.Reported, t.Matched, t.Precision(), t.Recall()}
	}
	scores := map[string]eventScore{allEvents: scored(events.Tally(changeTypes...))}
	for _, change := range changeTypes {
		scores[string(change)] = scored(events.Tally(change))
	}
	return scores
}

func (r scoreReport) writeJSON(to io.Writer) error { return json.NewEncoder(to).Encode(r) }

func (r scoreReport) writeTables(to io.Writer) error {
	table := tabwriter.NewWriter(to, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(cells ...string) { _, _ = fmt.Fprintln(table, strings.Join(cells, "\t")+"\t") }
	columns := slices.DeleteFunc(slices.Clone(scoreColumns), func(c scoreColumn) bool {
		_, measured := r.Steps[len(r.Steps)-1][c.key]
		return !measured
	})
	measuresRow := func(title string, m measures) {
		cells := []string{title}
		for _, column := range columns {
			if value, measured := m[column.key]; measured {
				cells = append(cells, fmt.Sprintf("%.*f", column.decimals, value))
			} else {
				cells = append(cells, "-")
			}
		}
		row(cells...)
	}

	headings := []string{"step"}
	for _, column := range columns {
		headings = append(headings, column.heading)
	}
	row(headings...)
	for _, m := range r.Steps {
		measuresRow(fmt.Sprintf("%.0f", m["step"]), m)
	}
	if r.Mean != nil {
		measuresRow("mean", r.Mean)
	}
	if r.Events != nil {
		_, _ = fmt.Fprintln(table)
		row("event", "planted", "reported", "matched", "precision", "recall")
		for _, change := range append(slices.Clone(changeTypes), allEvents) {
			e := r.Events[string(change)]
			row(fmt.Sprintf("%s\t%d\t%d\t%d\t%.4f\t%.4f", change, e.Planted, e.Reported, e.Matched, e.Precision, e.Recall))
		}
	}
	return table.Flush()
}

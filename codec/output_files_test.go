package codec

import (
	"encoding/csv"
	"maps"
	"slices"
	"strings"
	"testing"

	"example.com/alpa/alpa"
)

var awkwardNames = []string{"=1+1", "+49 30", "-5", "@a", "'a", "\t=1", " =1", "＝1", "a,\"b\"\nc", "a;=1", "#a", `<b a="&amp;">]]>`, "a\x01", "a\x02", "a\uFFFF", `{"graph":"g","node":"-5"}`}

func TestNamesStayTextInCSV(t *testing.T) {
	for _, name := range awkwardNames {
		step := &alpa.Step{Graph: name, Number: 1}
		text := AppendMembershipCSV([]byte(CSVHeading+"\n"), step, alpa.Membership{Node: name, Community: 2})
		text = AppendChangeCSV(append(text, '\n'), step, &alpa.Change{Type: alpa.Birth, Community: 2, Into: []alpa.Size{{Community: 2, Size: 3}}, Hubs: []string{name}})
		rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		if err != nil || len(rows) != 3 || strings.TrimPrefix(rows[1][0], "'") != name || strings.Join(rows[2][7:10], " ") != "3 [] [2]" {
			t.Fatalf("got %q, %v", rows, err)
		}
		for _, cell := range slices.Concat(rows...) {
			if strings.TrimLeft(cell, "=+-@＝ \t\r") != cell {
				t.Errorf("a spreadsheet may evaluate %q", cell)
			}
		}
	}
}

func TestGraphMLKeepsEveryNodeApart(t *testing.T) {
	engine, _ := alpa.New(alpa.Options{})
	for _, graph := range []string{"", "g"} {
		for _, name := range awkwardNames {
			if _, err := engine.Apply(alpa.Event{Graph: graph, Source: "hub", Target: name, Weight: 0.1}); err != nil {
				t.Fatal(err)
			}
		}
	}
	var text strings.Builder
	if err := WriteGraphML(&text, engine, []string{"", "g"}); err != nil {
		t.Fatal(err)
	}
	edges := len(maps.Collect(engine.Edges(""))) + len(maps.Collect(engine.Edges("g")))
	if got := countGraph(t, open(t, strings.NewReader(text.String()), Options{}, "-")); edges != 2*len(awkwardNames) || got != (graphCounts{rows: edges, nodes: edges + 2, pairs: edges}) {
		t.Errorf("%d edges came back as %+v", edges, got)
	}
	if got, _ := drain(t, open(t, strings.NewReader(text.String()), Options{}, "-")); !strings.Contains(got, `+hub|<b a="&amp;">]]>*0.1;`) {
		t.Errorf("got %s", got)
	}
}

package integration

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestCompareTellsWhatMatchesAndWhatMoved(t *testing.T) {
	t.Parallel()
	result := alpa(t, strings.Join(triangles, "\n")+"\n+ 7\n+ 8", "replay", "-")
	labels := writeFile(t, "labels.csv", "Node;Team\r\n1;red\r\n2;red\r\n3;\"blue, dark\"\r\n4;\"blue, dark\"\r\n5;\"blue, dark\"\r\n6;\"blue, dark\"\r\n7;green\r\n9;green\r\n")
	var got struct{ A, B, Compared, Matches, Moves json.RawMessage }
	must(t, json.Unmarshal([]byte(alpa(t, result, "compare", "-", labels, "--json")), &got))
	for want, part := range map[string]json.RawMessage{
		`{"nodes":8,"communities":2,"only":["8"]}`: got.A, `{"nodes":8,"communities":3,"only":["9"]}`: got.B, `7`: got.Compared,
		`[{"a":2,"b":"blue, dark","size_a":3,"size_b":4,"shared":3},{"a":1,"b":"red","size_a":3,"size_b":2,"shared":2},{"a":null,"b":"green","size_a":0,"size_b":2,"shared":0}]`: got.Matches,
		`[{"node":"3","a":1,"b":"blue, dark"},{"node":"7","a":null,"b":"green"}]`:                                                                                                got.Moves,
	} {
		if string(part) != want {
			t.Errorf("got %s, want %s", part, want)
		}
	}
	if text := alpa(t, result, "compare", "-", labels); !strings.Contains(text, "Of 7 nodes in both, 2 moved (28.6%)") || !strings.Contains(text, "\n7      -     green\n") {
		t.Errorf("got\n%s", text)
	}
	start(t, nil, "compare", "-", "-").failsWith(2, "only once")
	start(t, strings.NewReader(result), "compare", "-", labels, "--graph", "other").failsWith(1, "--graph")
	start(t, strings.NewReader("x red\n"), "compare", "-", labels).failsWith(1, "no node in common")
}

func TestResultsInCSVSayWhatThoseInJSONDo(t *testing.T) {
	t.Parallel()
	events := strings.Join(churn(1, 3000), "\n") + `
		{"op":"add_node","node":"=1;1","neighbors":["'a","two\nlines","#b","c,\"d\"; e","f\tg "]}`
	asJSON := writeFile(t, "result.jsonl", alpa(t, events, "replay", "-"))
	for _, flags := range [][]string{nil, {"--final"}} {
		asCSV := alpa(t, events, append([]string{"replay", "-", "--output-format", "csv"}, flags...)...)
		if text := alpa(t, asCSV, "compare", asJSON, "-"); !strings.Contains(text, " 0 moved") || strings.Contains(text, "only here") {
			t.Errorf("%v: got\n%s", flags, text)
		}
	}
}

func TestReplaySaysThatATopicIsNotSorted(t *testing.T) {
	t.Parallel()
	a := newApp(t).withInput()
	a.produce("+ 1 2")
	start(t, nil, "replay", "--brokers", a.brokers, "--input", a.input, "--sort").succeeds().says("--sort and --snapshots are for files")
}

func TestReplayAsksForSortAndCountsSkippedRows(t *testing.T) {
	t.Parallel()
	file := writeFile(t, "calls.csv", "a,b,2026-01-07\nb,c,2026-01-05\nc\nc,a,2026-01-06\n")
	start(t, nil, "replay", file, "--step", "1d").succeeds().says("add --sort")
	start(t, nil, "replay", file, "--step", "1d", "--sort", "--on-error", "skip").succeeds().says("in 3 steps: 3 nodes, 3 edges, 1 community; 1 bad record")
	start(t, nil, "replay", file, "--sort", "--on-error", "fail").failsWith(1, "calls.csv:3:")
}

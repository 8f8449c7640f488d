package integration

import (
	"encoding/json"
	"strings"
	"testing"
)

// awkwardNames would break a subscriber, a key or a header that took them for more than text.
var awkwardNames = []string{"<script>", "a/b?c#d&e=f", "..", "名前 😀", "two\r\nlines\x00\u0085", `{"graph":"eu","node":".."}`, `100%25 + "x\`, "\uffff\ufffd", "null"}

// showcase is input whose results have every shape: the six events, nodes without a community, tombstones,
// and named graphs that share their ids and nodes with the default graph. All its records are good.
func showcase(t testing.TB) []string {
	type event = map[string]any
	values := strings.Split(strings.TrimSpace(alpa(t, "", "generate", "story")), "\n")
	for n, graph := range append([]string{"", "eu"}, awkwardNames...) {
		add := func(e event) {
			e["graph"], e["time"] = graph, "2026-01-05T11:00:00.123456789+01:00"
			value, err := json.Marshal(e)
			must(t, err)
			values = append(values, string(value))
		}
		for i, node := range awkwardNames {
			add(event{"op": "add_node", "node": node, "neighbors": awkwardNames[:i]})
		}
		add(event{"op": "add_node", "node": "loner"})
		add(event{"op": "remove_node", "node": awkwardNames[(n+5)%len(awkwardNames)]})
	}
	return values
}

// nodeOfKey reads a key of the memberships as the docs say to.
func nodeOfKey(t testing.TB, key []byte) (graph, node string) {
	if !strings.HasPrefix(string(key), `{"graph":`) {
		return "", string(key)
	}
	named := parseResult(t, key)
	return named.Graph, named.Node
}

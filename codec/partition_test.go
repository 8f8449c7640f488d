package codec

import (
	"fmt"
	"strings"
	"testing"
)

const twoGroups = "[{ [a c]} { [b]}]"

var partitions = map[string]string{
	"a 1\nb 2\nc 1\n": twoGroups,
	"\uFEFFCommunity;Node\r\nx;a\r\ny;b\r\nx;\"c\"\r\n;d":      twoGroups,
	"Id,Label,modularity_class\na,A,0\nb,B,1\nc,C,0\n":         twoGroups,
	"# v2\n# node_id module flow\na 1 0.5\nb 2 0.2\nc 1 0.3\n": twoGroups,
	"node,community,graph\na,1,g\na,1,h\n":                     "[{g [a]} {h [a]}]",
	`{"type":"birth","community":1,"seq":1}` + "\n" + `{"node":"a","community":2}` + "\n" + `{"node":"b","community":2}` + "\n" +
		`{"node":"c","community":1}` + "\n" + `{"node":"a","community":1}` + "\n" + `{"node":"d","community":null}`: twoGroups,
	"a 1\na 2\n":              "f:2: node",
	"a b c\n":                 "f:1: row",
	"a 1\nb\n":                "f:2: row",
	`{"source":1,"target":2}`: "f:1: the line is no membership",
	"node,community\n":        "f puts no node",
}

func TestPartitionsAreRead(t *testing.T) {
	for text, want := range partitions {
		for _, data := range []string{text, gzipped(text)} {
			groups, err := readPartition("f", strings.NewReader(data))
			if fmt.Sprint(groups) != want && (err == nil || !strings.HasPrefix(err.Error(), want)) {
				t.Errorf("%q: got %v and %v, want %s", text, groups, err, want)
			}
		}
	}
}

func FuzzPartition(f *testing.F) {
	for text := range partitions {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		groups, err := readPartition("f", strings.NewReader(text))
		checkRecord(t, Record{}, err)
		seen := map[member]bool{}
		for _, group := range groups {
			for _, node := range group.Nodes {
				m := member{group.Graph, node}
				if node == "" || seen[m] {
					t.Fatalf("node %q is empty or in two groups", node)
				}
				seen[m] = true
			}
		}
	})
}

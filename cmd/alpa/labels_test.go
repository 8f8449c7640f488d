package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.com/alpa/codec"
)

const twoGroups = "[{ [a c]} { [b]}]"

var partitions = map[string]string{
	"a 1\nb 2\nc 1\n":             twoGroups,
	"a\t1\tF\nb\t2\tM\nc\t1\tF\n": twoGroups,
	"a|1\nb|2\nc|1\n":             twoGroups,
	"\uFEFFCommunity;Node\r\nx;a\r\ny;b\r\nx;\"c\"\r\n;d":      twoGroups,
	"Id,Label,modularity_class\na,A,0\nb,B,1\nc,C,0\n":         twoGroups,
	"\"\",\"x\"\n\"a\",1\n\"b\",2\n\"c\",1\n":                  twoGroups,
	"# v2\n# node_id module flow\na 1 0.5\nb 2 0.2\nc 1 0.3\n": twoGroups,
	"node,community,graph\na,1,g\na,1,h\n":                     "[{g [a]} {h [a]}]",
	"node,community\n'-1,1\n't Hooft,1\n":                      "[{ [-1 't Hooft]}]",
	`{"node":12345678901234567890,"community":"x"}`:            "[{ [12345678901234567890]}]",
	`{"type":"birth","community":1,"seq":1}` + "\n" + `{"node":"a","community":2}` + "\n" + `{"node":"b","community":2}` + "\n" +
		`{"node":"c","community":1}` + "\n" + `{"node":"a","community":1}` + "\n" + `{"node":"d","community":null}`: twoGroups,
	codec.CSVHeading + "\n,1,,birth,1,,,3,[],[1],[],1\n'+44,1,,membership,1,,,,,,,\n\"x\ny\",1,,membership,1,,,,,,,\nc,1,,membership,1,,,,,,,\n" +
		"'+44,2,1,membership,2,,,,,,,\nc,,1,removed,3,,,,,,,\n": "[{ [+44]} { [x\ny]}]",
	"a 1\na 2\n":              "f:2: node",
	"a b c\nd e\n":            "f:2: the row has 2 cells",
	"a 1\nb\n":                "f:2: the row has no label",
	"PK\x03\x04\x00 1":        "f:1: the file is not text",
	`{"source":1,"target":2}`: "f:1: the line is no membership",
	"node,community\n":        "f puts no node",
}

func tempFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPartitionsAreRead(t *testing.T) {
	for text, want := range partitions {
		groups, err := readGroups(tempFile(t, text), func(string) {})
		if fmt.Sprint(groups) != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%q: got %v and %v, want %s", text, groups, err, want)
		}
	}
}

func TestCompareTakesTheColumnsAndGraphThatAHeadingNames(t *testing.T) {
	o, err := readOutcome(t.Context(), tempFile(t, "Id,Label,modularity_class,graph\na,A,7,g\nb,B,7,g\nc,C,,g\na,A,8,h\n"), "g")
	if got := fmt.Sprint(o.nodes, o.labels); err != nil || got != "map[a:1 b:1 c:0] [7]" {
		t.Errorf("got %s, %v", got, err)
	}
}

func FuzzPartition(f *testing.F) {
	for text := range partitions {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		groups, _ := readGroups(tempFile(t, text), func(string) {})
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

package codec

import (
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/alpa/alpa"
)

func dataset(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("..", "..", "shared", "data", name)
	if _, err := os.Stat(path); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatalf("CI needs the public data sets: %v", err)
		}
		t.Skipf("the public data sets are not here: %v", err)
	}
	return path
}

// graphCounts are what a file holds. Pairs are distinct, undirected and no loops.
type graphCounts struct{ rows, bad, timed, nodes, pairs int }

func countGraph(t *testing.T, r *Reader) (got graphCounts) {
	nodes, pairs := map[string]uint32{}, []nodePair(nil)
	number := func(name string) uint32 {
		if nodes[name] == 0 {
			nodes[name] = uint32(len(nodes) + 1)
		}
		return nodes[name]
	}
	var record Record
	for err := error(nil); !errors.Is(err, io.EOF); {
		record, err = r.Read(record.Events[:0])
		if _, bad := errors.AsType[*RecordError](err); bad {
			got.bad++
		} else if err != nil && !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
		for _, e := range record.Events {
			switch e.Op {
			case alpa.AddNode:
				number(e.Source)
			case alpa.AddEdge:
				if u, v := number(e.Source), number(e.Target); u != v {
					pairs = append(pairs, pairOf(u, v))
				}
				if got.rows++; !e.Time.IsZero() {
					got.timed++
				}
			}
		}
	}
	slices.Sort(pairs)
	got.nodes, got.pairs = len(nodes), len(slices.Compact(pairs))
	return got
}

// The counts are those of the data's README; where it gives none, they were taken with awk and Python.
// The integration suite reads the days of AS-733.
func TestPublicGraphFiles(t *testing.T) {
	for _, c := range []struct {
		name, columns string
		want          graphCounts
	}{
		{"oregon-1/oregon1_010331.txt.gz", "", graphCounts{22003, 0, 0, 10670, 22002}},
		{"oregon-1/oregon1_010526.txt.gz", "", graphCounts{23410, 0, 0, 11174, 23409}},
		{"primary-school/primaryschool.csv.gz", "time,source,target", graphCounts{125773, 0, 125773, 242, 8317}},
		{"email-eu-core/email-Eu-core.txt", "", graphCounts{25571, 0, 0, 1005, 16064}},
		{"football/football.gml", "", graphCounts{613, 0, 0, 115, 613}},
		{"karate/karate.edges", "", graphCounts{78, 0, 0, 34, 78}},
		{"karate/karate.gml", "", graphCounts{78, 0, 0, 34, 78}},
		{"polbooks/polbooks.gml", "", graphCounts{441, 0, 0, 105, 441}},
		{"collegemsg/CollegeMsg.txt.gz", "", graphCounts{59835, 0, 59835, 1899, 13838}},
		{"sx-mathoverflow/sx-mathoverflow.txt.gz", "", graphCounts{506550, 0, 506550, 24818, 187986}},
		{"bitcoin-otc/soc-sign-bitcoinotc.csv.gz", "source,target,-,time", graphCounts{35592, 0, 35592, 5881, 21492}},
		{"com-dblp/dblp.csv.gz", "", graphCounts{1049866, 0, 0, 317080, 1049866}},
		{"formats/konect/out.ucidata-zachary", "", graphCounts{78, 0, 0, 34, 78}},
		{"formats/konect/out.moreno_lesmis", "", graphCounts{254, 0, 0, 77, 254}},
		{"formats/konect/out.sociopatterns-infectious.gz", "", graphCounts{17298, 0, 17298, 410, 2765}},
		{"formats/matrix-market/soc-dolphins.mtx", "", graphCounts{159, 0, 0, 62, 159}},
		{"formats/gephi-csv/asoiaf-book1-edges.csv", "", graphCounts{684, 0, 0, 187, 684}},
		{"formats/gephi-csv/got-s1-edges.csv", "", graphCounts{549, 0, 0, 126, 549}},
		{"formats/gephi-csv/marsden-edges.csv", "", graphCounts{2174, 0, 0, 269, 2174}},
		{"formats/network-repository/ia-contact.edges.gz", "", graphCounts{28244, 0, 28244, 274, 2124}},
		{"formats/network-repository/ia-contacts_hypertext2009.edges.gz", "source,target,time", graphCounts{20818, 0, 20818, 113, 2196}},
		{"formats/pajek/zachary.net", "", graphCounts{80, 0, 0, 34, 78}},
		{"formats/graphml/quakers-network.graphml", "", graphCounts{162, 0, 0, 96, 162}},
		{"formats/gephi-streaming/amazon.json", "", graphCounts{788, 0, 0, 402, 788}},
		{"formats/gephi-streaming/manual-example.txt", "", graphCounts{3, 0, 0, 3, 3}},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := open(t, nil, Options{Columns: strings.FieldsFunc(c.columns, func(r rune) bool { return r == ',' })}, dataset(t, c.name))
			if got := countGraph(t, r); got != c.want {
				t.Errorf("got %+v, want %+v", got, c.want)
			}
		})
	}
}

func TestTheWeeksOfOregon(t *testing.T) {
	r, graph := open(t, nil, Options{}, dataset(t, "oregon-1")), naiveGraph{}
	var nodes, pairs []int
	for record, err := r.Read(nil); !errors.Is(err, io.EOF); record, err = r.Read(nil) {
		if err != nil {
			t.Fatal(err)
		}
		for _, e := range record.Events {
			graph.apply(e, false)
		}
		n := count(slices.Collect(maps.Keys(graph)), func(pair [2]string) bool { return pair[0] == pair[1] })
		nodes, pairs = append(nodes, n), append(pairs, len(graph)-n)
	}
	if len(nodes) != 9 || slices.Min(nodes) != 10670 || slices.Max(nodes) != 11174 || slices.Min(pairs) != 21999 || slices.Max(pairs) != 23409 {
		t.Errorf("got %v nodes and %v pairs", nodes, pairs)
	}
}

func TestNegativeRatingsOfBitcoinOTC(t *testing.T) {
	path := dataset(t, "bitcoin-otc/soc-sign-bitcoinotc.csv.gz")
	if _, errs := drain(t, open(t, nil, Options{}, path)); len(errs) != 3563 || !strings.Contains(errs[0].Error(), "--negative-weights zero") {
		t.Errorf("got %d errors, such as %v", len(errs), errs[:min(len(errs), 1)])
	}
	if got := countGraph(t, open(t, nil, Options{NegativeWeights: "absolute"}, path)); got != (graphCounts{35592, 0, 35592, 5881, 21492}) {
		t.Errorf("got %+v", got)
	}
}

func TestPublicFilesThatAreNoGraphsAreRefused(t *testing.T) {
	for _, name := range []string{"as-733/as-733.tar.xz", "com-dblp/com-dblp.top5000.cmty.txt.gz", "primary-school/metadata_primaryschool.txt"} {
		if got, _ := drain(t, open(t, nil, Options{}, dataset(t, name))); got != "fatal" {
			t.Errorf("%s: got %.60q", name, got)
		}
	}
}

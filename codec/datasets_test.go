package codec

import (
	"errors"
	"io"
	"os"
	"path/filepath"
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

func TestPublicDataSets(t *testing.T) {
	type counts struct{ records, bad, timed, nodes, pairs int }
	for _, c := range []struct {
		name, columns string
		want          counts // nodes and pairs only where the publisher gives them
	}{
		{name: "karate/karate.edges", want: counts{78, 0, 0, 34, 78}},
		{name: "email-eu-core/email-Eu-core.txt", want: counts{25571, 0, 0, 1005, 16064}},
		{name: "collegemsg/CollegeMsg.txt.gz", want: counts{59835, 0, 59835, 1899, 13838}},
		{name: "primary-school/primaryschool.csv.gz", columns: "time,source,target", want: counts{125773, 0, 125773, 242, 8317}},
		{name: "bitcoin-otc/soc-sign-bitcoinotc.csv.gz", want: counts{records: 32029, bad: 3563, timed: 32029}},
		{name: "bitcoin-otc/soc-sign-bitcoinotc.csv.gz", columns: "source,target,-,time", want: counts{35592, 0, 35592, 5881, 21492}},
		{name: "oregon-1", want: counts{9, 0, 0, 11174, 23409}},
		{name: "formats/konect/out.moreno_lesmis", want: counts{254, 0, 0, 77, 254}},
		{name: "formats/konect/out.sociopatterns-infectious.gz", want: counts{records: 17298, timed: 17298}},
		{name: "formats/network-repository/ia-contact.edges.gz", want: counts{records: 28244, timed: 28244}},
		{name: "formats/gephi-csv/asoiaf-book1-edges.csv", want: counts{records: 684}},
		{name: "formats/gephi-csv/got-s1-edges.csv", want: counts{records: 549}},
		{name: "formats/gephi-csv/marsden-edges.csv", want: counts{records: 2174}},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := open(t, nil, Options{Columns: strings.FieldsFunc(c.columns, func(r rune) bool { return r == ',' })}, dataset(t, c.name))
			var got counts
			graph := naiveGraph{}
			for {
				record, err := r.Read(nil)
				if _, bad := errors.AsType[*RecordError](err); bad {
					got.bad++
					continue
				} else if errors.Is(err, io.EOF) {
					break
				} else if err != nil {
					t.Fatal(err)
				}
				got.records++
				got.timed += count(record.Events, func(e alpa.Event) bool { return !e.Time.IsZero() })
				for _, e := range record.Events {
					graph.apply(e, false)
				}
			}
			if c.want.nodes > 0 {
				for pair := range graph {
					if pair[0] == pair[1] {
						got.nodes++
					}
				}
				got.pairs = len(graph) - got.nodes
			}
			if got != c.want {
				t.Errorf("got %+v, want %+v", got, c.want)
			}
		})
	}
}

func TestPublicDataSetsInOtherFormatsAreRefused(t *testing.T) {
	for _, name := range []string{
		"football/football.gml", "karate/karate.gml", "formats/pajek/zachary.net", "formats/graphml/quakers-network.graphml",
		"formats/matrix-market/soc-dolphins.mtx", "as-733/as-733.tar.xz", "com-dblp/com-dblp.top5000.cmty.txt.gz",
	} {
		if got, _ := drain(t, open(t, nil, Options{}, dataset(t, name))); got != "fatal" {
			t.Errorf("%s: got %.60q", name, got)
		}
	}
}

package codec

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"example.com/alpa/alpa"
)

func TestSnapshots(t *testing.T) {
	for _, c := range []struct {
		name  string
		files []string
		want  string
		sum   bool
	}{
		{name: "order of a difference", files: []string{"a b\nb c\nc d\n", "e a\nc c\nb a\n"}, want: "+a|b +b|c +c|d; +e|a -b|c -d"},
		{name: "no difference", files: []string{"1 2\n2 1\n", gzipped("2 1\n")}, want: "+1|2; "},
		{name: "weight", files: []string{"a b 1\n", "a b 5\nb a 2\n"}, want: "+a|b; -a|b +a|b*2"},
		{name: "sum", files: []string{"a b 5\nb a 2\n"}, want: "+a|b*7", sum: true},
		{name: "self-loop", files: []string{"1 1\n01 2\n", "01 2\n", "1 1\n01 2\n"}, want: "+1 +01|2; -1; +1"},
		{name: "ids", files: []string{"source,target,id\na,b,1\na,b,2\na,b,2\n", "source,target,id\na,b,8\nb,a,9\n"}, want: "+a|b*2; "},
		{name: "graphs", files: []string{"source,target,graph\n1,2,g\n1,2,\n", "1,2\n"}, want: "+1|2/g +1|2; -1/g -2/g"},
		{name: "times", files: []string{"a b 1 20\nb c 1 10\n"}, want: "+a|b@1970-01-01T00:00:20Z +b|c@1970-01-01T00:00:20Z"},
		{name: "bad rows", files: []string{"+ a b\n+ c d -1\n- a b\n+ e\n"}, want: "!2; !3; +e +a|b"},
		{name: "empty", files: []string{ab, ""}, want: "+a|b; -a -b"},
	} {
		t.Run(c.name, func(t *testing.T) {
			files := []string{".hidden", "x y\n", "README.md", "x y\n"}
			for i, text := range c.files {
				files = append(files, fmt.Sprint("day", 9+i), text)
			}
			if got, errs := drain(t, open(t, nil, Options{SumRepeats: c.sum}, writeFiles(t, files...))); got != c.want {
				t.Errorf("got %q, %v; want %q", got, errs, c.want)
			}
		})
	}
}

func TestNamedSnapshotsAreSortedAndNotedOnce(t *testing.T) {
	folder := writeFiles(t, "10.txt", "b c\n", "9.txt", "a b\n")
	notes := 0
	o := Options{Snapshots: true, Notify: func(string) { notes++ }}
	got, _ := drain(t, open(t, nil, o, filepath.Join(folder, "10.txt"), filepath.Join(folder, "9.txt")))
	if got != "+a|b; +b|c -a" || notes != 1 {
		t.Errorf("got %q with %d notes", got, notes)
	}
}

func TestNaturalOrder(t *testing.T) {
	want := []string{"2", "10", "a", "a1", "a02", "a2b", "a10", "a99999999999999999999998", "a99999999999999999999999", "b"}
	got := slices.Clone(want)
	slices.Reverse(got)
	if slices.SortFunc(got, compareNaturally); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

// naiveGraph has the weight of each pair, and a pair of its own for each node.
type naiveGraph map[[2]string]float64

func (g naiveGraph) apply(e alpa.Event, sum bool) {
	pair := [2]string{min(e.Source, e.Target), max(e.Source, e.Target)}
	switch e.Op {
	case alpa.AddEdge:
		if sum {
			e.Weight += g[pair]
		}
		g[pair] = e.Weight
		g[[2]string{e.Source, e.Source}], g[[2]string{e.Target, e.Target}] = 0, 0
	case alpa.AddNode:
		g[[2]string{e.Source, e.Source}] = 0
	case alpa.RemoveEdge:
		delete(g, pair)
	case alpa.RemoveNode:
		maps.DeleteFunc(g, func(pair [2]string, _ float64) bool { return slices.Contains(pair[:], e.Source) })
	case alpa.Tick:
	}
}

func TestDifferencesRebuildEverySnapshot(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	name := func() string { return []string{"", "n"}[random.IntN(2)] + fmt.Sprint(random.IntN(5)) }
	for _, sum := range []bool{false, true} {
		var files []string
		var graphs []naiveGraph
		for day := range 200 {
			var text strings.Builder
			graph := naiveGraph{}
			for range random.IntN(30) {
				e := alpa.Event{Source: name(), Target: name(), Weight: float64(random.IntN(3))}
				fmt.Fprintln(&text, e.Source, e.Target, e.Weight)
				graph.apply(e, sum)
			}
			files, graphs = append(files, fmt.Sprint(day), text.String()), append(graphs, graph)
		}
		o := Options{SumRepeats: sum, Columns: []string{"source", "target", "weight"}}
		r, got := open(t, nil, o, writeFiles(t, files...)), naiveGraph{}
		for day, want := range graphs {
			record, err := r.Read(nil)
			for _, e := range record.Events {
				got.apply(e, sum)
			}
			if err != nil || !maps.Equal(got, want) {
				t.Fatalf("day %d, sum %v: got %v, %v; want %v", day, sum, got, err, want)
			}
		}
	}
}

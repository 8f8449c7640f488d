package integration

import (
	"encoding/json"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	library "example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/codec"
)

type scores struct {
	Steps  []map[string]float64
	Mean   map[string]float64
	Events map[string]map[string]float64
}

func scoresOf(t *testing.T, result string, args ...string) (s scores) {
	t.Helper()
	must(t, json.Unmarshal([]byte(alpa(t, result, append([]string{"score", "-", "--json"}, args...)...)), &s))
	return s
}

func TestGenerateWritesTheLibrarysStreams(t *testing.T) {
	t.Parallel()
	network := generate.Network{Nodes: 300, MeanDegree: 10, MaxDegree: 25, DegreeExponent: 2.5, MinSize: 30, MaxSize: 60, SizeExponent: 1.5, Mixing: 0.2, Seed: 7}
	const networkFlags = " --nodes 300 --mean-degree 10 --max-degree 25 --degree-exponent 2.5 --min-community 30 --max-community 60 --size-exponent 1.5 --mixing 0.2 --seed 7"
	for args, benchmark := range map[string]interface {
		Steps() (iter.Seq[generate.Step], error)
	}{
		"lfr":     generate.DefaultLFR(),
		"story":   generate.DefaultStory(),
		"granell": generate.DefaultGranell(generate.Mixed),
		"lfr --node-by-node --churn 1" + networkFlags: generate.LFR{Network: network, NodeByNode: true, Churn: 1},
		"story --plot split,birth --gradual --names" + networkFlags: generate.Story{
			Network: network, Plot: []library.ChangeType{library.Split, library.Birth}, Gradual: true, Names: true,
		},
		"granell --cycle grow-shrink --communities 6 --community-size 20 --p-in 0.6 --p-out 0.1 --fraction 0.3 --period 12 --steps 9 --seed 7": generate.Granell{
			Cycle: generate.GrowShrink, Communities: 6, Size: 20, PIn: 0.6, POut: 0.1, Fraction: 0.3, Period: 12, Snapshots: 9, Seed: 7,
		},
	} {
		steps, err := benchmark.Steps()
		must(t, err)
		decoder, err := codec.NewDecoder(codec.Options{})
		must(t, err)
		var got, want [][]library.Event
		var record codec.Record
		for line := range strings.Lines(alpa(t, "", strings.Fields("generate "+args)...)) {
			record, err = decoder.Decode(record.Events, line, time.Time{})
			if must(t, err); len(line) > 500_000 {
				t.Errorf("%s: a line of %d bytes", args, len(line))
			}
			if !record.More {
				got, record.Events = append(got, record.Events), nil
			}
		}
		for step := range steps {
			want = append(want, step.Events)
		}
		if !slices.EqualFunc(got, want, func(a, b []library.Event) bool {
			return slices.EqualFunc(a, b, func(x, y library.Event) bool { return x.Op == y.Op && x.Source == y.Source && x.Target == y.Target })
		}) {
			t.Errorf("%s: %d steps that are not the library's %d", args, len(got), len(want))
		}
	}
}

func TestAStoryIsGeneratedReplayedAndScored(t *testing.T) {
	t.Parallel()
	truth := filepath.Join(t.TempDir(), "truth.jsonl")
	stream := writeFile(t, "stream.jsonl", alpa(t, "", "generate", "story", "--truth", truth))
	result := alpa(t, "", "replay", stream)
	s := scoresOf(t, result, stream, "--truth", truth, "--every", "3")
	if len(s.Steps) != 3 || s.Steps[1]["step"] != 6 || s.Steps[2]["step"] != 7 || s.Mean["nmi"] < 0.95 || s.Mean["modularity"] < 0.5 ||
		s.Steps[2]["moved"] < 0.05 || s.Events["all"]["planted"] != 6 || s.Events["split"]["recall"] != 1 {
		t.Errorf("got %v", s)
	}
	final := scoresOf(t, alpa(t, "", "replay", stream, "--final"), stream, "--truth", truth)
	if delete(s.Steps[2], "moved"); !reflect.DeepEqual(final, scores{Steps: s.Steps[2:]}) {
		t.Errorf("--final scores %v, and the whole result %v", final, s.Steps[2])
	}
	if text := alpa(t, result, "score", "-", "--truth", truth); !regexp.MustCompile(`(?s)NMI.*\n +split +1 +1 +1 +1\.0000 +1\.0000\n`).MatchString(text) {
		t.Errorf("the tables are:\n%s", text)
	}
}

func TestATruthIsAPerfectResult(t *testing.T) {
	t.Parallel()
	for _, args := range []string{"story", "story --gradual", "granell", "granell --steps 40"} {
		path := filepath.Join(t.TempDir(), "truth.jsonl")
		alpa(t, "", append(strings.Fields("generate "+args), "--truth", path)...)
		truth, err := os.ReadFile(path)
		must(t, err)
		s := scoresOf(t, string(truth), "--truth", path, "--every", "20")
		if math.Abs(s.Mean["nmi"]-1) > 1e-9 || s.Mean["jaccard"] != 1 || s.Events["all"]["precision"] != 1 || s.Events["all"]["recall"] != 1 {
			t.Errorf("%s: %v, %v", args, s.Mean, s.Events)
		}
	}
}

func TestScoresOfTwoTrianglesAgainstPlainLabels(t *testing.T) {
	t.Parallel()
	edges := writeFile(t, "edges.txt", "1 2\n2 3\n3 1\n4 5\n5 6\n6 4\n3 4\n")
	labels := writeFile(t, "labels.csv", "# who is where\n1,deep red\n2,deep red\n3 blue\n4\tblue\n5 blue\n6 blue\n7 blue\n")
	got := scoresOf(t, alpa(t, "", "replay", edges), edges, "--truth", labels).Steps[0]
	for key, want := range map[string]float64{"step": 7, "edges": 7, "communities": 2, "compared": 6, "modularity": 6.0/7 - 0.5, "jaccard": 4.0 / 9} {
		if math.Abs(got[key]-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, got[key], want)
		}
	}
}

func TestScoreRebuildsTheGraphThatReplayHad(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	var lines strings.Builder
	for i := range 600 {
		op := []string{"remove_edge", "remove_edge", "remove_node", "add_edge"}[min(random.IntN(20), 3)]
		fmt.Fprintf(&lines, `{"op":%q,"source":%d,"target":%d,"node":%[2]d,"weight":%[4]d,"id":%q,"graph":%q,"more":%v,"time":%d}`+"\n",
			op, random.IntN(15), random.IntN(15), random.IntN(4), []string{"", "", "", "a", "b", "c"}[random.IntN(6)], "g", i%7 == 0, 1767607200+60*(i-random.IntN(5))+1e9*(i%150/149))
	}
	stream := writeFile(t, "stream.jsonl", lines.String())
	for _, flags := range []string{"", "--repeats sum", "--ttl 30m", "--ttl 1h --step 20m --repeats sum"} {
		replay := start(t, nil, append([]string{"replay", stream}, strings.Fields(flags)...)...).succeeds()
		got := scoresOf(t, replay.stdout.String(), append([]string{stream, "--graph", "g"}, strings.Fields(flags)...)...).Steps[0]
		replay.says(fmt.Sprintf("in %v steps: %v nodes, %v edges", got["step"], got["nodes"], got["edges"]))
	}
}

func TestAGeneratedStreamCanBeSent(t *testing.T) {
	t.Parallel()
	stream, topic := alpa(t, "", "generate", "story"), newApp(t).input
	alpa(t, stream, "send", "-", "--brokers", brokers, "--topic", topic)
	start(t, nil, "replay", "--brokers", brokers, "--input", topic, "--final").succeeds().says(" in 7 steps")
}

func TestMistakesInBenchmarksAreNamed(t *testing.T) {
	t.Parallel()
	edges := writeFile(t, "edges.txt", "1 2\n2 3\n3 1\n3 4\n")
	text := alpa(t, "", "replay", edges)
	result, final := writeFile(t, "result.jsonl", text), writeFile(t, "final.jsonl", alpa(t, "", "replay", edges, "--final"))
	start(t, nil, "generate", "ring").failsWith(2, "lfr", "alpa generate --help")
	start(t, nil, "generate", "granell", "--nodes", "5").failsWith(2, "--nodes is for lfr and story")
	start(t, nil, "generate", "lfr", "--mixing", "2").failsWith(1, "use 0 to 1")
	start(t, nil, "generate", "story", "--plot", "wedding").failsWith(1, "wedding", "use birth")
	start(t, nil, "generate", "lfr", "--truth", t.TempDir()).failsWith(1, "--truth")
	start(t, nil, "score", result).failsWith(2, "--truth")
	start(t, nil, "score", "-", "-").failsWith(2, "only once")
	start(t, nil, "score", edges, result).failsWith(1, "edges.txt:1: not a result", "alpa replay")
	start(t, nil, "score", result, edges, "--graph", "other").failsWith(1, "--graph")
	start(t, nil, "score", result, writeFile(t, "short.txt", "1 2\n")).failsWith(1, "end at step 1")
	start(t, nil, "score", final, "--every", "1").failsWith(1, "--final")
	start(t, strings.NewReader(text+text), "score", "-", edges).failsWith(1, "stdin:", "one replay")
	for labels, words := range map[string]string{"": "is empty", "1 a\n2\n": ":2: the row has no label", "1 a\n1 b\n": ":2: node", "x a\n": "no node in common"} {
		start(t, nil, "score", result, "--truth", writeFile(t, "labels.txt", labels)).failsWith(1, words)
	}
}

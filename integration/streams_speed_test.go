package integration

import (
	"bufio"
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	library "example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/codec"
)

// stream is a file of "+ u v", "- u v", "+ u" and "- u" lines, with whole numbers for nodes.
type stream struct {
	path      string
	events    int
	built     int   // events that build a generated graph, before its churn
	snapshots []int // events up to the end of each
	out       *bufio.Writer
}

func (s *stream) add(op library.Op, ends ...any) {
	sign := "+ "
	if op == library.RemoveEdge || op == library.RemoveNode {
		sign = "- "
	}
	_, _ = s.out.WriteString(sign) // Flush has the error
	fmt.Fprintln(s.out, ends...)
	s.events++
}

func (s *stream) addEvent(e library.Event) {
	if e.Target == "" {
		s.add(e.Op, e.Source)
	} else {
		s.add(e.Op, e.Source, e.Target)
	}
}

func (s *stream) endSnapshot() { s.snapshots = append(s.snapshots, s.events) }

// source is a stream that is written when a benchmark first needs it.
type source struct {
	name   string
	costly bool // its benchmarks run on request
	write  func(*testing.B, *stream)
}

var (
	as733Days    = source{name: "AS-733", write: writeAS733}
	mathOverflow = source{name: "MathOverflow", write: writeMathOverflow}
	dblp         = source{name: "DBLP", write: writeDBLP}
	lfr100k      = lfrSource("LFR-100k", 100_000, 100_000)
	lfr1M        = lfrSource("LFR-1M", 1_000_000, 1_000_000)
	lfr10M       = lfrSource("LFR-10M", 10_000_000, 2_000_000)
	lfr100M      = lfrSource("LFR-100M", 100_000_000, 20_000_000).onRequest()

	writtenStreams = map[string]*stream{}
)

func (from source) onRequest() source {
	from.costly = true
	return from
}

func (from source) stream(b *testing.B) *stream {
	if from.costly {
		onRequest(b, from.name)
	}
	if writtenStreams[from.name] == nil {
		file, err := os.CreateTemp(scratch, "stream-*.txt")
		must(b, err)
		defer file.Close()
		s := &stream{path: file.Name(), out: bufio.NewWriter(file)}
		from.write(b, s)
		must(b, s.out.Flush())
		writtenStreams[from.name] = s
	}
	return writtenStreams[from.name]
}

// lfrSource builds a graph of ten edges to a node in random order, and then replaces edges for a number of events.
func lfrSource(name string, edges, churn int) source {
	return source{name: name, write: func(b *testing.B, s *stream) {
		lfr, churn := generate.DefaultLFR(), max(scaled(b, churn), 1000)
		lfr.Nodes, lfr.Churn = max(scaled(b, edges/10), lfr.Nodes), 1
		steps, err := lfr.Steps()
		must(b, err)
		for step := range steps {
			if s.built == 0 && step.Events[0].Op == library.RemoveEdge {
				s.built = s.events
			}
			if s.addEvent(step.Events[0]); s.built > 0 && s.events == s.built+churn {
				return
			}
		}
	}}
}

// writeAS733 has each day's changes to edges in random order, then the removal of its missing nodes.
func writeAS733(b *testing.B, s *stream) {
	files, err := codec.Open([]string{as733(b)}, nil, codec.Options{})
	must(b, err)
	defer files.Close()
	r, last := rand.New(rand.NewPCG(1, 0)), map[library.Op]int{library.RemoveNode: 1}
	for range 733 {
		record, err := files.Read(nil)
		must(b, err)
		day := record.Events
		r.Shuffle(len(day), func(i, j int) { day[i], day[j] = day[j], day[i] })
		slices.SortStableFunc(day, func(x, y library.Event) int { return cmp.Compare(last[x.Op], last[y.Op]) })
		for _, e := range day {
			s.addEvent(e)
		}
		s.endSnapshot()
	}
}

// writeMathOverflow links two users until 180 days after their last exchange, with a snapshot for each week.
// The removals are spelled out, since the peers have no window.
func writeMathOverflow(b *testing.B, s *stream) {
	const week, window = 7 * 24 * 60 * 60, 180 * 24 * 60 * 60
	rows := slices.DeleteFunc(numberRows(unzipped(b, "sx-mathoverflow/sx-mathoverflow.txt.gz")), func(row []int) bool { return row[0] == row[1] })
	slices.SortStableFunc(rows, func(x, y []int) int { return cmp.Compare(x[2], y[2]) })
	exchanges := map[[2]int]int{}
	count := func(row []int, change int) int {
		pair := [2]int{min(row[0], row[1]), max(row[0], row[1])}
		exchanges[pair] += change
		return exchanges[pair]
	}
	oldest := 0
	for i, row := range rows {
		for ; rows[oldest][2] <= row[2]-window; oldest++ {
			if old := rows[oldest]; count(old, -1) == 0 {
				s.add(library.RemoveEdge, old[0], old[1])
			}
		}
		if count(row, 1) == 1 {
			s.add(library.AddEdge, row[0], row[1])
		}
		if i == len(rows)-1 || rows[i+1][2]/week > row[2]/week {
			s.endSnapshot()
		}
	}
}

const dblpFile = "com-dblp/dblp.csv.gz"

// writeDBLP has the edges in random order.
func writeDBLP(b *testing.B, s *stream) {
	rows := numberRows(unzipped(b, dblpFile))
	for _, i := range rand.New(rand.NewPCG(1, 0)).Perm(len(rows)) {
		s.add(library.AddEdge, rows[i][0], rows[i][1])
	}
}

func unzipped(b *testing.B, name string) string {
	file, err := os.Open(publicFile(b, name))
	must(b, err)
	defer file.Close()
	return string(sure(io.ReadAll(sure(gzip.NewReader(file)))))
}

func numberRows(text string) (rows [][]int) {
	for line := range strings.Lines(text) {
		var row []int
		for field := range strings.FieldsSeq(line) {
			row = append(row, sure(strconv.Atoi(field)))
		}
		rows = append(rows, row)
	}
	return rows
}

// jsonRecords yields the stream an event to a record, once for each of the graphs in turn, with the graph's index.
func (s *stream) jsonRecords(graphs ...string) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		r := readEvents(s.path)
		defer r.Close()
		for events := r.next(1); len(events) > 0; events = r.next(1) {
			for i, graph := range graphs {
				if events[0].Graph = graph; !yield(i, codec.AppendRecord(nil, codec.Record{Events: events})) {
					return
				}
			}
		}
	}
}

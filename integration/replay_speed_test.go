package integration

import (
	"os"
	"path/filepath"
	"strconv"
	"testing"

	library "example.com/alpa/alpa"
	"example.com/alpa/alpa/score"
)

// BenchmarkWholeGraph sets the whole process of `replay --snapshots --final` on DBLP beside NetworKit's PLM reading and
// solving the same file on two threads. Only ours pays for starting and for output. The ratio is how many times as fast ours is.
func BenchmarkWholeGraph(b *testing.B) {
	for _, method := range []library.Method{library.Map, library.Modularity} {
		b.Run("DBLP/"+string(method), func(b *testing.B) {
			if method == library.Modularity {
				onRequest(b, string(method))
			}
			text, f := unzipped(b, dblpFile), figures{}
			input, output := writeFile(b, "dblp.txt", text), filepath.Join(b.TempDir(), "result.jsonl")
			var theirs peerResult
			for b.Loop() {
				ours := timeAlpa(b, output, "replay", "--snapshots", "--final", "--method", string(method), input).Seconds()
				theirs = runPython(b, "solve.py", input)
				f.add("s", ours)
				f.add("peer-s", theirs.Seconds)
				f.add("peer-reading-s", theirs.Reading)
				f.add("peer-modularity", theirs.Modularity)
				f.add("ratio", theirs.Seconds/ours)
			}
			edges := func(yield func(score.Edge) bool) {
				for _, row := range numberRows(text) {
					if !yield(score.Edge{Source: strconv.Itoa(row[0]), Target: strconv.Itoa(row[1]), Weight: 1}) {
						return
					}
				}
			}
			f.add("modularity", score.Modularity(edges, foldLines(b, string(sure(os.ReadFile(output))), nil), 1))
			b.Log("NetworKit's best reader:", theirs.Reader)
			f.report(b)
		})
	}
}

// BenchmarkReplay sets the whole process of a `replay` of JSON lines, into a file, beside the engine alone. The ratio is of their rates.
func BenchmarkReplay(b *testing.B) {
	for _, from := range []source{as733Days, lfr1M} {
		b.Run(from.name, func(b *testing.B) {
			s, f := from.stream(b), figures{}
			var lines []byte
			for _, record := range s.jsonRecords("") {
				lines = append(append(lines, record...), '\n')
			}
			input, output := writeFile(b, "events.jsonl", string(lines)), filepath.Join(b.TempDir(), "result.jsonl")
			for b.Loop() {
				replayed, alone := rate(s.events, timeAlpa(b, output, "replay", input)), engineRate(s, library.Map)
				f.add("events/s", replayed)
				f.add("engine-events/s", alone)
				f.add("ratio", replayed/alone)
			}
			f.report(b)
		})
	}
}

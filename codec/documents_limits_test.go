package codec

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"
)

func TestBombsInDocumentsAreRefusedInLittleMemory(t *testing.T) {
	for _, c := range []struct {
		opening, filling, format string
		want                     error
		mostMiB                  uint64
	}{
		{`graph [ label "`, "x", "", errLongToken, 32},
		{"graph [ ", "x", "", errLongToken, 32},
		{"graph [ ", "a [ ", "", errDeepDocument, 2},
		{"<graphml><desc>", "x", "", errLongToken, 32},
		{"<graphml><!--", strings.Repeat("x", 63) + ">", "", errLongToken, 32},
		{"<graphml><node ", `a="" `, "", errLongToken, 32},
		{"<graphml>", "<a>", "", errDeepDocument, 2},
		{`[{"source":"`, "x", "", errLongElement, 96},
		{"[", "[", "array", errTooDeep, 2},
	} {
		bomb := gzipped(c.opening) + strings.Repeat(gzipped(strings.Repeat(c.filling, 1<<18/len(c.filling))), 1<<12)
		var errs []error
		bytes := allocated(func() { _, errs = drain(t, open(t, strings.NewReader(bomb), Options{Format: c.format}, "-")) })
		if len(errs) != 1 || !errors.Is(errs[0], c.want) || bytes > c.mostMiB<<20 {
			t.Errorf("%s%.9s: got %v after allocating %d MiB", c.opening, c.filling, errs, bytes>>20)
		}
	}
}

// growingFiles are an opening, the pattern of an edge, and an end. Those that may be one line are.
var growingFiles = map[string][3]string{
	"gml":     {"graph [", "edge [ source 1 target %d ] ", "]"},
	"graphml": {"<graphml><graph>", `<edge source="1" target="%d"/>`, "</graph></graphml>"},
	"array":   {"[", `{"source":1,"target":%d,"note":"` + strings.Repeat("x", 250) + `"},`, "]"},
	"pajek":   {"*Vertices 99999999\n*Edges\n", "1 %d\n", ""},
	"mtx":     {"%%MatrixMarket\n99999999 99999999 EDGES\n", "1 %d\n", ""},
	"gephi":   {"", `{"ae":{"e%[1]d":{"source":1,"target":%[1]d}}}` + "\n", ""},
}

func growingFile(format string, edges int) string {
	parts := growingFiles[format]
	text := []byte(strings.Replace(parts[0], "EDGES", fmt.Sprint(edges), 1))
	for i := range edges {
		text = fmt.Appendf(text, parts[1], 1_000_000+i)
	}
	return string(text) + parts[2]
}

func countEvents(t testing.TB, r *Reader) (events int) {
	var record Record
	for err := error(nil); !errors.Is(err, io.EOF); events += len(record.Events) {
		if record, err = r.Read(record.Events[:0]); err != nil && !errors.Is(err, io.EOF) {
			t.Fatal(err)
		}
	}
	return events
}

func liveBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestDocumentsAreStreamedAtACostInProportion(t *testing.T) {
	const usual = 5000
	for format := range growingFiles {
		var costs []uint64
		for _, edges := range []int{usual, 10 * usual} {
			text := growingFile(format, edges)
			r := open(t, strings.NewReader(text), Options{}, "-")
			before, held := liveBytes(), 0
			costs = append(costs, allocated(func() {
				for range edges - 10 {
					if _, err := r.Read(nil); err != nil {
						t.Fatal(format, err)
					}
				}
				held = liveBytes() - before
			}))
			// Gephi's events refer to earlier edges, whose ids are kept.
			if rest := countEvents(t, r); rest != 10 || held > 1<<20 && edges > usual && format != "gephi" {
				t.Errorf("%s: %d bytes are held before the last %d of %d edges", format, held, rest, edges)
			}
		}
		if costs[1] > 12*costs[0] {
			t.Errorf("%s: ten times the edges allocate %d bytes instead of %d", format, costs[1], costs[0])
		}
	}
}

func BenchmarkDocuments(b *testing.B) {
	for format := range growingFiles {
		for _, edges := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(format, "/", edges), func(b *testing.B) {
				text := growingFile(format, edges)
				for b.Loop() {
					countEvents(b, open(b, strings.NewReader(text), Options{}, "-"))
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*edges), "ns/edge")
			})
		}
	}
}

// fuzzFormat checks that any bytes give valid records or one-line errors, however they arrive.
func fuzzFormat(f *testing.F, format string, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, text string, byLabel bool) {
		o := Options{Format: format}
		if byLabel {
			o.Fields = map[string]string{"node": "label"}
		}
		whole, _ := drain(t, open(t, strings.NewReader(text), o, "-"))
		if strings.ContainsAny(text, "\x00\x1f") || strings.IndexByte(text, 0xFE) >= 0 || refuseForeignBytes([]byte(text[:min(len(text), 512)])) != nil {
			return // the first bytes to arrive decide what kind of file it is
		}
		if dripped, _ := drain(t, open(t, iotest.OneByteReader(strings.NewReader(text)), o, "-")); dripped != whole && dripped != "fatal" {
			t.Fatalf("got %q at once and %q byte by byte", whole, dripped)
		}
	})
}

func FuzzGML(f *testing.F) { fuzzFormat(f, "gml", gmlSample) }

func FuzzGraphML(f *testing.F) {
	fuzzFormat(f, "graphml", graphMLSample, `<graphml><key id="weight"><default>2</default></key><node id="a"><graph><edge source="a" target="b"/><hyperedge/></graph></node></graphml>`)
}

func FuzzPajek(f *testing.F) {
	fuzzFormat(f, "pajek", pajekSample, "*Vertices 3 1\n*Matrix\n1 2\n*Edgeslist\n1 2 3\n*Partition\n")
}

func FuzzMatrixMarket(f *testing.F) {
	fuzzFormat(f, "mtx", matrixSample, "%%MatrixMarket array skew-symmetric\n3 3\n2\n0\n3\n")
}

func FuzzGephi(f *testing.F) { fuzzFormat(f, "gephi", gephiSample) }
func FuzzArray(f *testing.F) { fuzzFormat(f, "array", "["+strings.Join(jsonSeeds, ",\n")+"]") }

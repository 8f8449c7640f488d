package codec

import (
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"example.com/alpa/alpa"
)

var usualValues = []struct {
	name, value string
	options     Options
}{
	{name: "json", value: `{"source":"12345","target":"67890"}`},
	{name: "json-full", value: `{"op":"add_edge","source":"ann","target":"bob","weight":2.5,"time":"2026-01-05T10:00:00Z"}`},
	{name: "lines", value: "+ 12345 67890"},
	{name: "edges", value: "12345,67890,2.5", options: Options{Format: "edges", Columns: []string{"source", "target", "weight"}}},
}

func BenchmarkDecode(b *testing.B) {
	for _, c := range usualValues {
		b.Run(c.name, func(b *testing.B) {
			d, dst, stamp := newDecoder(b, c.options), make([]alpa.Event, 0, 1), time.Unix(1767607200, 0)
			b.ReportAllocs()
			for b.Loop() {
				if _, err := d.Decode(dst, c.value, stamp); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkRead(b *testing.B) {
	const rows = 200_000
	for _, c := range []struct {
		name, row string
		snapshots bool
	}{
		{name: "edges", row: "%d\t%d\n"},
		{name: "timed", row: "%d %d 1767607200\n"},
		{name: "json", row: `{"source":%d,"target":%d}` + "\n"},
		{name: "snapshot", row: "%d\t%d\n", snapshots: true},
	} {
		b.Run(c.name, func(b *testing.B) {
			var text strings.Builder
			random := rand.New(rand.NewPCG(1, 2))
			for range rows {
				fmt.Fprintf(&text, c.row, random.IntN(rows/5), random.IntN(rows/5))
			}
			path := filepath.Join(writeFiles(b, "f", text.String()), "f")
			var record Record
			for b.Loop() {
				r := open(b, nil, Options{Snapshots: c.snapshots}, path)
				var err error
				for err == nil {
					record, err = r.Read(record.Events[:0])
				}
				if !errors.Is(err, io.EOF) {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*rows), "ns/row")
		})
	}
}

func BenchmarkAppendMembership(b *testing.B) {
	var dst []byte
	b.ReportAllocs()
	for b.Loop() {
		dst = AppendMembership(dst[:0], &timedStep, alpa.Membership{Node: "12345", Community: 17, Previous: 4})
	}
}

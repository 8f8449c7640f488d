package integration

import (
	"bytes"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	library "example.com/alpa/alpa"
	"example.com/alpa/alpa/generate"
	"example.com/alpa/codec"
)

// BenchmarkEngine races the engine against the sketch, a plain prototype of the guarded method with
// integer nodes. Both settle after every event, run in turn on one stream, and leave reading out of the time.
func BenchmarkEngine(b *testing.B) {
	sketch := filepath.Join(scratch, "sketch")
	build := exec.Command("go", "build", "-o", sketch, ".")
	build.Dir = filepath.Join(beside, "sketch")
	if out, err := build.CombinedOutput(); err != nil {
		skipOrFail(b, fmt.Sprintf("the sketch is not available: %v: %s", err, out))
	}
	for _, stream := range []struct {
		name   string
		events func(testing.TB) []library.Event
	}{{"AS-733", as733Events}, {"LFR-1M", lfrEvents}} {
		b.Run(stream.name, func(b *testing.B) {
			events := stream.events(b)
			for _, method := range []library.Method{library.Map, library.Modularity} {
				b.Run(string(method), func(b *testing.B) { race(b, sketch, method, events) })
			}
		})
	}
}

func race(b *testing.B, sketch string, method library.Method, events []library.Event) {
	var lines bytes.Buffer
	for _, e := range events {
		fmt.Fprintln(&lines, map[library.Op]string{library.AddEdge: "+", library.AddNode: "+", library.RemoveEdge: "-", library.RemoveNode: "-"}[e.Op], e.Source, e.Target)
	}
	lines.WriteString("!\n")
	var ours, theirs, ratios []float64
	for b.Loop() {
		engine, err := library.New(library.Options{Method: method})
		must(b, err)
		runtime.GC()
		start := time.Now()
		for i := range events {
			if _, err := engine.Apply(events[i : i+1]...); err != nil {
				b.Fatal(err)
			}
		}
		ours = append(ours, float64(len(events))/time.Since(start).Seconds())

		cmd := exec.Command(sketch, fmt.Sprint("-coarse=", method == library.Modularity))
		cmd.Stdin = bytes.NewReader(lines.Bytes())
		out, err := cmd.Output()
		must(b, err)
		rate, err := strconv.ParseFloat(string(regexp.MustCompile(`events, (\d+)/s`).FindSubmatch(out)[1]), 64)
		must(b, err)
		theirs, ratios = append(theirs, rate), append(ratios, ours[len(ours)-1]/rate)
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(ours), "events/s")
	b.ReportMetric(median(theirs), "sketch-events/s")
	b.ReportMetric(median(ratios), "ratio")
	b.ReportMetric(slices.Min(ratios), "ratio-least")
	b.ReportMetric(slices.Max(ratios), "ratio-most")
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// as733Events are each day's changes to edges in random order, then the removal of its missing nodes.
func as733Events(t testing.TB) (events []library.Event) {
	files, err := codec.Open([]string{as733(t)}, nil, codec.Options{})
	must(t, err)
	defer files.Close()
	r := rand.New(rand.NewPCG(1, 0))
	for range 733 {
		record, err := files.Read(events)
		must(t, err)
		day := record.Events[len(events):]
		r.Shuffle(len(day), func(i, j int) { day[i], day[j] = day[j], day[i] })
		last := map[library.Op]int{library.RemoveNode: 1}
		slices.SortStableFunc(day, func(a, b library.Event) int { return cmp.Compare(last[a.Op], last[b.Op]) })
		events = record.Events
	}
	return events
}

// lfrEvents are a million edges in random order.
func lfrEvents(t testing.TB) (events []library.Event) {
	lfr := generate.DefaultLFR()
	lfr.Nodes = 100_000
	steps, err := lfr.Steps()
	must(t, err)
	for step := range steps {
		events = append(events, step.Events...)
	}
	return events
}

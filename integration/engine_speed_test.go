package integration

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	library "example.com/alpa/alpa"
)

// BenchmarkEngine races the engine against the sketch, a plain prototype of the guarded method with
// integer nodes. Both settle after every event, and leave reading out of the time. The ratio is of their rates.
func BenchmarkEngine(b *testing.B) {
	sketch := filepath.Join(scratch, "sketch")
	build := exec.Command("go", "build", "-o", sketch, ".")
	build.Dir = filepath.Join(beside, "sketch")
	if out, err := build.CombinedOutput(); err != nil {
		b.Skipf("the sketch is not available: %v: %s", err, out)
	}
	for _, from := range []source{as733Days, mathOverflow, dblp, lfr1M, lfr10M.onRequest(), lfr100M} {
		for _, method := range []library.Method{library.Map, library.Modularity} {
			b.Run(from.name+"/"+string(method), func(b *testing.B) {
				if method == library.Modularity {
					onRequest(b, string(method))
				}
				s, f := from.stream(b), figures{}
				for b.Loop() {
					ours, theirs := engineRate(s, method), sketchRate(b, sketch, s, method)
					f.add("events/s", ours)
					f.add("peer-events/s", theirs)
					f.add("ratio", ours/theirs)
				}
				f.report(b)
			})
		}
	}
}

func sketchRate(b *testing.B, sketch string, s *stream, method library.Method) float64 {
	debug.FreeOSMemory()
	file, err := os.Open(s.path)
	must(b, err)
	defer file.Close()
	cmd := exec.Command(sketch, fmt.Sprint("-coarse=", method == library.Modularity))
	cmd.Stdin = io.MultiReader(file, strings.NewReader("!\n"))
	out, err := cmd.Output()
	must(b, err)
	match := regexp.MustCompile(fmt.Sprintf(`stats %d events, (\d+)/s`, s.events)).FindSubmatch(out)
	if match == nil {
		b.Fatalf("the sketch did not report %d events", s.events)
	}
	return sure(strconv.ParseFloat(string(match[1]), 64))
}

// BenchmarkGrowth sets the cost of an event in a large graph beside that at a million edges. Each graph is built once,
// and the rounds share out its churn. It also times the large graph's longest step, and freezing its state.
func BenchmarkGrowth(b *testing.B) {
	for _, from := range []source{lfr10M, lfr100M} {
		b.Run(from.name, func(b *testing.B) {
			largeStream, smallStream, rounds, f := from.stream(b), lfr1M.stream(b), plannedRounds(b), figures{}
			small, large := newFeeder(smallStream.path, library.Map), newFeeder(largeStream.path, library.Map)
			defer small.Close()
			defer large.Close()
			var longest time.Duration
			large.afterStep = func(took time.Duration) { longest = max(longest, took) }
			small.afterStep = func(time.Duration) {} // so that both pay for the clock
			cost := func(of *feeder, events int) float64 { return float64(of.settleEach(events)) / float64(events) }

			f.add("1M-build-ns/event", cost(small, smallStream.built))
			f.add("build-ns/event", cost(large, largeStream.built))
			for b.Loop() {
				inSmall, inLarge := cost(small, (smallStream.events-smallStream.built)/rounds), cost(large, (largeStream.events-largeStream.built)/rounds)
				f.add("1M-ns/event", inSmall)
				f.add("ns/event", inLarge)
				f.add("ratio", inLarge/inSmall)
				began := time.Now()
				large.engine.Freeze().Close()
				f.add("freeze-ms", milliseconds(time.Since(began)))
			}
			f.add("longest-apply-ms", milliseconds(longest))
			f.report(b)
		})
	}
}

// BenchmarkWindow sets a million edges with a TTL and summed repeats beside a million plain ones. In the churn, the window's
// edges expire where the plain ones are removed. The ratio is of the costs of replacing an edge, so less is better.
func BenchmarkWindow(b *testing.B) {
	s, f := lfr1M.stream(b), figures{}
	measure := func(name string, options library.Options) time.Duration {
		feed, added, before := newFeeder(s.path, library.Map), int64(0), liveBytes()
		defer feed.Close()
		feed.engine = sure(library.New(options))
		var churn time.Duration
		for events := feed.next(eventsPerBatch); len(events) > 0; events = feed.next(eventsPerBatch) {
			if options.TTL > 0 {
				events = slices.DeleteFunc(events, func(e library.Event) bool { return e.Op != library.AddEdge })
			}
			for i := range events {
				added++
				events[i].Time = time.Unix(added, 0)
			}
			if took := feed.apply(events, 1); added > int64(s.built) {
				churn += took
			}
		}
		f.add(name+"-B/edge", (liveBytes()-before)/float64(feed.engine.Stats().Edges))
		feed.engine.Freeze().Close() // the first has to grow its buffer
		began := time.Now()
		feed.engine.Freeze().Close()
		f.add(name+"-freeze-ms", milliseconds(time.Since(began)))
		return churn
	}
	for b.Loop() {
		window := measure("window", library.Options{TTL: time.Duration(s.built) * time.Second, SumRepeats: true})
		f.add("ratio", float64(window)/float64(measure("plain", library.Options{})))
	}
	f.report(b)
}

func liveBytes() float64 {
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	return float64(memory.HeapAlloc)
}

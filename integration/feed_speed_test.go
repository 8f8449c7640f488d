package integration

import (
	"bufio"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"time"

	library "example.com/alpa/alpa"
)

// eventsPerBatch are read at a time. Holding a whole stream would change the work of the collector and the caches.
const eventsPerBatch = 1024

// eventReader reads a stream's file.
type eventReader struct {
	io.Closer
	lines  *bufio.Scanner
	text   []byte
	events []library.Event
}

func readEvents(path string) *eventReader {
	file := sure(os.Open(path))
	return &eventReader{Closer: file, lines: bufio.NewScanner(file)}
}

// next returns up to n events, which are valid until the next call.
func (r *eventReader) next(n int) []library.Event {
	r.text, r.events = r.text[:0], r.events[:0]
	for ; n > 0 && r.lines.Scan(); n-- {
		r.text = append(append(r.text, r.lines.Bytes()...), '\n')
	}
	for line := range strings.Lines(string(r.text)) {
		source, target, isEdge := strings.Cut(line[2:len(line)-1], " ")
		e := library.Event{Source: source, Target: target}
		switch adds := line[0] == '+'; {
		case adds && isEdge:
			e.Op, e.Weight = library.AddEdge, 1
		case adds:
			e.Op = library.AddNode
		case isEdge:
			e.Op = library.RemoveEdge
		default:
			e.Op = library.RemoveNode
		}
		r.events = append(r.events, e)
	}
	return r.events
}

// feeder gives a stream to a new engine, and leaves reading out of the time.
type feeder struct {
	*eventReader
	engine    *library.Engine
	afterStep func(took time.Duration) // optional, since it costs a look at the clock for each step
}

func newFeeder(path string, method library.Method) *feeder {
	debug.FreeOSMemory()
	return &feeder{eventReader: readEvents(path), engine: sure(library.New(library.Options{Method: method}))}
}

// apply is the one loop through which every benchmark drives the engine.
func (f *feeder) apply(events []library.Event, perStep int) time.Duration {
	began, before := time.Now(), time.Duration(0)
	for i := 0; i < len(events); i += perStep {
		if perStep == 1 && i%library.PrefetchEvents == 0 {
			f.engine.Prefetch(events[i:]) // as a worker and a replay do
		}
		sure(f.engine.Apply(events[i : i+perStep]...))
		if f.afterStep != nil {
			now := time.Since(began)
			f.afterStep(now - before)
			before = now
		}
	}
	return time.Since(began)
}

// settleEach applies the next n events, a step for each.
func (f *feeder) settleEach(n int) (took time.Duration) {
	for ; n > 0; n -= eventsPerBatch {
		took += f.apply(f.next(min(n, eventsPerBatch)), 1)
	}
	return took
}

// settleOnce applies the next n events as one step.
func (f *feeder) settleOnce(n int) time.Duration { return f.apply(f.next(n), n) }

// engineRate is in events a second over a whole stream, settling after each.
func engineRate(s *stream, method library.Method) float64 {
	f := newFeeder(s.path, method)
	defer f.Close()
	return rate(s.events, f.settleEach(s.events))
}

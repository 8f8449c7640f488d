package integration

import (
	"fmt"
	"net/http"
	"os"
	"regexp"
	"runtime/debug"
	"strconv"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// BenchmarkWorker has a worker read a large backlog once, checkpoints and all, for its peak memory and the longest gap between its commits.
// Each round then restarts it in three ways. The ratios say how many times as fast as the input that is, up to the first commit.
func BenchmarkWorker(b *testing.B) {
	for _, from := range []source{lfr10M, lfr100M} {
		b.Run(from.name, func(b *testing.B) {
			s, f := from.stream(b), figures{}
			a := newApp(b).withStream(s)
			debug.FreeOSMemory()

			began := time.Now()
			worker := a.start()
			gap := worker.longestCommitGap(s.events)
			processing, edges := time.Since(began), worker.metric("alpa_edges")
			f.add("records/s", rate(s.events, processing))
			f.add("longest-commit-gap-ms", milliseconds(gap))
			f.add("peak-B/edge", worker.peakResident()/edges)
			if saved := worker.metric("alpa_checkpoint_bytes"); saved > 0 {
				f.add("checkpoint-B/edge", saved/edges)
				f.add("topic/checkpoint", float64(a.bytesOf("state"))/saved)
			}

			restart := func(after string) {
				began := time.Now()
				worker = a.start().awaitLongRestore()
				took := time.Since(began).Seconds()
				f.add(after+"-s", took)
				f.add(after+"-ratio", processing.Seconds()/took)
				f.add(after+"-peak-B/edge", worker.peakResident()/edges)
			}
			// A kill or a lost disk leaves some journal to apply. How much depends on the moment, so input comes first.
			redone := s.built / 50
			for round := 0; b.Loop(); round++ {
				a.redoEdges(2*round%50*redone, redone)
				worker.kill()
				restart("kill")
				a.redoEdges((2*round+1)%50*redone, redone)
				worker.kill()
				must(b, os.RemoveAll(a.dir))
				restart("lost-disk")
				worker.stop()
				restart("stop")
			}
			f.report(b)
		})
	}
}

// awaitLongRestore waits for as long as the worker logs progress, since a large state outlasts patience.
func (p *process) awaitLongRestore() *process {
	for !p.inState("running") {
		logged := len(p.stderr.String())
		p.await("progress of the restore", func() bool { return p.inState("running") || len(p.stderr.String()) > logged })
	}
	return p
}

// longestCommitGap follows a worker through a backlog. A gap includes the commit interval itself.
func (p *process) longestCommitGap(records int) time.Duration {
	series := regexp.MustCompile(`(?ms)^alpa_last_commit_timestamp_seconds (\S+)$.*^` + regexp.QuoteMeta(appliedRecords) + ` (\S+)$`)
	var last, longest float64
	p.awaitProgress(func() float64 {
		_, body := p.get("/metrics")
		match := series.FindStringSubmatch(body)
		if match == nil {
			return float64(records)
		}
		at := sure(strconv.ParseFloat(match[1], 64))
		if last > 0 {
			longest = max(longest, at-last)
		}
		last = at
		return float64(records) - sure(strconv.ParseFloat(match[2], 64))
	})
	return time.Duration(longest * float64(time.Second))
}

// redoEdges removes edges of the input and adds them again, which about keeps the graph's size.
func (a *app) redoEdges(offset, edges int) {
	reader := a.client(kgo.ConsumePartitions(map[string]map[int32]kgo.Offset{a.input: {0: kgo.NewOffset().At(int64(offset))}}))
	defer reader.Close()
	var removals, additions []string
	for len(additions) < edges {
		fetches := reader.PollRecords(a.t.Context(), edges-len(additions))
		must(a.t, fetches.Err())
		for r := range fetches.RecordsAll() {
			removals, additions = append(removals, `{"op":"remove_edge",`+string(r.Value[1:])), append(additions, string(r.Value))
		}
	}
	a.produce(append(removals, additions...)...)
	a.awaitCommitted()
}

// BenchmarkMemory reads the peak resident memory of a worker without input, and of one with 100,000 graphs of 8 nodes and 13 edges.
func BenchmarkMemory(b *testing.B) {
	measure := func(b *testing.B, input *app, records int) {
		f := figures{}
		for b.Loop() {
			worker := input.sibling().start().awaitReadiness(http.StatusOK)
			worker.awaitProgress(func() float64 { return float64(records) - worker.metric(appliedRecords) })
			time.Sleep(2 * time.Second) // for what it does in the background
			f.add("peak-MB", worker.peakResident()/1e6)
			f.add("graphs", worker.metric("alpa_graphs"))
			worker.kill()
		}
		f.report(b)
	}
	b.Run("idle", func(b *testing.B) { measure(b, newApp(b).withInput(), 0) })
	b.Run("small-graphs", func(b *testing.B) {
		graphs := make([]string, scaled(b, 100_000))
		for i := range graphs {
			graphs[i] = fmt.Sprint("tenant", i)
		}
		twoCliques := "+ 1 2\n+ 1 3\n+ 1 4\n+ 2 3\n+ 2 4\n+ 3 4\n+ 4 5\n+ 5 6\n+ 5 7\n+ 5 8\n+ 6 7\n+ 6 8\n+ 7 8\n"
		s := stream{path: writeFile(b, "graph.txt", twoCliques)}
		measure(b, newApp(b).withRecords(1, s.jsonRecords(graphs...)), 13*len(graphs))
	})
}

// peakResident is in bytes, over the process's life so far.
func (p *process) peakResident() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	match := regexp.MustCompile(`VmHWM:\s*(\d+) kB`).FindSubmatch(status)
	if match == nil {
		p.t.Skipf("peak memory is read from Linux's /proc: %v", err)
	}
	return 1024 * sure(strconv.ParseFloat(string(match[1]), 64))
}

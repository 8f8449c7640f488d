package integration

import (
	"cmp"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// BenchmarkFailover times the longest silence that a subscriber meets when the owner goes, with the default lease.
func BenchmarkFailover(b *testing.B) {
	for _, c := range []struct {
		name string
		end  func(*process)
	}{{"stop", (*process).stop}, {"kill", (*process).kill}} {
		b.Run(c.name, func(b *testing.B) {
			a := newApp(b).withInput()
			alpa(b, alpa(b, "", "generate", "lfr", "--nodes", "10000"), "send", "-", "--brokers", brokers, "--topic", a.input)
			a.runToEnd()
			subscriber := a.client(kgo.ConsumeTopics(a.id+"-memberships"), kgo.FetchIsolationLevel(kgo.ReadCommitted()), kgo.ConsumeResetOffset(kgo.NewOffset().AtEnd()))
			defer a.flow(func(round uint64) []*kgo.Record { return recordsOf("+ new" + strconv.FormatUint(round, 10)) }, 5*time.Millisecond)()
			heard := make(chan time.Time, 1<<16)
			go func() {
				for ctx := b.Context(); subscriber.PollFetches(ctx).Err0() == nil; {
					heard <- time.Now()
				}
			}()
			owner := a.start().awaitApplied(1)
			var silences []float64
			for b.Loop() {
				standby := a.elsewhere().start().awaitState("standby")
				for len(heard) > 0 {
					<-heard
				}
				last, longest := <-heard, time.Duration(0)
				c.end(owner)
				owner = standby.awaitApplied(1)
				for serving := time.Now(); last.Before(serving); {
					next := <-heard
					last, longest = next, max(longest, next.Sub(last))
				}
				silences = append(silences, longest.Seconds())
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(silences), "median-s")
			b.ReportMetric(slices.Max(silences), "longest-s")
		})
	}
}

// BenchmarkRestart sets the time from a start to the first commit beside the time that the input took, for ten million edges.
// A kill or a lost disk leaves some journal to apply. How much depends on the moment, so each round adds input first.
func BenchmarkRestart(b *testing.B) {
	const churned = 400_000
	a := newApp(b).withInput()
	generator := exec.Command(program, "generate", "lfr", "--nodes", "1000000")
	stream, err := generator.StdoutPipe()
	must(b, cmp.Or(err, generator.Start()))
	start(b, stream, "send", "-", "--brokers", brokers, "--topic", a.input).succeeds()
	must(b, generator.Wait())
	edges := a.endOf(a.input)

	began := time.Now()
	worker := a.start().awaitApplied(int(edges))
	processing := time.Since(began).Seconds()
	resident, stateBytes := worker.metric("process_resident_memory_bytes"), worker.metric("alpa_checkpoint_bytes")
	ratios := map[string][]float64{}
	restart := func(name string) {
		began := time.Now()
		worker = a.start().awaitState("running")
		ratios[name] = append(ratios[name], processing/time.Since(began).Seconds())
	}
	addInput := func() {
		// Removing edges and adding them again keeps the graph's size.
		offset := int64(churned * len(ratios["stop"]))
		reader := a.client(kgo.ConsumePartitions(map[string]map[int32]kgo.Offset{a.input: {0: kgo.NewOffset().At(offset)}}))
		defer reader.Close()
		var removals, additions []string
		for len(additions) < churned/2 {
			for r := range reader.PollFetches(b.Context()).RecordsAll() {
				removals, additions = append(removals, `{"op":"remove_edge",`+string(r.Value[1:])), append(additions, string(r.Value))
			}
		}
		a.produce(append(removals, additions...)...)
		a.awaitCommitted()
	}
	for b.Loop() {
		addInput()
		worker.kill()
		restart("kill")
		addInput()
		worker.kill()
		must(b, os.RemoveAll(a.dir))
		restart("lost-disk")
		worker.stop()
		restart("stop")
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(processing, "input-s")
	b.ReportMetric(resident/float64(edges), "resident-B/edge")
	b.ReportMetric(float64(a.bytesOf("state"))/stateBytes, "topic/state")
	for name, all := range ratios {
		b.ReportMetric(median(all), name+"-ratio")
		b.ReportMetric(slices.Min(all), name+"-least-ratio")
	}
}

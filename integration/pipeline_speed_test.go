package integration

import (
	"context"
	"net/http"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// BenchmarkBacklog times a whole `run --until-end` on a million edges, beside a `replay` of the same records from a file.
func BenchmarkBacklog(b *testing.B) {
	source := newApp(b)
	file := writeFile(b, "lfr.jsonl", alpa(b, "", "generate", "lfr", "--nodes", "100000"))
	alpa(b, "", "send", file, "--brokers", brokers, "--topic", source.input)
	ends, err := source.admin.ListEndOffsets(b.Context(), source.input)
	must(b, err)
	records := float64(ends[source.input][0].Offset)
	var live, replayed, ratios []float64
	for b.Loop() {
		start := time.Now()
		source.sibling().runToEnd()
		live = append(live, records/time.Since(start).Seconds())
		start = time.Now()
		alpa(b, "", "replay", file)
		replayed = append(replayed, records/time.Since(start).Seconds())
		ratios = append(ratios, live[len(live)-1]/replayed[len(replayed)-1])
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(live), "records/s")
	b.ReportMetric(median(replayed), "replay-records/s")
	b.ReportMetric(median(ratios), "ratio")
}

// BenchmarkDelay times the way from a producer to a committed read of the result, at 10,000 events a second.
// Each event adds a node, whose name is the time at which it was sent. The first round warms the broker up.
func BenchmarkDelay(b *testing.B) {
	const perMillisecond, perRound = 10, 50_000
	a := newApp(b).withInput()
	a.start().awaitReadiness(http.StatusOK)
	producer := a.client(kgo.ProducerLinger(0))
	subscriber := a.client(kgo.ConsumeTopics(a.id+"-memberships"), kgo.FetchIsolationLevel(kgo.ReadCommitted()))
	epoch := time.Now()
	round := func() (delays []float64) {
		go func() {
			tick := time.Tick(time.Millisecond)
			for sent, start := 0, time.Now(); sent < perRound; <-tick {
				for ; sent < min(perRound, perMillisecond*int(time.Since(start).Milliseconds())); sent++ {
					name := strconv.Itoa(int(time.Since(epoch).Microseconds())*1000 + sent%1000)
					producer.Produce(b.Context(), kgo.StringRecord("+ "+name), nil)
				}
			}
		}()
		ctx, cancel := context.WithTimeout(b.Context(), patience)
		defer cancel()
		for len(delays) < perRound {
			fetches := subscriber.PollFetches(ctx)
			must(b, fetches.Err())
			for r := range fetches.RecordsAll() {
				sent, err := strconv.Atoi(string(r.Key))
				must(b, err)
				delays = append(delays, (time.Since(epoch)-time.Duration(sent)).Seconds()*1000)
			}
		}
		return delays
	}
	round()
	var delays []float64
	for b.Loop() {
		delays = append(delays, round()...)
	}
	slices.Sort(delays)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(delays), "median-ms")
	b.ReportMetric(delays[len(delays)*99/100], "p99-ms")
}

package integration

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// forDelay trades rate for delay in Kafka Streams.
var forDelay = []string{"commit.interval.ms=10", "poll.ms=5", "linger.ms=0", "retry.backoff.ms=1"}

// BenchmarkDelay times the way from a producer to a committed read of the result, at 10,000 events a second, through a worker
// with its defaults and through Kafka Streams. The ratio is of the 99th percentiles, so less is better.
func BenchmarkDelay(b *testing.B) {
	for _, peer := range []struct {
		name       string
		settings   []string
		partitions int32 // of the output
	}{{"defaults", nil, 1}, {"tuned", forDelay, 1}, {"partitioned", forDelay, 12}} {
		b.Run(peer.name, func(b *testing.B) {
			needStreams(b)
			worker, streams := newApp(b).withInput(), newApp(b).withInput()
			worker.start("--partitions", fmt.Sprint(peer.partitions)).awaitReadiness(http.StatusOK)
			streams.createTopic(streams.id+"-out", peer.partitions)
			streams.startStreams("memory", streams.id+"-out", peer.settings).says("RUNNING")
			ours, theirs := newProbe(worker, worker.id+"-memberships"), newProbe(streams, streams.id+"-out")
			events, f := scaled(b, 50_000), figures{}
			// The broker and the peer compile their code as they go.
			theirs.delays(3 * events)
			ours.delays(events)
			for b.Loop() {
				our, their := ours.delays(events), theirs.delays(events)
				p99 := events * 99 / 100
				f.add("median-ms", median(our))
				f.add("p99-ms", our[p99])
				f.add("peer-median-ms", median(their))
				f.add("peer-p99-ms", their[p99])
				f.add("ratio", our[p99]/their[p99])
			}
			f.report(b)
		})
	}
}

// probe sends edges that each bring a new, numbered node, and waits for the first result that is keyed by that node.
type probe struct {
	t                    testing.TB
	producer, subscriber *kgo.Client
	sent                 int
}

func newProbe(a *app, output string) *probe {
	return &probe{t: a.t, producer: a.client(kgo.ProducerLinger(0)), subscriber: a.client(kgo.ConsumeTopics(output), kgo.FetchIsolationLevel(kgo.ReadCommitted()))}
}

// delays returns milliseconds, in rising order.
func (p *probe) delays(events int) (delays []float64) {
	const perMillisecond, groupSize = 10, 20
	first, began, sentAt := p.sent, time.Now(), make([]atomic.Int64, events)
	p.sent += events
	go func() {
		for i, tick := 0, time.Tick(time.Millisecond); i < events; <-tick {
			for ; i < min(events, perMillisecond*int(time.Since(began).Milliseconds())); i++ {
				sentAt[i].Store(int64(time.Since(began)))
				value := fmt.Appendf(nil, `{"source":"%d","target":"hub%d"}`, first+i, (first+i)/groupSize)
				p.producer.Produce(p.t.Context(), kgo.SliceRecord(value), nil)
			}
		}
	}()
	ctx, cancel := context.WithTimeout(p.t.Context(), patience)
	defer cancel()
	for len(delays) < events {
		fetches := p.subscriber.PollFetches(ctx)
		must(p.t, fetches.Err())
		now := time.Since(began)
		for r := range fetches.RecordsAll() {
			if node, err := strconv.Atoi(string(r.Key)); err == nil && node >= first {
				if at := sentAt[node-first].Swap(0); at != 0 {
					delays = append(delays, milliseconds(now-time.Duration(at)))
				}
			}
		}
	}
	slices.Sort(delays)
	return delays
}

package integration

import (
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
)

// BenchmarkFailover times the longest silence that a subscriber meets when the owner goes, with the default lease.
func BenchmarkFailover(b *testing.B) {
	onRequest(b, "Failover")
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

package integration

import (
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// BenchmarkPolling sets a worker's rate on a backlog of a million edges, with ten clients asking, beside its rate alone.
// Each client goes through the routes that the page uses, and asks again at once or after a second's round.
func BenchmarkPolling(b *testing.B) {
	onRequest(b, "Polling")
	source := newApp(b)
	alpa(b, alpa(b, "", "generate", "lfr", "--nodes", fmt.Sprint(max(scaled(b, 100_000), 1000))), "send", "-", "--brokers", brokers, "--topic", source.input)
	var answers atomic.Int64
	timeWith := func(clients int, pause time.Duration) float64 {
		began := time.Now()
		worker := source.sibling().start("--until-end")
		var polling sync.WaitGroup
		for client := range clients {
			routes := []string{"stats", "map", "timeline", "events", fmt.Sprint("nodes/", client), "communities", fmt.Sprint("communities/", 1000*client+1)}
			polling.Go(func() {
				for i := client; !worker.hasExited(); i++ {
					switch status, _ := worker.get("/api/v1/" + routes[i%len(routes)]); status {
					case http.StatusOK, http.StatusNotFound:
						answers.Add(1)
						time.Sleep(pause / time.Duration(len(routes)))
					default: // it is starting or stopping
						time.Sleep(100 * time.Millisecond)
					}
				}
			})
		}
		worker.succeeds()
		defer polling.Wait()
		return time.Since(began).Seconds()
	}
	timeWith(0, 0)
	var paced, eager []float64
	var polled float64
	for b.Loop() {
		before, withPaced, withEager, after := timeWith(0, 0), timeWith(10, time.Second), timeWith(10, 0), timeWith(0, 0)
		alone := (before + after) / 2
		paced, eager, polled = append(paced, alone/withPaced), append(eager, alone/withEager), polled+withPaced+withEager
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(paced), "paced-ratio")
	b.ReportMetric(slices.Min(paced), "paced-least-ratio")
	b.ReportMetric(median(eager), "eager-ratio")
	b.ReportMetric(slices.Min(eager), "eager-least-ratio")
	b.ReportMetric(float64(answers.Load())/polled, "answers/s")
}

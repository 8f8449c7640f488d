// Package metrics defines what a worker tells Prometheus. Counts cover committed work only.
package metrics

import (
	"net/http"
	"runtime"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// Metrics are one worker's.
type Metrics struct {
	Records, Changes, Transactions, Checkpoints *prometheus.CounterVec
	SharedCheckpoints, Restores                 *prometheus.CounterVec
	Takeovers, MethodChanges                    prometheus.Counter
	Events, Steps, Memberships, Late, Absent    prometheus.Counter

	State, Shards, Lag                *prometheus.GaugeVec
	Graphs, Nodes, Edges, Communities prometheus.Gauge
	EventLag, LastCommit              prometheus.Gauge
	RestoreRemaining, CheckpointBytes prometheus.Gauge

	CommitDuration prometheus.Histogram

	Handler http.Handler

	with promauto.Factory
}

// New returns metrics in a registry of their own, with those of the Go runtime and the process.
func New(version string) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(registry)
	counters := func(name, help, label string, values ...string) *prometheus.CounterVec {
		vec := with.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label})
		for _, value := range values {
			vec.WithLabelValues(value)
		}
		return vec
	}
	counter := func(name, help string) prometheus.Counter {
		return with.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	gauges := func(name, help string, labels ...string) *prometheus.GaugeVec {
		return with.NewGaugeVec(prometheus.GaugeOpts{Name: name, Help: help}, labels)
	}
	gauge := func(name, help string) prometheus.Gauge { return gauges(name, help).WithLabelValues() }

	gauges("alpa_build_info", "Always 1; the labels name the build.", "version", "goversion").WithLabelValues(version, runtime.Version()).Set(1)
	return &Metrics{
		Records:           counters("alpa_records_total", "Input records, by what became of them.", "result", "applied", "dead_letter", "skipped"),
		Changes:           counters("alpa_community_events_total", "Life-cycle events published.", "type", "birth", "death", "split", "merge", "grow", "shrink"),
		Transactions:      counters("alpa_transactions_total", "Kafka transactions.", "result", "committed", "failed"),
		Checkpoints:       counters("alpa_checkpoints_total", "Checkpoints to Badger.", "result", "saved", "failed"),
		SharedCheckpoints: counters("alpa_state_topic_checkpoints_total", "Checkpoints to the state topic, with the trimming after them.", "result", "saved", "failed"),
		Restores:          counters("alpa_restores_total", "Shards restored, by where they began.", "from", "disk", "kafka", "journal"),
		Takeovers:         counter("alpa_takeovers_total", "Times that the worker became a shard's owner."),
		MethodChanges:     counter("alpa_method_changes_total", "Takeovers from a release that found other communities."),
		Events:            counter("alpa_events_total", "Graph events applied."),
		Steps:             counter("alpa_steps_total", "Steps settled."),
		Memberships:       counter("alpa_membership_changes_total", "Memberships published, tombstones included."),
		Late:              counter("alpa_late_records_total", "Records dated before one that their graph had already seen."),
		Absent:            counter("alpa_absent_removals_total", "Removals of an edge or node that was not there."),

		State:            gauges("alpa_state", "1 for the state that the worker is in.", "state"),
		Shards:           gauges("alpa_shards", "Shards that the worker holds, by their state.", "state"),
		Lag:              gauges("alpa_lag_records", "Offsets from the last commit to the stable end of an input partition.", "topic", "partition"),
		Graphs:           gauge("alpa_graphs", "Graphs of the shards that the worker owns."),
		Nodes:            gauge("alpa_nodes", "Nodes in the graphs that the worker owns."),
		Edges:            gauge("alpa_edges", "Linked pairs of nodes in the graphs that the worker owns."),
		Communities:      gauge("alpa_communities", "Announced communities in the graphs that the worker owns."),
		EventLag:         gauge("alpa_event_lag_seconds", "Time from the last committed record's event time to its commit."),
		LastCommit:       gauge("alpa_last_commit_timestamp_seconds", "When the last transaction was committed."),
		RestoreRemaining: gauge("alpa_restore_remaining_records", "Offsets of the journal still to be applied."),
		CheckpointBytes:  gauge("alpa_checkpoint_bytes", "Size of the last checkpoint."),

		CommitDuration: with.NewHistogram(prometheus.HistogramOpts{
			Name: "alpa_commit_duration_seconds", Help: "Time that Kafka took for a transaction.", Buckets: prometheus.ExponentialBuckets(0.001, 2, 15),
		}),
		Handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		with:    with,
	}
}

// WatchReadiness has each scrape ask whether the worker is ready. An outage shows in no other metric. Call it once.
func (m *Metrics) WatchReadiness(ready func() bool) {
	m.with.NewGaugeFunc(prometheus.GaugeOpts{Name: "alpa_ready", Help: "1 while /readyz answers 200."}, func() float64 {
		if ready() {
			return 1
		}
		return 0
	})
}

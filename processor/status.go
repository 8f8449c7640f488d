package processor

import (
	"log/slog"
	"strconv"
	"sync"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/processor/internal/metrics"
)

const (
	stateStarting  = "starting"
	stateRestoring = "restoring"
	stateRunning   = "running"
	stateStopping  = "stopping"
)

// Counts are amounts of work done.
type Counts struct {
	Records     int64 // applied
	Bad         int64 // records refused
	Events      int64
	Steps       int64
	Changes     int64 // life-cycle events
	Memberships int64
}

func (c *Counts) addSteps(steps []alpa.Step) {
	c.Steps += int64(len(steps))
	for i := range steps {
		c.Changes += int64(len(steps[i].Changes))
		c.Memberships += int64(len(steps[i].Memberships))
	}
}

func (c *Counts) add(more Counts) {
	c.Records += more.Records
	c.Bad += more.Bad
	c.Events += more.Events
	c.Steps += more.Steps
	c.Changes += more.Changes
	c.Memberships += more.Memberships
}

// Status is how far a worker or a replay has come.
type Status struct {
	State  string // of a worker: starting, restoring, running or stopping
	Counts        // since it started
	Stats  alpa.Stats
	Lag    int64 // offsets left of the input or, while restoring, of the journal
}

// board is where a worker's goroutines post, for Status, the routes and the metrics.
type board struct {
	metrics *metrics.Metrics
	log     *slog.Logger

	mutex  sync.Mutex
	status Status
	outage error
}

func newBoard(m *metrics.Metrics, log *slog.Logger) *board {
	b := &board{metrics: m, log: log}
	b.setState(stateStarting)
	return b
}

func (b *board) snapshot() Status {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.status
}

// unready says why the worker is not ready, or nothing.
func (b *board) unready() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch {
	case b.outage != nil:
		return "waiting for Kafka: " + b.outage.Error()
	case b.status.State != stateRunning:
		return b.status.State
	}
	return ""
}

func (b *board) setState(state string) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.status.State == stateStopping {
		return
	}
	b.status.State = state
	for _, each := range []string{stateStarting, stateRestoring, stateRunning, stateStopping} {
		b.metrics.State.WithLabelValues(each).Set(map[bool]float64{true: 1}[each == state])
	}
}

func (b *board) setOutage(cause error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if cause != nil {
		b.log.Warn("waiting for Kafka", "cause", cause)
	} else if b.outage != nil {
		b.log.Info("Kafka answers again")
	}
	b.outage = cause
}

func (b *board) restoring(remaining int64, stats alpa.Stats) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.status.Lag = remaining
	b.metrics.RestoreRemaining.Set(float64(remaining))
	b.setStats(stats)
}

func (b *board) setStats(stats alpa.Stats) {
	b.status.Stats = stats
	b.metrics.Graphs.Set(float64(stats.Graphs))
	b.metrics.Nodes.Set(float64(stats.Nodes))
	b.metrics.Edges.Set(float64(stats.Edges))
	b.metrics.Communities.Set(float64(stats.Communities))
}

// receipt is what a transaction adds to the board once it is committed.
type receipt struct {
	Counts
	changes     map[alpa.ChangeType]int
	deadLetters int64
	stats       alpa.Stats
	lags        map[journal.Source]int64
	eventTime   time.Time // of the last record
}

func (b *board) committed(r *receipt, took time.Duration) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	m := b.metrics
	m.Transactions.WithLabelValues("committed").Inc()
	m.CommitDuration.Observe(took.Seconds())
	m.LastCommit.SetToCurrentTime()
	if !r.eventTime.IsZero() {
		m.EventLag.Set(time.Since(r.eventTime).Seconds())
	}
	m.Records.WithLabelValues("applied").Add(float64(r.Records))
	m.Records.WithLabelValues("dead_letter").Add(float64(r.deadLetters))
	m.Records.WithLabelValues("skipped").Add(float64(r.Bad - r.deadLetters))
	m.Events.Add(float64(r.Events))
	m.Steps.Add(float64(r.Steps))
	m.Memberships.Add(float64(r.Memberships))
	m.Late.Add(float64(r.stats.Late - b.status.Stats.Late))
	m.Absent.Add(float64(r.stats.Absent - b.status.Stats.Absent))
	for kind, count := range r.changes {
		m.Changes.WithLabelValues(string(kind)).Add(float64(count))
	}
	b.status.Lag = 0
	for source, lag := range r.lags {
		m.Lag.WithLabelValues(source.Topic, strconv.Itoa(int(source.Partition))).Set(float64(lag))
		b.status.Lag += lag
	}
	b.status.add(r.Counts)
	b.setStats(r.stats)
}

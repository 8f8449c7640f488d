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

// board is where a worker's goroutines post, for Status, the routes and the metrics.
type board struct {
	metrics *metrics.Metrics
	log     *slog.Logger

	mutex  sync.Mutex
	phase  string // starting until it has roles, then running, then stopping
	tiles  map[*tile]bool
	status Status
	outage error

	registryOutage registryOutage
}

// tile is one shard's part of the board.
type tile struct {
	state     string
	stats     alpa.Stats
	remaining int64                    // of the journal, while it follows
	lags      map[journal.Source]int64 // of the input, while it owns
}

func newBoard(m *metrics.Metrics, log *slog.Logger) *board {
	b := &board{metrics: m, log: log, tiles: map[*tile]bool{}}
	b.setPhase(stateStarting)
	m.WatchReadiness(func() bool { return b.unready() == "" })
	return b
}

func (b *board) snapshot() Status {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.status
}

// unready says why the worker is not ready, or nothing. A standby is ready, or a rolling update would stall.
func (b *board) unready() string {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch {
	case b.outage != nil:
		return "waiting for Kafka: " + b.outage.Error()
	case b.registryOutage.waiting > 0:
		return "waiting for the Schema Registry: " + b.registryOutage.cause.Error()
	case b.status.State != stateRunning && b.status.State != stateStandby:
		return b.status.State
	}
	return ""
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

// update makes a change, and sums the tiles up again.
func (b *board) update(change func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	change()
	var sum, owned alpa.Stats
	var remaining, lag int64
	states := map[string]float64{}
	for t := range b.tiles {
		states[t.state]++
		addStats(&sum, t.stats)
		remaining += t.remaining
		// The gauges leave a standby's copies out, so that a sum over workers is right.
		if t.state == stateRunning {
			addStats(&owned, t.stats)
		}
		for _, behind := range t.lags {
			lag += behind
		}
	}
	state := b.phase
	switch {
	case state != stateRunning:
	case states[stateRestoring] > 0:
		state = stateRestoring
	case states[stateRunning] == 0:
		state = stateStandby
	}
	b.status.State, b.status.Stats, b.status.Lag = state, sum, remaining+lag

	m := b.metrics
	for _, each := range [...]string{stateStarting, stateRestoring, stateStandby, stateRunning, stateStopping} {
		m.State.WithLabelValues(each).Set(map[bool]float64{true: 1}[each == state])
	}
	for _, each := range [...]string{stateRestoring, stateStandby, stateRunning} {
		m.Shards.WithLabelValues(each).Set(states[each])
	}
	m.RestoreRemaining.Set(float64(remaining))
	m.Graphs.Set(float64(owned.Graphs))
	m.Nodes.Set(float64(owned.Nodes))
	m.Edges.Set(float64(owned.Edges))
	m.Communities.Set(float64(owned.Communities))
}

func addStats(sum *alpa.Stats, more alpa.Stats) {
	sum.Graphs += more.Graphs
	sum.Nodes += more.Nodes
	sum.Edges += more.Edges
	sum.Communities += more.Communities
	sum.Absent += more.Absent
	sum.Late += more.Late
}

func (b *board) setPhase(phase string) {
	b.update(func() {
		if b.phase != stateStopping {
			b.phase = phase
		}
	})
}

func (b *board) add() *tile {
	t := &tile{state: stateRestoring}
	b.update(func() { b.tiles[t] = true })
	return t
}

func (b *board) remove(t *tile) {
	b.update(func() {
		b.dropLags(t)
		delete(b.tiles, t)
	})
}

// setState is for a shard that does not commit. It reports whether the state is news.
func (b *board) setState(t *tile, state string) (changed bool) {
	b.update(func() {
		b.dropLags(t)
		changed, t.state = t.state != state, state
	})
	return changed
}

func (b *board) dropLags(t *tile) {
	for source := range t.lags {
		b.metrics.Lag.DeleteLabelValues(source.Topic, strconv.Itoa(int(source.Partition)))
	}
	t.lags = nil
}

func (b *board) followed(t *tile, remaining int64, stats alpa.Stats) {
	b.update(func() { t.remaining, t.stats = remaining, stats })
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

func (b *board) committed(t *tile, r *receipt, took time.Duration) {
	b.update(func() {
		b.count(r, t.stats, took)
		b.status.add(r.Counts)
		t.state, t.stats, t.lags = stateRunning, r.stats, r.lags
	})
}

func (b *board) count(r *receipt, before alpa.Stats, took time.Duration) {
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
	m.Late.Add(float64(r.stats.Late - before.Late))
	m.Absent.Add(float64(r.stats.Absent - before.Absent))
	for kind, count := range r.changes {
		m.Changes.WithLabelValues(string(kind)).Add(float64(count))
	}
	for source, lag := range r.lags {
		m.Lag.WithLabelValues(source.Topic, strconv.Itoa(int(source.Partition))).Set(float64(lag))
	}
}

package processor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/alpa/processor/internal/api"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/input"
	"example.com/alpa/processor/internal/journal"
)

const (
	// eventsPerTurn are applied between two looks at the clock and the channels.
	eventsPerTurn = 256
	// mostPendingBytes is where the engine waits for Kafka rather than collect more.
	mostPendingBytes = 8 << 20
	// windowGrace is how long after its end a window waits for records on their way.
	windowGrace = 2 * time.Second
)

// loop is the goroutine that owns a shard's state. It fills one transaction while the other is being committed.
type loop struct {
	*owner
	input   *input.Merger
	pending *transaction
	sealed  chan *transaction // to the committer
	spare   chan *transaction // back from it: receiving means that it is idle
	watched *topics           // as of the last look for new partitions

	lastSealed <-chan struct{} // closed once that transaction is committed
	ended      <-chan struct{} // closed once no more will be

	began      time.Time // of the pending transaction; zero for the first
	lastRecord time.Time // by the wall clock
	eventTime  time.Time // of that record
	lastWarned time.Time
}

func newLoop(ctx context.Context, o *owner) *loop {
	l := &loop{
		owner: o, input: input.NewMerger(ctx), pending: newTransaction(o.topics.Load(), o.config), ended: ctx.Done(), lastRecord: time.Now(),
		sealed: make(chan *transaction, 1), spare: make(chan *transaction, 1),
	}
	l.spare <- newTransaction(o.topics.Load(), o.config)
	l.input.Registry.OnOutage = o.board.awaitsRegistry
	if o.registry != nil {
		l.input.Screen = func(ctx context.Context, graphs []string) (map[string]error, error) {
			return o.registry.screen(ctx, o.number, graphs)
		}
	}
	return l
}

// run returns once its last transaction is with the committer, or ctx says that committing has failed.
func (l *loop) run(ctx context.Context, stop <-chan struct{}) error {
	defer close(l.sealed)
	if err := l.warmStart(); err != nil {
		return err
	}
	failure := l.input.AddPartitions(l.client, l.ranges, l.config.Format)
	// A first commit binds the settings, mends the group's offsets, and shows that the worker may write.
	if l.handOver(<-l.spare, false); failure == nil {
		failure = l.process(ctx, stop)
	}
	select {
	case next := <-l.spare:
		l.handOver(next, true)
	case <-ctx.Done():
	}
	return failure
}

func (l *loop) process(ctx context.Context, stop <-chan struct{}) error {
	var chores <-chan time.Time
	if !l.config.UntilEnd {
		chores = time.Tick(windowGrace / 4)
	}
	for {
		if err := l.applyTurn(); err != nil {
			return err
		}
		l.input.Poll()
		if done, err := l.input.Done(); done {
			if err == nil && l.config.Engine.Window > 0 {
				l.pending.publish(l.journal.Flush())
			}
			return err
		}
		commit, wake := l.plan()
		busy := !l.input.CaughtUp()
		select {
		case <-wake:
		case a := <-l.input.Arrivals():
			l.input.Accept(a)
		case next := <-commit:
			l.handOver(next, false)
		case q := <-l.desk.queue(api.Quick, busy):
			l.answer(q)
		case q := <-l.desk.queue(api.Totals, busy):
			l.answer(q)
		case q := <-l.desk.queue(api.Scan, busy):
			l.answer(q)
		case <-chores:
			l.closeWindows()
			if err := l.addPartitions(ctx); err != nil {
				return err
			}
		case <-stop:
			return nil
		case <-ctx.Done():
			return nil
		}
	}
}

// answer holds its reply back until all that the engine has applied is committed.
func (l *loop) answer(q question) {
	r := reply{committed: l.lastSealed, abandoned: l.ended}
	if l.journal.Size() > 0 {
		r.committed = l.pending.committed
	}
	l.desk.answer(q, l.state.Engine, r)
}

var atOnce = func() <-chan time.Time {
	closed := make(chan time.Time)
	close(closed)
	return closed
}()

// plan says whether to commit as soon as the committer is idle, and when to go on regardless.
func (l *loop) plan() (commit <-chan *transaction, wake <-chan time.Time) {
	if l.full() {
		return l.spare, nil
	}
	left := l.config.CommitInterval - time.Since(l.began)
	switch busy := l.input.Peek() != nil; {
	case busy && left > 0:
		return nil, atOnce
	case busy:
		return l.spare, atOnce
	case !l.hasNews():
		return nil, nil
	case left > 0 && !l.input.CaughtUp():
		return nil, time.After(left)
	default:
		return l.spare, nil
	}
}

func (l *loop) full() bool { return l.pending.size()+l.journal.Size() >= mostPendingBytes }

// hasNews counts offsets that only passed markers too, so that lag tools see no lag.
func (l *loop) hasNews() bool {
	if l.journal.Size() > 0 {
		return true
	}
	for _, lane := range l.input.Lanes {
		if offset, known := l.state.Offsets[sourceOf(lane)]; !known || offset != lane.Position {
			return true
		}
	}
	return false
}

func sourceOf(lane *input.Lane) journal.Source {
	return journal.Source{Topic: lane.Partition.Topic, Partition: lane.Partition.Index}
}

func (l *loop) applyTurn() error {
	applied := 0
	for r := l.input.Peek(); r != nil && applied < eventsPerTurn && !l.full(); r = l.input.Peek() {
		l.state.Engine.Prefetch(l.input.Upcoming())
		if err := l.apply(r); err != nil {
			return err
		}
		applied += max(len(r.Events), 1)
		l.input.Advance()
	}
	if applied > 0 {
		l.lastRecord = time.Now()
	}
	return nil
}

func (l *loop) apply(r *input.Record) error {
	if r.Bad != nil {
		return l.refuse(r.Bad)
	}
	steps, err := l.journal.Apply(r.Events, r.More)
	if err != nil {
		return fmt.Errorf("the engine refused a record that the decoder passed, which is a bug: %w", err)
	}
	t := l.pending
	t.publish(steps)
	t.Records++
	t.Events += int64(len(r.Events))
	if len(r.Events) > 0 {
		l.eventTime = r.Events[0].Time
	}
	return nil
}

func (l *loop) refuse(bad *input.Bad) error {
	treatment := l.config.OnError
	switch stray := errors.As(bad.Cause, new(strayError)); {
	case stray && !l.config.DeadLetterStrays:
		return fmt.Errorf("%w (pass this one with --on-stray dead-letter)", bad.Err)
	case stray:
		treatment = DeadLetter
	case treatment == Fail:
		return fmt.Errorf("%w (pass it with --on-error dead-letter or skip)", bad.Err)
	}
	l.pending.Bad++
	if treatment == DeadLetter {
		if err := l.pending.addDeadLetter(bad); err != nil {
			return err
		}
	}
	// A flood of bad records must not become a flood of lines.
	if time.Since(l.lastWarned) > 10*time.Second {
		l.lastWarned = time.Now()
		l.log.Warn("refused a record", "on-error", treatment, "cause", bad.Err)
	}
	return nil
}

// closeWindows ends the steps of graphs that have gone quiet. The wall clock says
// that a window is over only if the input is live, or has been idle for a while.
func (l *loop) closeWindows() {
	if l.config.Engine.Window > 0 && l.input.CaughtUp() && (time.Since(l.lastRecord) > windowGrace || time.Since(l.eventTime) < windowGrace) {
		l.pending.publish(l.journal.CloseWindows(time.Now().Add(-windowGrace)))
	}
}

func (l *loop) addPartitions(ctx context.Context) error {
	now := l.topics.Load()
	if now == l.watched {
		return nil
	}
	l.watched = now
	added := slices.DeleteFunc(now.inputOf(l.number), func(p broker.Partition) bool {
		return slices.ContainsFunc(l.input.Lanes, func(lane *input.Lane) bool { return lane.Partition == p })
	})
	ranges, err := l.rangesOf(ctx, added)
	if err != nil || len(added) == 0 {
		return err
	}
	l.log.Info("reading new partitions", "topic", added[0].Topic, "partitions", len(added))
	return l.input.AddPartitions(l.client, ranges, l.config.Format)
}

// handOver seals the pending transaction for the committer, and begins the next.
func (l *loop) handOver(next *transaction, last bool) {
	t, first := l.pending, l.began.IsZero()
	if t.hasEntry = first || l.hasNews(); t.hasEntry {
		l.seal(t, first)
	}
	if !last && l.checkpointDue() {
		t.checkpoint = l.freeze(true)
	}
	l.lastSealed = t.committed
	l.sealed <- t
	l.pending, l.began = next, time.Now()
}

func (l *loop) seal(t *transaction, allOffsets bool) {
	note := l.topics.Load().commitNote(l.number, l.state.Commit+1)
	for _, lane := range l.input.Lanes {
		source := sourceOf(lane)
		if l.journal.SetOffset(source, lane.Position) || allOffsets {
			t.offsets = append(t.offsets, broker.Offset{Topic: source.Topic, Partition: source.Partition, Offset: lane.Position, Note: note})
		}
		t.lags[source] = lane.Lag()
	}
	l.journal.Seal(t.state.RecordBytes(), func(value []byte) { t.state.Add(l.number, nil, value) })
	if t.stats = l.state.Engine.Stats(); t.Records > 0 {
		t.eventTime = l.eventTime
	}
}

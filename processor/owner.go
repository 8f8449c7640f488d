package processor

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/clock"
	"example.com/alpa/processor/internal/input"
	"example.com/alpa/processor/internal/journal"
)

// owner is a shard while this worker writes its journal.
type owner struct {
	*shard
	producer *broker.Producer
	journal  *journal.Writer
	ranges   []input.Range
	initial  Initial  // until the first transaction has it
	readTo   *offsets // the limits that those were made for

	// The committer's.
	lastCommitted uint64
	written       int64 // no later entry is before this offset
}

// takeOver fences the shard's last writer, and applies all that it committed.
// It fences late, so that a worker with wrong settings does not stop a healthy one.
func (s *shard) takeOver(ctx context.Context) (*owner, error) {
	end, err := s.client.StableEnd(ctx, s.statePartition())
	if err != nil {
		return nil, err
	}
	if err := s.catchUp(ctx, end); err != nil {
		return nil, err
	}
	if err := s.checkFit(); err != nil {
		return nil, err
	}
	if err := s.checkTerms(ctx); err != nil {
		return nil, err
	}
	since := time.Now().Add(-s.config.LeaseTimeout / 2)
	if s.fencedAt.After(since) {
		since = s.fencedAt
	}
	if err := s.lease.AwaitConfirmed(ctx, since); err != nil {
		return nil, err
	}
	o := &owner{shard: s, readTo: s.limits.Load()}
	if err := o.fence(ctx); err != nil {
		return nil, err
	}
	if err := s.checkAgainstKafka(ctx); err != nil {
		return nil, err
	}
	if o.ranges, err = s.rangesOf(ctx, s.topics.Load().inputOf(s.number)); err != nil {
		return nil, err
	}
	if err := o.loadInitial(ctx); err != nil {
		return nil, err
	}
	if err := s.caughtUp(); err != nil {
		return nil, err
	}
	return o, o.begin()
}

func (o *owner) fence(ctx context.Context) (err error) {
	if o.producer, err = o.client.NewProducer(ctx, o.config.transactionalID(o.number)); err != nil {
		return err
	}
	o.producer.OnRenewal = o.checkNoSuccessor
	end, err := o.probe(ctx)
	if err != nil {
		return err
	}
	return o.catchUp(ctx, end)
}

// probe finds the journal's end by writing to it. Asking would not do: a broker that
// has lost the lead without knowing answers with an old end, but cannot complete a write.
func (s *shard) probe(ctx context.Context) (end int64, err error) {
	box := broker.NewOutbox(s.topics.Load().state)
	box.Add(s.number, nil, journal.Probe())
	return s.client.Append(ctx, box, s.number)
}

// checkNoSuccessor fails if the journal has an entry that this owner did not write.
func (o *owner) checkNoSuccessor(ctx context.Context) error {
	end, err := o.probe(ctx)
	if err != nil {
		return err
	}
	err = o.client.Scan(ctx, o.statePartition(), o.written, end, func(r *broker.Record) error {
		if journal.CommitOf(r.Value) > o.lastCommitted {
			return broker.ErrFenced
		}
		return nil
	})
	if errors.Is(err, broker.ErrOutOfRange) {
		return broker.ErrFenced
	}
	return err
}

// begin changes the state, and so must be followed by a commit.
func (o *owner) begin() error {
	state := o.state
	o.journal, o.lastCommitted, o.written = journal.NewWriter(state), state.Commit, state.Next
	if state.Divergence != nil {
		o.log.Warn("this release has another method than the one before: going on from what was published, and telling the differences with each graph's next step")
		o.board.metrics.MethodChanges.Inc()
		state.Engine.Resume(state.Divergence)
		state.Divergence, o.saver.urgent = nil, true
	}
	if state.Engine == nil || state.Rewound {
		if err := o.journal.Start(o.config.Engine); err != nil {
			return err
		}
		o.log.Info("starting a new application", "app", o.config.AppID, "input", strings.Join(o.config.Input, ","))
	} else {
		o.log.Info("taking over", "commit", state.Commit)
	}
	// Runs that each journal little must leave checkpoints in Kafka too.
	if !o.saver.busy.Load() && o.shareDue() {
		o.saver.urgent = true
	}
	for _, topic := range o.topics.Load().bound() {
		o.journal.SetTopic(topic.Name, topic.ID)
	}
	o.board.metrics.Takeovers.Inc()
	o.board.followed(o.tile, 0, o.stats())
	return nil
}

// rangesOf says what is left to read of some partitions.
func (s *shard) rangesOf(ctx context.Context, partitions []broker.Partition) (ranges []input.Range, err error) {
	for _, p := range partitions {
		r, source := input.Range{Partition: p, To: input.Endless}, journal.Source{Topic: p.Topic, Partition: p.Index}
		var known bool
		if r.From, known = s.state.Offsets[source]; !known && !s.cameLater(p) {
			if r.From, err = s.client.Start(ctx, p); err != nil {
				return nil, err
			}
			if r.From > 0 {
				s.log.Warn("the input's first records are gone, so the graph lacks what they added", "topic", p.Topic, "partition", p.Index, "offset", r.From)
			}
		}
		if s.config.UntilEnd {
			r.To = (*s.limits.Load())[source]
		}
		// Another worker may have read further meanwhile; but the partition may also have lost records.
		if r.From > r.To {
			if _, err := s.client.Fetch(ctx, p, r.From, 1, 0); err != nil {
				return nil, explainLostInput(err)
			}
		}
		ranges = append(ranges, r)
	}
	return ranges, nil
}

// run processes input until the term ends or something fails. It leaves the state as of a commit, or none.
func (o *owner) run(term context.Context) error {
	committer, ctx := errgroup.WithContext(o.commitCtx)
	l := newLoop(ctx, o)
	committer.Go(func() error { return o.commitAll(ctx, term, l.sealed, l.spare) })
	// The loop's own failure must not cancel the commit of what came before it.
	failure := l.run(ctx, term.Done())
	l.input.Close()
	// A loop that was abandoned may have applied records that it never handed over.
	if err := committer.Wait(); err != nil || o.journal.Size() > 0 {
		o.state = nil
		return cmp.Or(err, context.Cause(o.commitCtx))
	}
	o.state.Next = o.written
	o.reader, o.cursor = journal.NewReader(o.state, o.written)
	if errors.Is(failure, broker.ErrOutOfRange) {
		// For a worker that wakes from a long freeze, the input is gone because its successor has read it.
		if err := o.checkNoSuccessor(o.commitCtx); err != nil {
			return err
		}
	}
	if failure != nil || term.Err() != nil {
		return explainLostInput(failure)
	}

	// The input has ended. The next run would otherwise have to write this checkpoint.
	if o.saver.running.Wait(); o.shareDue() {
		o.save(term, o.freeze(true))
		o.saver.running.Wait()
	}
	o.finished.Store(true)
	defer o.finished.Store(false)
	for clock.Pause(term, watchInterval/10) {
		if o.limits.Load() != o.readTo {
			break
		}
	}
	return nil
}

package processor

import (
	"context"
	"fmt"
	"log/slog"
	"path/filepath"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/input"
	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/store"
)

// shard is the unit of ownership: some input partitions, their graphs,
// a transactional id, a partition of the state topic and a Badger directory.
type shard struct {
	number int32
	config *Config
	board  *board
	log    *slog.Logger
	client *broker.Client
	// resumeAt, if set, is this worker's last commit before an interruption. A later one is a successor's.
	resumeAt *uint64

	store    *store.Store
	topics   topics
	producer *broker.Producer
	state    *journal.State
	journal  *journal.Writer
	ranges   []input.Range
	pacing   checkpointPacing

	lastSealed    atomic.Uint64
	lastCommitted uint64 // the committer's
}

// open makes the shard this worker's, with the state of the last commit.
func (s *shard) open(ctx context.Context) (err error) {
	c := s.config
	if s.topics, err = prepareTopics(ctx, s.client, c); err != nil {
		return err
	}
	s.store, err = store.Open(filepath.Join(c.StateDir, c.AppID, fmt.Sprint("shard-", s.number)), func(cause error) {
		s.log.Warn("emptying the state directory, to restore from Kafka", "cause", cause)
	})
	if err != nil {
		return err
	}
	s.board.setState(stateRestoring)
	if err := s.restore(ctx); err != nil {
		return err
	}

	s.journal, s.lastCommitted = journal.NewWriter(s.state), s.state.Commit
	s.lastSealed.Store(s.state.Commit)
	if s.state.Engine == nil {
		engine, err := alpa.New(c.Engine)
		if err != nil {
			return err
		}
		s.journal.Start(engine)
	}
	for _, topic := range s.topics.bound() {
		s.journal.SetTopic(topic.Name, topic.ID)
	}
	for _, topic := range s.topics.inputs {
		ranges, err := s.rangesOf(ctx, topic, 0)
		if err != nil {
			return err
		}
		s.ranges = append(s.ranges, ranges...)
	}
	return nil
}

// rangesOf says what is left to read of a topic, from one partition on.
func (s *shard) rangesOf(ctx context.Context, topic broker.Topic, first int32) (ranges []input.Range, err error) {
	for index := first; index < topic.Partitions; index++ {
		r := input.Range{Partition: topic.Partition(index), To: input.Endless}
		var known bool
		if r.From, known = s.state.Offsets[journal.Source{Topic: topic.Name, Partition: index}]; !known {
			if r.From, err = s.client.Start(ctx, r.Partition); err != nil {
				return nil, err
			}
			if r.From > 0 {
				s.log.Warn("the input's first records are gone, so the graph lacks what they added", "topic", topic.Name, "partition", index, "offset", r.From)
			}
		}
		if s.config.UntilEnd {
			if r.To, err = s.endOf(ctx, r); err != nil {
				return nil, err
			}
		}
		ranges = append(ranges, r)
	}
	return ranges, nil
}

// endOf returns where a run with UntilEnd stops reading.
func (s *shard) endOf(ctx context.Context, r input.Range) (int64, error) {
	end, held, err := s.client.SettledEnd(ctx, r.Partition)
	if held {
		s.log.Warn("a producer's open transaction holds back the rest of the input", "topic", r.Partition.Topic, "partition", r.Partition.Index, "offset", end)
	}
	if err == nil && r.From > end {
		err = explainLostInput(fmt.Errorf("%v ends at offset %d, before %d: %w", r.Partition, end, r.From, broker.ErrOutOfRange))
	}
	return end, err
}

// run processes input until stop closes, the input ends or something fails.
func (s *shard) run(ctx context.Context, stop <-chan struct{}) error {
	group, ctx := errgroup.WithContext(ctx)
	l := newLoop(ctx, s)
	defer l.input.Close()
	if err := l.input.AddPartitions(s.client, s.ranges, s.config.Format); err != nil {
		return err
	}
	watchCtx, stopWatching := context.WithCancel(ctx)
	checkpoints := make(chan checkpoint, 1)
	group.Go(func() error { return watchTopics(watchCtx, s.client, s.topics, l.grown) })
	group.Go(func() error { return s.watchForSuccessor(watchCtx) })
	group.Go(func() error {
		defer stopWatching()
		defer close(checkpoints)
		return s.commitAll(ctx, l.sealed, l.spare, checkpoints)
	})
	group.Go(func() error {
		s.saveAll(checkpoints)
		return nil
	})
	// The loop's own failure must not cancel the commit of what came before it.
	failure := l.run(ctx, stop)
	if err := group.Wait(); err != nil {
		return err
	}
	return failure
}

func (s *shard) close() {
	if s.store != nil {
		if err := s.store.Close(); err != nil {
			s.log.Warn("closing the state directory", "cause", err)
		}
	}
}

package processor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/input"
	"example.com/alpa/processor/internal/journal"
)

const (
	journalFetchBytes = 4 << 20
	journalFetchWait  = 500 * time.Millisecond
)

// errEnough ends a scan early.
var errEnough = errors.New("enough is read")

// following is where a shard stands in the journal that it applies.
type following struct {
	reader *journal.Reader
	cursor int64 // the next offset to read

	source        string // of the checkpoint that it began from
	base          uint64 // that checkpoint's commit
	tried         int64  // the journal's bytes at the newest checkpoint that it has loaded, or tried to
	avoidDisk     bool
	began, logged time.Time
	enough        func(*journal.State) bool // if set, says after each record whether to stop with errEnough
}

// follow applies the journal as another worker writes it, until the term ends.
func (s *shard) follow(ctx context.Context) error {
	for wait := time.Duration(0); ; wait = journalFetchWait {
		stableEnd, err := s.readJournal(ctx, input.Endless, wait)
		if err != nil {
			return err
		}
		if s.cursor >= stableEnd && s.reader.Joined() {
			if err := s.caughtUp(); err != nil {
				return err
			}
			if s.board.setState(s.tile, stateStandby) {
				s.log.Info("standing by", "commit", s.state.Commit)
			}
		}
		if s.warm.Load() && s.checkpointDue() {
			s.save(ctx, s.freeze(false))
		}
	}
}

// catchUp applies the journal up to an offset, waiting for open transactions before it.
func (s *shard) catchUp(ctx context.Context, end int64) error {
	for s.cursor < end {
		if _, err := s.readJournal(ctx, end, journalFetchWait); err != nil {
			return err
		}
	}
	return nil
}

// readJournal applies one fetch.
func (s *shard) readJournal(ctx context.Context, end int64, wait time.Duration) (stableEnd int64, err error) {
	partition, state := s.statePartition(), s.state
	var fetched *broker.Fetched
	s.whileAnswering(func() { fetched, err = s.client.Fetch(ctx, partition, s.cursor, journalFetchBytes, wait) })
	if err != nil {
		return 0, s.explainJournal(err)
	}
	s.cursor, err = fetched.Each(end, func(r *broker.Record) error {
		agreed := state.Divergence == nil
		if err := s.reader.Read(r.Offset, r.Value); err != nil {
			return fmt.Errorf("%v offset %d: %w", partition, r.Offset, err)
		}
		if agreed && state.Divergence != nil {
			s.log.Info("the journal was written by a release with another method", "commit", state.Commit)
		}
		if s.enough != nil && s.enough(state) {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		return 0, err
	}
	if err == nil && s.cursor >= state.Next && !s.reader.Joined() {
		err = fmt.Errorf("%v is %w: it lacks commit %d", partition, journal.ErrDamaged, state.Commit)
	}
	if err != nil {
		s.state = nil
		return 0, s.explainJournal(err)
	}
	// The owner's checkpoint brings a state that has diverged back into step with it.
	if state.Divergence != nil && state.Shared.Bytes > s.tried {
		s.tried, s.avoidDisk = state.Shared.Bytes, true
		return 0, fmt.Errorf("%w from Kafka, which is nearer to what was published", errReload)
	}
	s.showProgress("restoring from the journal", max(fetched.StableEnd-s.cursor, 0), s.stats())
	return fetched.StableEnd, nil
}

func (s *shard) stats() alpa.Stats {
	if s.state.Engine == nil {
		return alpa.Stats{}
	}
	return s.state.Engine.Stats()
}

// caughtUp ends a restore.
func (s *shard) caughtUp() error {
	if s.warm.Load() {
		return nil
	}
	if err := s.checkFit(); err != nil {
		return err
	}
	s.warm.Store(true)
	if stats := s.stats(); s.state.Engine != nil {
		s.board.metrics.Restores.WithLabelValues(s.source).Inc()
		s.log.Info("restored", "from", s.source, "checkpoint", s.base, "commit", s.state.Commit,
			"nodes", stats.Nodes, "edges", stats.Edges, "took", time.Since(s.began).Round(time.Millisecond))
	}
	return nil
}

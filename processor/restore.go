package processor

import (
	"context"
	"errors"
	"fmt"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/store"
)

// Where a restore begins.
const (
	fromDisk    = "disk"
	fromKafka   = "kafka"
	fromNothing = "journal"
)

// load takes the newest checkpoint that the journal goes on from: Badger's, else Kafka's, else an empty state.
func (s *shard) load(ctx context.Context) error {
	s.saver.running.Wait()
	s.saver = new(saver)
	s.following = following{began: time.Now(), logged: time.Now(), avoidDisk: s.avoidDisk, tried: s.tried, source: fromDisk}
	start, err := s.client.Start(ctx, s.statePartition())
	if err != nil {
		return err
	}
	end, err := s.client.End(ctx, s.statePartition())
	if err != nil {
		return err
	}
	s.showProgress("restoring", end-start, alpa.Stats{})
	var state *journal.State
	if !s.avoidDisk && s.store != nil {
		state, err = s.loadFromDisk(start, end)
	}
	if state == nil && err == nil {
		s.source = fromKafka
		state, err = s.loadFromKafka(ctx, start, end)
	}
	if err != nil {
		return s.explainJournal(err)
	}
	if state == nil {
		s.source, state = fromNothing, journal.NewState()
	}
	s.state, s.base, s.tried, s.avoidDisk = state, state.Commit, max(s.tried, state.Bytes), false
	s.reader, s.cursor = journal.NewReader(state, start)
	return nil
}

func (s *shard) loadFromDisk(start, end int64) (*journal.State, error) {
	topic := s.topics.Load().state
	for saved, err := range s.store.Checkpoints(s.number) {
		var position journal.Position
		if err == nil {
			position, err = journal.ReadPosition(saved.Position)
		}
		var state *journal.State
		switch id, ours := position.Topics[topic.Name]; {
		case err != nil:
		case !ours:
			return nil, fmt.Errorf("state directory %s holds the state of another application under the name %q: move that away, or choose another --state-dir", s.config.StateDir, s.config.AppID)
		case id != topic.ID || position.Next > end:
			s.log.Warn("passing over a checkpoint of another state topic", "commit", position.Commit)
			continue
		case position.Next < start:
			continue // the journal after it is gone
		default:
			state, err = journal.Restore(saved.Position, saved.State)
		}
		switch {
		case errors.Is(err, store.ErrDamaged) || errors.Is(err, journal.ErrDamaged):
			s.log.Warn("passing over a damaged checkpoint", "cause", err)
		case err != nil:
			return nil, fmt.Errorf("loading a checkpoint: %w", err)
		default:
			s.saver.savedAt, s.saver.stateBytes = state.Bytes, len(saved.State)
			return state, nil
		}
	}
	return nil, nil
}

func (s *shard) loadFromKafka(ctx context.Context, start, end int64) (*journal.State, error) {
	// A dead owner's open transaction hides what follows it until it is fenced, so look before that first.
	stable, err := s.client.StableEnd(ctx, s.statePartition())
	if err != nil {
		return nil, err
	}
	var catalogue journal.Catalogue
	for _, span := range [][2]int64{{start, stable}, {max(start, stable), end}} {
		if err := s.scanState(ctx, span[0], span[1], catalogue.Read); err != nil {
			return nil, err
		}
		for _, listed := range catalogue.Whole() {
			if listed.Next < start {
				continue
			}
			state, err := listed.Load(func(visit func(string)) error {
				return s.scanState(ctx, listed.From, listed.To, func(_ int64, value string) error { visit(value); return nil })
			})
			if !errors.Is(err, journal.ErrDamaged) {
				s.saver.stateBytes = listed.Size()
				return state, err
			}
			s.log.Warn("passing over a damaged checkpoint", "cause", err)
		}
		if start == 0 {
			return nil, nil
		}
	}
	return nil, fmt.Errorf("%v is %w: its records before offset %d were deleted, and no checkpoint covers them", s.statePartition(), journal.ErrDamaged, start)
}

func (s *shard) scanState(ctx context.Context, from, end int64, visit func(offset int64, value string) error) error {
	partition := s.statePartition()
	return s.client.Scan(ctx, partition, from, end, func(r *broker.Record) error {
		s.showProgress("restoring from a checkpoint in Kafka", end-r.Offset-1, alpa.Stats{})
		if err := visit(r.Offset, r.Value); err != nil {
			return fmt.Errorf("%v offset %d: %w", partition, r.Offset, err)
		}
		return nil
	})
}

func (s *shard) showProgress(doing string, remaining int64, stats alpa.Stats) {
	s.board.followed(s.tile, remaining, stats)
	if time.Since(s.logged) > 5*time.Second && !s.warm.Load() {
		s.logged = time.Now()
		s.log.Info(doing, "remaining", remaining)
	}
}

// explainJournal says what follows from a failure to read the state topic.
func (s *shard) explainJournal(err error) error {
	switch damaged := errors.Is(err, journal.ErrDamaged); {
	case errors.Is(err, broker.ErrOutOfRange):
		return fmt.Errorf("%w, since the journal has moved on", errReload)
	case damaged && s.source == fromDisk:
		s.avoidDisk = true
		return fmt.Errorf("%w from Kafka, since the journal does not go on from the one on disk (%w)", errReload, err)
	case damaged:
		return fmt.Errorf("the state cannot be rebuilt (%w): bring back a state directory with a later checkpoint, or %s", err, startAfresh)
	}
	return err
}

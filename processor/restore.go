package processor

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/store"
)

const startAfresh = "start afresh with a new --app-id"

// restore rebuilds the state of the last commit, and fences whoever made it.
// It fences late, so that a worker with wrong settings does not stop a healthy one.
func (s *shard) restore(ctx context.Context) error {
	start, partition := time.Now(), s.topics.state.Partition(s.number)
	end, err := s.client.End(ctx, partition)
	if err != nil {
		return err
	}
	if err := s.loadCheckpoint(end); err != nil {
		return err
	}
	loaded := s.state.Commit
	if end, err = s.client.StableEnd(ctx, partition); err != nil {
		return err
	}
	reader, from := journal.NewReader(s.state), s.state.Next
	if err := s.readJournal(ctx, reader, from, end); err != nil {
		return err
	}

	if err := s.checkInputs(); err != nil {
		return err
	}
	if s.resumeAt != nil && s.state.Commit != *s.resumeAt {
		return broker.ErrFenced
	}
	if s.producer, err = s.client.NewProducer(ctx, fmt.Sprint(s.config.AppID, "-", s.number)); err != nil {
		return err
	}
	from = max(from, end)
	if end, err = s.client.End(ctx, partition); err != nil {
		return err
	}
	if err := s.readJournal(ctx, reader, from, end); err != nil {
		return err
	}
	if s.state.Engine == nil {
		s.log.Info("starting a new application", "app", s.config.AppID, "input", strings.Join(s.config.Input, ","))
		return s.checkNothingPublished(ctx)
	}
	stats := s.state.Engine.Stats()
	s.board.restoring(0, stats)
	s.log.Info("restored", "checkpoint", loaded, "commit", s.state.Commit, "nodes", stats.Nodes, "edges", stats.Edges, "took", time.Since(start).Round(time.Millisecond))
	return s.checkGroup(ctx)
}

// loadCheckpoint takes the newest that is whole and belongs to this journal, or else an empty state.
func (s *shard) loadCheckpoint(journalEnd int64) error {
	s.state = journal.NewState()
	for saved, err := range s.store.Checkpoints() {
		var state *journal.State
		if err == nil {
			state, err = journal.Restore(saved.Position, saved.State)
		}
		switch {
		case errors.Is(err, store.ErrDamaged) || errors.Is(err, journal.ErrDamaged):
			s.log.Warn("passing over a damaged checkpoint", "cause", err)
		case err != nil:
			return fmt.Errorf("loading a checkpoint: %w", err)
		case state.Topics[s.topics.state.Name] != s.topics.state.ID || state.Next > journalEnd:
			s.log.Warn("passing over a checkpoint of another state topic", "commit", state.Commit)
		default:
			s.state, s.pacing.stateBytes = state, len(saved.State)
			return s.checkBinding()
		}
	}
	return nil
}

func (s *shard) readJournal(ctx context.Context, reader *journal.Reader, from, end int64) error {
	partition, logged := s.topics.state.Partition(s.number), time.Now()
	err := s.client.Scan(ctx, partition, from, end, func(r *broker.Record) error {
		first := s.state.Engine == nil
		if err := reader.Read(r.Offset, r.Value); err != nil {
			return fmt.Errorf("%v offset %d: %w", partition, r.Offset, err)
		}
		s.pacing.journalBytes += len(r.Value) + entryOverhead
		var stats alpa.Stats
		if s.state.Engine != nil {
			stats = s.state.Engine.Stats()
		}
		s.board.restoring(end-r.Offset-1, stats)
		if time.Since(logged) > 5*time.Second {
			logged = time.Now()
			s.log.Info("restoring from the journal", "commit", s.state.Commit, "remaining", end-r.Offset-1)
		}
		if first {
			return s.checkBinding()
		}
		return ctx.Err()
	})
	switch {
	case errors.Is(err, journal.ErrDiverged):
		return fmt.Errorf("%w, so this release has another method: stop the earlier release with SIGTERM and keep its state directory, or %s", err, startAfresh)
	case errors.Is(err, broker.ErrOutOfRange) || errors.Is(err, journal.ErrDamaged):
		return fmt.Errorf("the state cannot be rebuilt (%w): bring back a state directory with a later checkpoint, or %s", err, startAfresh)
	case err != nil:
		return err
	}
	return s.checkBinding()
}

// checkBinding refuses to go on from a state that was made with other settings or topics.
func (s *shard) checkBinding() error {
	if s.state.Engine == nil {
		return nil
	}
	given := flagsOf(s.config.Engine)
	if differing := slices.DeleteFunc(flagsOf(s.state.Engine.Options()), func(flag string) bool { return slices.Contains(given, flag) }); len(differing) > 0 {
		return fmt.Errorf("application %q was started with other settings: give it %s again, or %s", s.config.AppID, strings.Join(differing, " "), startAfresh)
	}
	for _, topic := range s.topics.bound() {
		if id, known := s.state.Topics[topic.Name]; known && id != topic.ID {
			return fmt.Errorf("topic %s was deleted and created again, so it no longer holds what the state accounts for: %s", topic.Name, startAfresh)
		}
	}
	return nil
}

// checkInputs keeps another graph's events out of the state, as when --input is changed and the default --app-id is not.
func (s *shard) checkInputs() error {
	var earlier []string
	for source := range s.state.Offsets {
		if slices.Contains(s.config.Input, source.Topic) {
			return nil
		}
		earlier = append(earlier, source.Topic)
	}
	if len(earlier) == 0 {
		return nil
	}
	slices.Sort(earlier)
	return fmt.Errorf("application %q holds the graphs of --input %s: name that too if %s goes on with them, or %s",
		s.config.AppID, strings.Join(slices.Compact(earlier), ","), strings.Join(s.config.Input, ","), startAfresh)
}

// checkNothingPublished keeps a new graph from being published over one whose journal was lost.
func (s *shard) checkNothingPublished(ctx context.Context) error {
	for _, topic := range []broker.Topic{s.topics.memberships, s.topics.communities} {
		for index := range topic.Partitions {
			partition := topic.Partition(index)
			from, err := s.client.Start(ctx, partition)
			if err != nil {
				return err
			}
			end, err := s.client.StableEnd(ctx, partition)
			if err != nil {
				return err
			}
			err = s.client.Scan(ctx, partition, from, end, func(*broker.Record) error {
				return fmt.Errorf("topic %s has results but topic %s has no journal of them: delete the application's other topics too, or %s", topic.Name, s.topics.state.Name, startAfresh)
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func explainLostInput(err error) error {
	if errors.Is(err, broker.ErrOutOfRange) {
		return fmt.Errorf("%w: input was deleted before it was read, and the graph would be wrong without it; %s", err, startAfresh)
	}
	return err
}

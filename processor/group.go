package processor

import (
	"context"
	"fmt"
	"slices"
	"time"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
)

// commitNote goes with the group's offsets, as a second witness of how far the journal reaches.
func (s *shard) commitNote(commit uint64) string { return fmt.Sprint(s.notePrefix(), commit) }

func (s *shard) notePrefix() string {
	return fmt.Sprintf("alpa %x shard %d commit ", s.topics.state.ID[:4], s.number)
}

// notedCommit returns 0 for an offset that this shard did not commit.
func (s *shard) notedCommit(o broker.Offset) (commit uint64) {
	_, _ = fmt.Sscanf(o.Note, s.notePrefix()+"%d", &commit)
	return commit
}

// checkGroup compares the group's offsets with the journal's, which count; the first commit sets them all again.
func (s *shard) checkGroup(ctx context.Context) error {
	offsets, err := s.client.Committed(ctx, s.config.AppID)
	for _, o := range offsets {
		if commit := s.notedCommit(o); commit > s.state.Commit {
			return fmt.Errorf("topic %s ends at commit %d but commit %d was published, so Kafka has lost its end: %s", s.topics.state.Name, s.state.Commit, commit, startAfresh)
		}
		if ours, known := s.state.Offsets[journal.Source{Topic: o.Topic, Partition: o.Partition}]; known && ours != o.Offset {
			s.log.Warn("the group's offset was changed from outside; going on from the journal's", "topic", o.Topic, "partition", o.Partition, "group", o.Offset, "journal", ours)
		}
	}
	return err
}

// watchForSuccessor fails once another worker has committed. A busy worker learns that from
// its next commit, but an idle one would go on saying that it is ready.
func (s *shard) watchForSuccessor(ctx context.Context) error {
	for {
		before := s.lastSealed.Load()
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(watchInterval):
		}
		if s.lastSealed.Load() != before {
			continue
		}
		offsets, _ := s.client.Committed(ctx, s.config.AppID) // the requests that matter report a failure
		if slices.ContainsFunc(offsets, func(o broker.Offset) bool { return s.notedCommit(o) > s.lastSealed.Load() }) {
			return broker.ErrFenced
		}
	}
}

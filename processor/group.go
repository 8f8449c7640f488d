package processor

import (
	"context"
	"fmt"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
)

// commitNote goes with the group's offsets, as a second witness of how far a shard's journal reaches.
func (t *topics) commitNote(shard int32, commit uint64) string {
	return fmt.Sprint(t.notePrefix(shard), commit)
}

func (t *topics) notePrefix(shard int32) string {
	return fmt.Sprintf("alpa %x shard %d commit ", t.state.ID[:4], shard)
}

// notedCommit returns 0 for an offset that the shard did not commit.
func (t *topics) notedCommit(shard int32, o broker.Offset) (commit uint64) {
	_, _ = fmt.Sscanf(o.Note, t.notePrefix(shard)+"%d", &commit)
	return commit
}

// checkGroup compares the group's offsets with the journal's, which count; the first commit sets them all again.
func (s *shard) checkGroup(ctx context.Context) error {
	t, found := s.topics.Load(), 0
	offsets, err := s.client.Committed(ctx, s.config.AppID)
	if err != nil {
		return err
	}
	for _, o := range offsets {
		commit := t.notedCommit(s.number, o)
		if commit > s.state.Commit {
			return s.explainLostEnd(ctx, commit)
		}
		ours, known := s.state.Offsets[journal.Source{Topic: o.Topic, Partition: o.Partition}]
		if known {
			found++
		}
		if known && ours != o.Offset && commit == 0 {
			s.log.Warn("the group's offset was changed from outside; going on from the journal's", "topic", o.Topic, "partition", o.Partition, "group", o.Offset, "journal", ours)
		}
	}
	if found < len(s.state.Offsets) {
		s.log.Warn("the group's offsets have expired or were deleted; going on from the journal's")
	}
	return nil
}

// explainLostEnd tells a journal that has lost a commit from one to which a successor has just added it.
func (s *shard) explainLostEnd(ctx context.Context, commit uint64) error {
	end, err := s.probe(ctx)
	if err == nil {
		err = s.catchUp(ctx, end)
	}
	switch {
	case err != nil:
		return err
	case s.state.Commit >= commit:
		return broker.ErrFenced
	}
	return fmt.Errorf("%v ends at commit %d but commit %d was published, so Kafka has lost its end: %s", s.statePartition(), s.state.Commit, commit, startAfresh)
}

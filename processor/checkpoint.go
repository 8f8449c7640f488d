package processor

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/store"
)

const (
	// A checkpoint is due once the journal since the last is a share of the state's size,
	// so that checkpoints cost a constant per event and a restore reads a bounded journal.
	diskShare         = 4
	kafkaShare        = 2
	leastJournalBytes = 256 << 10
	leastInterval     = time.Second
)

// checkpoint is a state that was frozen at a commit.
type checkpoint struct {
	journal.Checkpoint
	frozen *alpa.Frozen
	share  bool // it goes to the state topic too
}

// saver paces a shard's checkpoints, and writes one at a time in the background.
type saver struct {
	savedAt int64 // the journal's bytes at the last checkpoint
	last    time.Time
	urgent  bool // the next one is due at once, and goes to Kafka

	busy    atomic.Bool
	running sync.WaitGroup

	// Read only while it is not busy.
	stateBytes int          // of the last checkpoint
	shared     journal.Mark // of the last that it wrote to Kafka
}

func (s *shard) checkpointDue() bool {
	v := s.saver
	if v.busy.Load() || s.state.Divergence != nil {
		return false
	}
	grown := s.state.Bytes-v.savedAt >= int64(max(leastJournalBytes, v.stateBytes/diskShare))
	return v.urgent || grown && time.Since(v.last) >= leastInterval
}

func (s *shard) shareDue() bool {
	v := s.saver
	if v.shared.Bytes > s.state.Shared.Bytes {
		s.state.Shared = v.shared
	}
	return v.urgent || s.state.Bytes-s.state.Shared.Bytes >= int64(max(leastJournalBytes, v.stateBytes/kafkaShare))
}

func (s *shard) freeze(owning bool) *checkpoint {
	v := s.saver
	share := s.shareDue() && owning
	frozen := s.state.Engine.Freeze()
	v.savedAt, v.last, v.urgent = s.state.Bytes, time.Now(), false
	v.busy.Store(true)
	return &checkpoint{journal.Checkpoint{Position: s.state.Clone(), Engine: frozen.Chunks}, frozen, share}
}

// save writes a checkpoint in the background. Its commit must have succeeded, so that it never leads the journal.
func (s *shard) save(ctx context.Context, c *checkpoint) {
	v := s.saver
	v.running.Go(func() {
		defer v.busy.Store(false)
		defer s.finish(c)
		s.saveToDisk(c)
		if v.stateBytes = c.Size(); !c.share {
			return
		}
		err := s.saveToKafka(ctx, c)
		if err == nil {
			v.shared = c.Mark
			// The checkpoint before stays, for a standby that lags and in case this one is damaged.
			err = s.client.Trim(ctx, s.statePartition(), c.Shared.Next)
		}
		switch m := s.board.metrics.SharedCheckpoints; {
		case err == nil:
			m.WithLabelValues("saved").Inc()
		case ctx.Err() == nil:
			m.WithLabelValues("failed").Inc()
			s.log.Error("could not shorten the state topic, which grows until this is mended", "cause", err)
		}
	})
}

// finish closes the frozen state before the slow work, since the engine's memory grows while that is open.
func (s *shard) finish(c *checkpoint) {
	if c.frozen.Close(); s.store == nil {
		return
	}
	if err := s.store.Reclaim(); err != nil {
		s.log.Error("could not delete old checkpoints", "cause", err)
	}
}

// saveLast spares the next start the journal.
func (s *shard) saveLast() {
	s.saver.running.Wait()
	if s.state != nil && s.state.Bytes > s.saver.savedAt && s.state.Divergence == nil && s.reader.Joined() {
		c := s.freeze(false)
		s.saveToDisk(c)
		s.finish(c)
	}
	s.state, s.reader = nil, nil
}

// saveToDisk goes on after most failures, which cost only time at the next start.
func (s *shard) saveToDisk(c *checkpoint) {
	if s.store == nil {
		return
	}
	m := s.board.metrics
	err := s.store.Save(s.number, c.Encode(), c.Chunks, s.saver.stateBytes)
	if err == nil {
		m.Checkpoints.WithLabelValues("saved").Inc()
		m.CheckpointBytes.Set(float64(c.Size()))
		return
	}
	m.Checkpoints.WithLabelValues("failed").Inc()
	if errors.Is(err, store.ErrFull) {
		s.fail(err)
	} else {
		s.log.Error("could not save a checkpoint; a restart will read more of the journal", "cause", err)
	}
}

// saveToKafka needs no transaction, and so holds none up: a checkpoint of a commit is true whoever writes it, and when.
func (s *shard) saveToKafka(ctx context.Context, c *checkpoint) error {
	box := broker.NewOutbox(s.topics.Load().state)
	for segment := range c.Segments(box.RecordBytes()) {
		box.Add(s.number, nil, segment)
		if _, err := s.client.Append(ctx, box, s.number); err != nil {
			return err
		}
	}
	return nil
}

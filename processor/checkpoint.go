package processor

import (
	"sync/atomic"
	"time"

	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/store"
)

const (
	// A checkpoint is due once the journal since the last is this share of the state's size,
	// so that checkpoints cost a constant per event and a restart reads a bounded journal.
	journalShare      = 2
	leastJournalBytes = 256 << 10
	leastInterval     = time.Second
	// entryOverhead is what an entry costs a restart beyond its bytes: a batch and a marker.
	entryOverhead = 200
)

// checkpoint is a state that was frozen at a commit.
type checkpoint struct {
	position journal.Position
	engine   []byte
}

type checkpointPacing struct {
	journalBytes int // since the last checkpoint
	stateBytes   int // of that checkpoint
	last         time.Time
	saving       atomic.Bool
}

func (p *checkpointPacing) due(stopping bool) bool {
	if stopping {
		return p.journalBytes > 0
	}
	return p.journalBytes >= max(leastJournalBytes, p.stateBytes/journalShare) && time.Since(p.last) >= leastInterval && !p.saving.Load()
}

func (s *shard) freeze() *checkpoint {
	engine, _ := s.state.Engine.MarshalBinary()
	p := &s.pacing
	p.journalBytes, p.stateBytes, p.last = 0, len(engine), time.Now()
	p.saving.Store(true)
	return &checkpoint{s.state.Clone(), engine}
}

// saveAll writes checkpoints to Badger. A failure costs only time at the next start, so the worker goes on.
func (s *shard) saveAll(checkpoints <-chan checkpoint) {
	m := s.board.metrics
	for c := range checkpoints {
		if err := s.store.Save(store.Checkpoint{Position: c.position.Encode(), State: c.engine}); err != nil {
			m.Checkpoints.WithLabelValues("failed").Inc()
			s.log.Error("could not save a checkpoint; a restart will read more of the journal", "cause", err)
		} else {
			m.Checkpoints.WithLabelValues("saved").Inc()
			m.CheckpointBytes.Set(float64(len(c.engine)))
		}
		s.pacing.saving.Store(false)
	}
}

package processor

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"example.com/alpa/processor/internal/broker"
	"example.com/alpa/processor/internal/clock"
	"example.com/alpa/processor/internal/journal"
	"example.com/alpa/processor/internal/lease"
)

// errReload says that the state in memory must give way to a checkpoint.
var errReload = errors.New("loading a checkpoint")

// shard is the unit of ownership: some input partitions, their graphs, a transactional id
// and a partition of the state topic. A worker follows its journal, or owns it and writes that.
type shard struct {
	*crew
	number int32
	log    *slog.Logger
	tile   *tile

	heldCtx  context.Context // ends when the worker stops or the shard goes elsewhere
	drop     context.CancelFunc
	dropped  time.Time
	term     atomic.Pointer[term]
	warm     atomic.Bool
	finished atomic.Bool // with the input of a run that has an end
	working  sync.WaitGroup
	gone     chan struct{}
	desk     desk

	// The rest is the shard's own goroutine's.
	state *journal.State // as of a commit; nil if it has to be loaded
	following
	saver    *saver
	fencedAt time.Time
}

// term is a stretch of time in one role.
type term struct {
	owns bool
	ctx  context.Context
	end  context.CancelFunc
}

func newShard(c *crew, number int32, owns bool) *shard {
	s := &shard{crew: c, number: number, log: c.config.Log, tile: c.board.add(), gone: make(chan struct{}), desk: newDesk(), saver: new(saver)}
	if c.config.ShardByPartition {
		s.log = s.log.With("shard", number)
	}
	s.heldCtx, s.drop = context.WithCancel(c.workCtx)
	s.working.Add(1)
	s.setRole(owns)
	return s
}

func (s *shard) setRole(owns bool) {
	old := s.term.Load()
	if old != nil && old.owns == owns {
		return
	}
	next := &term{owns: owns}
	next.ctx, next.end = context.WithCancel(s.heldCtx)
	if s.term.Store(next); old != nil {
		old.end()
	}
}

func (s *shard) standing() lease.Standing {
	switch {
	case !s.warm.Load():
		return lease.Cold
	case s.term.Load().owns:
		return lease.Owning
	}
	return lease.Warm
}

func (s *shard) statePartition() broker.Partition { return s.topics.Load().state.Partition(s.number) }

// run serves one term after another, until the shard is no longer held or cannot go on.
func (s *shard) run() error {
	const mostBackoff = 5 * time.Second
	var backoff time.Duration
	for ; clock.Pause(s.heldCtx, backoff) && s.heldCtx.Err() == nil; backoff = min(2*backoff, mostBackoff) {
		began := time.Now()
		switch err := s.serveTerm(); {
		case err == nil || errors.Is(err, context.Canceled):
			backoff = 0
			continue
		case errors.Is(err, broker.ErrFenced):
			s.fencedAt = time.Now()
			s.log.Warn("another worker has taken over, or Kafka has timed a transaction out; going back to the last commit", "cause", err)
		case errors.Is(err, errReload):
			s.log.Info(err.Error())
		default:
			return err
		}
		s.state = nil
		s.warm.Store(false)
		s.board.setState(s.tile, stateRestoring)
		if backoff == 0 || time.Since(began) > mostBackoff {
			backoff = 10 * time.Millisecond
		}
	}
	return nil
}

func (s *shard) serveTerm() error {
	if s.state == nil {
		if err := s.load(s.heldCtx); err != nil {
			return err
		}
	}
	t := s.term.Load()
	if !t.owns {
		return s.follow(t.ctx)
	}
	o, err := s.takeOver(t.ctx)
	if err != nil {
		return err
	}
	return o.run(t.ctx)
}

package processor

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"example.com/alpa/alpa"
	"example.com/alpa/processor/internal/api"
)

// After a question, a loop with a backlog works restFactor times as long before it takes the next of that cost.
// So each cost gets 2% of its time, however many ask, unless a single look is longer than mostRest allows for.
const (
	restFactor = 49
	mostRest   = 3 * time.Second
)

var errRestoring = errors.New("the worker is restoring its state: ask again when /readyz says that it is ready")

// question is a look at a shard's engine. The goroutine that owns the engine takes it between two records, so there is no lock and no copy.
type question struct {
	cost  api.Cost
	look  func(*alpa.Engine) any
	reply chan reply // has room for it
}

// reply may be given out once committed is closed. If abandoned is closed first, the state that it saw never came true.
type reply struct {
	answer               any
	err                  error
	committed, abandoned <-chan struct{}
}

// desk is where a shard takes questions, with a queue for each cost.
type desk struct {
	queues [api.Costs]chan question
	rested [api.Costs]time.Time
}

func newDesk() (d desk) {
	for cost := range d.queues {
		d.queues[cost] = make(chan question)
	}
	return d
}

// queue is nil while a busy loop rests from questions of that cost.
func (d *desk) queue(cost api.Cost, busy bool) <-chan question {
	if busy && time.Now().Before(d.rested[cost]) {
		return nil
	}
	return d.queues[cost]
}

func (d *desk) answer(q question, engine *alpa.Engine, r reply) {
	began := time.Now()
	defer func() {
		// A look changes nothing, so its failure need not stop the worker.
		if cause := recover(); cause != nil {
			r.err = fmt.Errorf("the question has failed, which is a bug: %v", cause)
		}
		d.rested[q.cost] = time.Now().Add(min(restFactor*time.Since(began), mostRest))
		q.reply <- r
	}()
	if engine != nil && r.err == nil {
		r.answer = q.look(engine)
	}
}

// whileAnswering lets a standby answer while it waits for something that leaves its state alone.
func (s *shard) whileAnswering(wait func()) {
	if !s.warm.Load() {
		wait()
		return
	}
	var r reply
	if s.state.Divergence != nil {
		r.err = errors.New("this standby has another method than the owner: ask the owner until the upgrade is over")
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		wait()
	}()
	for !isClosed(done) {
		select {
		case q := <-s.desk.queues[api.Quick]:
			s.desk.answer(q, s.state.Engine, r)
		case q := <-s.desk.queues[api.Totals]:
			s.desk.answer(q, s.state.Engine, r)
		case q := <-s.desk.queues[api.Scan]:
			s.desk.answer(q, s.state.Engine, r)
		case <-done:
		}
	}
}

// ask is for any goroutine.
func (s *shard) ask(ctx context.Context, cost api.Cost, look func(*alpa.Engine) any) (any, error) {
	q := question{cost, look, make(chan reply, 1)}
	for s.warm.Load() {
		select {
		case s.desk.queues[cost] <- q:
		case <-s.heldCtx.Done():
			return nil, errors.New("the worker is stopping, or giving up a shard: ask another")
		case <-ctx.Done():
			if !s.warm.Load() {
				return nil, errRestoring
			}
			return nil, errors.New("the worker is too busy to answer: ask again, or ask a standby")
		}
		r := <-q.reply
		if r.answer == nil || r.err != nil || r.committed == nil {
			return r.answer, r.err
		}
		select {
		case <-r.committed:
			return r.answer, nil
		case <-r.abandoned:
		case <-ctx.Done():
			return nil, errors.New("the worker's last changes are not committed yet: see /readyz, and ask again")
		}
	}
	return nil, errRestoring
}

// source is a worker as the API sees it.
type source struct{ *Worker }

func (w source) shards() (held []*shard, all int32) {
	c := w.crew.Load()
	if c == nil {
		return nil, 0
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, s := range c.shards {
		held = append(held, s)
	}
	return held, c.topics.Load().shards
}

func (w source) Ask(ctx context.Context, cost api.Cost, look func(*alpa.Engine) any) iter.Seq2[any, error] {
	return func(yield func(any, error) bool) {
		if w.board.snapshot().State == stateStarting {
			yield(nil, errRestoring)
			return
		}
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		held, _ := w.shards()
		replies := make(chan reply, len(held))
		for _, s := range held {
			go func() {
				answer, err := s.ask(ctx, cost, look)
				replies <- reply{answer: answer, err: err}
			}()
		}
		for range held {
			if r := <-replies; (r.answer != nil || r.err != nil) && !yield(r.answer, r.err) {
				return
			}
		}
	}
}

func (w source) Status() api.Status {
	s, role := w.board.snapshot(), "none"
	held, all := w.shards()
	for _, shard := range held {
		if role = "standby"; shard.term.Load().owns {
			role = "owner"
			break
		}
	}
	return api.Status{
		App: w.config.AppID, Version: w.config.Version, Method: w.config.Engine.Method, State: s.State, Role: role, Problem: w.board.unready(),
		Lag: s.Lag, Records: s.Records, Events: s.Events, Graphs: s.Stats.Graphs, Partial: len(held) < int(all),
		Latest: all == 1 && s.State == stateRunning,
	}
}
